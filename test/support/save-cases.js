/** Examples of `save` for every engine, as suites in the form of those in conformance/. */
import { folder } from './files.js';
import { contextLiteral } from './suites.js';

export const DTD = `<!ELEMENT doc (p*, (key, sig?)?, box?)>
<!ELEMENT box (h?, key, p*)>
<!ELEMENT p (#PCDATA | em | note | ref)*>
<!ELEMENT em (#PCDATA | em | note)*>
<!ELEMENT note (#PCDATA | em)*>
<!ELEMENT ref EMPTY>
<!ELEMENT h (#PCDATA)>
<!ELEMENT key (#PCDATA)>
<!ELEMENT sig (#PCDATA)>
<!ATTLIST p id ID #IMPLIED owner CDATA #IMPLIED kind (plain | odd) "plain">`;

const NAMESPACED = `<!ELEMENT doc (p*)>
<!ELEMENT p (#PCDATA | m:x)*>
<!ELEMENT m:x (#PCDATA)>
<!ATTLIST doc xmlns CDATA #FIXED "urn:d" xmlns:m CDATA #FIXED "urn:m">
<!ATTLIST p m:k CDATA #IMPLIED>`;

export const HIDES = 'dtd "p.dtd" root doc\nhide note, key, @owner\n';
export const EDITS = `${HIDES}annotate doc update[*], update[@*], update[text()] = Y\n`;

/** @param cases each a document, what is saved over its root, the result (a document, an error or nothing), and a role */
function suite(name, policy, cases, dtd = DTD) {
  const expectation = (result) =>
    result === undefined ? { unchanged: true } : { [result.startsWith('<') ? 'document' : 'error']: result };
  return {
    name,
    dtd,
    policy: `${policy}\nupdate put($edited) = save $edited over /*`,
    file: folder({ 'p.dtd': dtd })('p.pol'),
    cases: cases.map(([document, edited, result, role]) => ({
      document,
      operation: `save ${edited} over /*`,
      call: `guard:put($doc, ${edited.replace(/> +</g, (blank) => blank.replaceAll(' ', '&#32;'))}, ${contextLiteral(role && { role })})`,
      expect: expectation(result),
    })),
  };
}

const doc = (content) => `<doc>${content}</doc>`;
const inDoc = (parts) => parts.map((each) => (each.includes('<') ? doc(each) : each));
const inParagraph = (parts) => parts.map((each) => (each.includes(' ') ? doc(`<p>${each}</p>`) : each));
const bound = (content) => `<doc xmlns="urn:d" xmlns:m="urn:m">${content}</doc>`;

/** A document whose elements nest this deep. */
export const nested = (depth, text) =>
  doc(`<p>${'<em>'.repeat(depth - 2)}${text}${'</em>'.repeat(depth - 2)}</p>`);

/** XQuery for the same, which is too deep for some parsers as a literal. */
const built = (depth, text) =>
  `<doc><p>{fold-left(3 to ${depth}, text {"${text}"}, function($inner, $level) { <em>{$inner}</em> })}</p></doc>`;

/** Rules, and the places among two siblings where they let a third in. */
const POSITIONS = [
  ['doc insertAsFirst[p]', [0]],
  ['doc insertAsLast[p]', [2]],
  ['p insertBefore[p]', [0, 1]],
  ['p insertAfter[p]', [1, 2]],
  ['doc insertInto[p]', [0, 1, 2]],
  ['doc insertAsFirst[p] = N annotate doc insertInto[p]', [0, 1, 2]],
  ['doc insertAsFirst[p] = N annotate p insertBefore[p] = N annotate doc insertInto[p]', [1, 2]],
];

