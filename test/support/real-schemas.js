/** Other people's schemas, each with valid documents. Those under POLC_REAL_FILES are not in the repository. */
import fs from 'node:fs';
import { fromRoot, read } from './files.js';

export const REAL = process.env.POLC_REAL_FILES ?? fromRoot('../shared/real');
const shared = (name) => `${REAL}/schemas/${name}`;
const DOCBOOK = '/usr/share/xml/docbook/schema';

const POM = `<project xmlns="http://maven.apache.org/POM/4.0.0"><modelVersion>4.0.0</modelVersion>
<parent><groupId>example</groupId><artifactId>base</artifactId><version>1</version><relativePath/></parent>
<artifactId>app</artifactId><name>App</name><properties><name>a property</name><release>17</release></properties>
<developers><developer><id>dev</id><roles><role>lead</role></roles><properties><desk><floor>2</floor></desk></properties></developer></developers>
<scm child.scm.url.inherit.append.path="false"><url>https://example.org/app</url><tag>HEAD</tag></scm>
<ciManagement><notifiers><notifier><sendOnError>true</sendOnError><sendOnSuccess>0</sendOnSuccess></notifier></notifiers></ciManagement>
<dependencies><dependency><artifactId>lib</artifactId><groupId>example</groupId><scope>test</scope>
<exclusions><exclusion><groupId>old</groupId><artifactId>*</artifactId></exclusion></exclusions></dependency></dependencies>
<build><plugins><plugin><artifactId>tool</artifactId><executions><execution><id>run</id><goals><goal>make</goal></goals></execution></executions>
<configuration><dependencies>free <b>text</b></dependencies></configuration></plugin></plugins></build>
<profiles><profile><activation><activeByDefault>false</activeByDefault><os><name>linux</name></os></activation></profile></profiles></project>`;

const ARTICLE = `<article xmlns="http://docbook.org/ns/docbook" xmlns:xlink="http://www.w3.org/1999/xlink" version="5.0" xml:lang="en">
<info><title>Pumps</title><pubdate>2020</pubdate><keywordset><keyword>water</keyword></keywordset></info>
<section xml:id="start"><title>Start</title><info><abstract><para>In short.</para></abstract></info>
<para>See <xref linkend="parts"/> and <link xlink:href="https://example.org/">the site</link>.<indexterm><primary>pump</primary></indexterm></para>
<para><indexterm class="startofrange" xml:id="range"><primary>valve</primary></indexterm>Open <emphasis role="bold">it</emphasis>.<indexterm class="endofrange" startref="range"/></para>
<orderedlist numeration="arabic" startingnumber="2"><listitem><para>Fill.</para></listitem><listitem override="4"><para>Run.</para></listitem></orderedlist>
<section><info><title>Detail</title></info><note><para>Mind.</para></note></section></section>
<section xml:id="parts"><title>Parts</title>
<table frame="all"><title>Sizes</title><tgroup cols="2"><colspec colname="a" colnum="1"/><tbody><row><entry morerows="1">1</entry><entry><para>2</para></entry></row></tbody></tgroup></table>
<table border="1"><caption>Prices</caption><tbody><tr><td colspan="2">3</td></tr></tbody></table>
<informaltable><tr><th>4</th></tr></informaltable>
<mediaobject><imageobject><imagedata fileref="pump.png" scale="50"/></imageobject></mediaobject>
<programlisting language="sh" linenumbering="numbered">run <replaceable>now</replaceable></programlisting></section></article>`;

function real(name, schema, root, documents) {
  const isShared = schema.startsWith(REAL);
  const what = isShared ? 'the real files in POLC_REAL_FILES' : "Debian's docbook5-xml";
  const texts = () =>
    documents.map((each) =>
      each.startsWith('<')
        ? each
        : read(shared(each))
            .replace(/^\uFEFF|<\?[^]*?\?>|<!--[^]*?-->/g, '')
            .trim(),
    );
  return { name, schema, root, documents: texts, present: fs.existsSync(schema), what, required: !isShared };
}

export const CDA = real('CDA', shared('cda/infrastructure/cda/CDA_SDTC.xsd'), 'ClinicalDocument', [
  'cda/CCD.xml',
  'cda/Discharge_Summary.xml',
]);
export const TEI = real('TEI', shared('tei/tei_all.rng'), 'TEI', [
  'tei/testsimple2.xml',
  'tei/testsimple5.xml',
]);

export const REAL_SCHEMAS = [
  CDA,
  real('pain.001', shared('pain001/pain.001.001.09.xsd'), 'Document', ['pain001/transfer.xml']),
  real('POM', shared('pom/maven-4.0.0.xsd'), 'project', [POM]),
  real('EAD3 as XML Schema', shared('ead3/ead3.xsd'), 'ead', ['ead3/EAD3test.xml']),
  real('EAD3 as RELAX NG', shared('ead3/ead3.rng'), 'ead', ['ead3/EAD3test.xml']),
  TEI,
  real('DocBook 5', `${DOCBOOK}/rng/5.0/docbook.rng`, 'article', [ARTICLE]),
  real('DocBook 5 in the compact syntax', `${DOCBOOK}/rng/5.0/docbook.rnc`, 'article', [ARTICLE]),
];
