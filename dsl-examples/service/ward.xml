<ward>
  <patient id="p1">
    <name>First Patient</name>
    <insurance>policy 4711</insurance>
    <notes>Slept badly.</notes>
    <treatments/>
  </patient>
  <patient id="p2">
    <name>Second Patient</name>
    <insurance>policy 4712</insurance>
    <notes>Went for a walk.</notes>
    <treatments><treatment route="oral">aspirin</treatment></treatments>
  </patient>
</ward>
