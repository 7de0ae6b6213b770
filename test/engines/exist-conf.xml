<!-- The settings of a standard installation, as far as they bear on queries, and as docs/engines.md asks for. -->
<exist>
  <db-connection cacheSize="128M" collectionCache="64M" database="native" files="data" pageSize="4096">
    <pool max="20" min="1" sync-period="120000" wait-before-shutdown="1000"/>
    <recovery enabled="no"/>
  </db-connection>
  <indexer caseSensitive="yes" index-depth="5" preserve-whitespace-mixed-content="yes" suppress-whitespace="none"/>
  <serializer enable-xinclude="no" indent="no"/>
  <validation mode="no"/>
  <xquery enable-java-binding="no" enable-query-rewriting="yes" backwardCompatible="no" enforce-index-use="always">
    <builtin-modules>
      <module uri="http://www.w3.org/2005/xpath-functions/map" class="org.exist.xquery.functions.map.MapModule"/>
      <module uri="http://www.w3.org/2005/xpath-functions/array" class="org.exist.xquery.functions.array.ArrayModule"/>
      <module uri="http://www.w3.org/2005/xpath-functions/math" class="org.exist.xquery.functions.math.MathModule"/>
      <module uri="http://exist-db.org/xquery/util" class="org.exist.xquery.functions.util.UtilModule"/>
      <module uri="http://exist-db.org/xquery/xmldb" class="org.exist.xquery.functions.xmldb.XMLDBModule"/>
    </builtin-modules>
  </xquery>
</exist>
