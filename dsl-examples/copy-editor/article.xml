<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE article SYSTEM "article.dtd">
<article>
  <title>Moss on north-facing roofs</title>
  <authors>
    <author>First Author</author>
    <author>Second Author</author>
  </authors>
  <body>
    <p id="p1">Moss grows on teh shaded side of a roof <cite ref="r1">[1]</cite>.</p>
    <p id="p2">We sampeld forty roofs<note>Two were our own.</note> in one wet autum.</p>
    <p id="p3">
      The commonest species was Tortula muralis, as in an earlier
      survey <cite ref="r2">[2]</cite>. It was <italic>never</italic> found on copper.
    </p>
  </body>
  <references>
    <reference id="r1">A sample handbook of roofs.</reference>
    <reference id="r2">A sample survey of mosses.</reference>
  </references>
</article>