export const SAVE_SUITES = [
  suite(
    'what is hidden stays between its words',
    EDITS,
    [
      ['one <note/> two three foor', '   two three four', ' <note/>  two three four'],
      ['<em>cat</em><note/>cow x', 'cow x', '<note/>cow x'],
      ['<em>cat</em><note/>cow x', 'cow y', '<note/>cow y'],
      [
        'one <note/>two <em>p q r<note/></em>',
        '<em>p q s</em>one two ',
        '<em>p q s<note/></em>one <note/>two ',
      ],
      ['<em>x</em> one <note/>two', 'one two <em>x</em>', 'one <note/>two <em>x</em>'],
      [
        '<em>a long run of <note>n</note>words</em> one <note/>two ',
        ' one two <em>a long run of words</em>',
        ' one <note/>two <em>a long run of <note>n</note>words</em>',
      ],
    ].map(inParagraph),
  ),
  suite(
    'a comment within a word does not hide a likeness',
    EDITS,
    [
      [
        '<p owner="ann">one two three four five six</p><p>x</p><p>y</p>',
        '<p>x</p><p>y</p><p>o<!--c-->ne two thr<!--c-->ee four five sixty</p>',
        '<p>x</p><p>y</p><p owner="ann">one two three four five sixty</p>',
      ],
    ].map(inDoc),
  ),
  suite(
    'text stays out of a hidden element when one that was lifted from it goes',
    'dtd "p.dtd" root doc\nannotate p read[note] = N\nannotate note read[em] = Y\nannotate p update[*], update[text()] = Y',
    [
      ['<note><em> x</em></note> y', ' y', '<note/> y'],
      ['<note><em>x</em></note> y', 'x y', '<note/>x y'],
      ['<note><em>x y</em></note>', 'x y', 'x y<note/>'],
      ['<note><em>x y</em><em>z</em></note>', 'x y<em>z</em>', 'x y<note><em>z</em></note>'],
      ['<note><em>x y</em><em>z</em></note>', '<em>x y</em> <em>z</em>', 'invalid'],
    ].map(inParagraph),
  ),
  suite(
    'an element that moves past words needs no right on text',
    `${HIDES}annotate p update[em] = Y`,
    [['<em>x</em>one two', 'one two<em>x</em>', 'one two<em>x</em>']].map(inParagraph),
  ),
  suite(
    'words may go round a locked element',
    `${HIDES}lock ref\nannotate p update[*], update[text()] = Y`,
    [['<ref/>says that cats purr', 'cats purr, says <ref/>', 'cats purr, says <ref/>']].map(inParagraph),
  ),
  suite(
    'a new element goes on the side of a hidden sibling where it is valid',
    EDITS,
    [
      ['<p>a</p><key/>', '<p>a</p><sig/>', '<p>a</p><key/><sig/>'],
      ['<p>a</p><key/>', '<p>a</p><p>b</p><sig/>', '<p>a</p><p>b</p><key/><sig/>'],
      ['<box><key/></box>', '<box><h/><p/></box>', '<box><h/><key/><p/></box>'],
      ['<p>a</p>', '<p>a</p><sig/>', 'invalid'],
      ['<p>a</p><key/>', '<p>a</p>stray', 'invalid'],
    ].map(inDoc),
  ),
  suite(
    'each insert right covers its places',
    [HIDES, ...POSITIONS.map(([rules], i) => `role r${i} { annotate ${rules} = Y }`)].join('\n'),
    POSITIONS.flatMap(([, places], i) =>
      [0, 1, 2].map((place) => {
        const olds = ['<p>a</p>', '<p>b</p>'];
        const edited = olds.toSpliced(place, 0, '<p>new</p>').join('');
        return [...inDoc([olds.join(''), edited, places.includes(place) ? edited : 'denied']), `r${i}`];
      }),
    ),
  ),
  suite(
    'replace covers one that goes and one that comes, at one place only',
    `${HIDES}annotate p replace[em, ref] = Y`,
    [
      ['a <em>x</em> b', 'a <ref/> b', 'a <ref/> b'],
      ['a <em>x</em> b', 'a  b', 'denied'],
      ['a <em>x</em> b', 'a  b<ref/>', 'denied'],
      ['a <em>x</em><em>y</em> b', 'a <ref/> b', 'denied'],
      ['a <em>x</em><em>y</em> b', 'a <em>y</em><ref/> b', 'denied'],
      ['a <ref/> b', 'a <em/> b', 'denied'],
    ].map(inParagraph),
  ),
  suite(
    'names count, and prefixes do not',
    'dtd "p.dtd" root doc\nannotate p replaceValue[@m:k], insertInto[m:x] = Y',
    [
      ['<doc xmlns="urn:d"><p xmlns:z="urn:m" z:k="1">a<z:x>b</z:x></p></doc>', undefined],
      [
        '<d:doc xmlns:d="urn:d" xmlns:m="urn:m"><d:p m:k="1">a<x xmlns="urn:m">b</x></d:p></d:doc>',
        undefined,
      ],
      [
        '<doc xmlns="urn:d"><p xmlns:z="urn:m" z:k="2">a<z:x>b</z:x></p></doc>',
        bound('<p m:k="2">a<m:x>b</m:x></p>'),
      ],
      [bound('<p m:k="1">a<m:x>b</m:x><m:x>c</m:x></p>'), bound('<p m:k="1">a<m:x>b</m:x><m:x>c</m:x></p>')],
      [bound('<p m:k="1">a<m:x xmlns:m="urn:other">b</m:x></p>'), 'denied'],
      ['<doc xmlns="urn:other"/>', 'source'],
    ].map((rest) => [bound('<p m:k="1">a<m:x>b</m:x></p>'), ...rest]),
    NAMESPACED,
  ),
  suite('a source may nest 100 deep, and no deeper', EDITS, [
    [nested(100, 'teh<note/> end'), built(100, 'the end'), nested(100, 'the<note/> end')],
    [nested(100, 'teh<note/> end'), built(101, 'the end'), 'source'],
  ]),
];
