<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE manual SYSTEM "manual.dtd">
<manual>
  <title>The sample router</title>
  <section id="reset" owner="support">
    <title>Resetting</title>
    <p>Hold the button for ten seconds<phrase audience="internal"> (three will do)</phrase>.</p>
    <p audience="partner">A reset keeps the reseller's logo.</p>
    <draft-comment>Is that still so?</draft-comment>
  </section>
  <section id="service" audience="hardware internal">
    <title>The service port</title>
    <p>It lies under the label.</p>
  </section>
</manual>
