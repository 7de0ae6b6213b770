<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE journal SYSTEM "journal.dtd">
<!-- Sample data. The names are placeholders. -->
<journal xmlns:xlink="http://www.w3.org/1999/xlink">
  <submission id="s1" submitter="author-1" stage="in-review">
    <article>
      <front>
        <article-title>Moss on north-facing walls</article-title>
        <contrib-group>
          <contrib><name>Author One</name><email>one@example.org</email></contrib>
        </contrib-group>
        <abstract><p>Moss prefers shade&mdash;mostly.</p></abstract>
      </front>
      <body>
        <sec>
          <title>Method</title>
          <p>Walls were sampled weekly<self-citation>, as in our first survey</self-citation> <xref rid="r1">[1]</xref>.</p>
          <p>The <ext-link xlink:href="https://example.org/author-1/moss">data</ext-link> are public.</p>
        </sec>
      </body>
      <back>
        <ack><p>Funded by the Example Institute.</p></ack>
        <ref-list><ref id="r1">A first survey of walls.</ref></ref-list>
      </back>
    </article>
    <review reviewer="reviewer-1"><comment>How many walls?</comment></review>
    <review reviewer="reviewer-2" recommendation="reject"><confidential>Too thin.</confidential></review>
  </submission>
  <submission id="s2" submitter="author-1">
    <article>
      <front>
        <article-title>Lichen on roofs</article-title>
        <contrib-group><contrib><name>Author One</name></contrib></contrib-group>
        <abstract><p>To be written.</p></abstract>
      </front>
      <body><sec><title>Aims</title></sec></body>
    </article>
  </submission>
  <submission id="s3" submitter="author-2" stage="decided">
    <article>
      <front>
        <article-title>Ferns in wells</article-title>
        <contrib-group><contrib><name>Author Two</name></contrib></contrib-group>
        <abstract><p>Ferns grow in wells.</p></abstract>
      </front>
      <body><sec><title>Findings</title><p>They do.</p></sec></body>
    </article>
    <review reviewer="reviewer-1" recommendation="accept">
      <comment>Clear and short.</comment>
      <confidential>I know this well.</confidential>
    </review>
    <decision>Accepted.</decision>
  </submission>
</journal>
