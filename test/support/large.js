/** A small policy, for documents that are very deep or wide. */
export const FILES = {
  'p.dtd': '<!ELEMENT r (h?, (a | b)*)><!ELEMENT h EMPTY><!ELEMENT a (#PCDATA | a)*><!ELEMENT b EMPTY>',
  'p.pol': 'dtd "p.dtd" root r annotate r update[*] = Y annotate * read[a] = [not(text() = \'x\')]',
};
export const deep = (depth, text = '') => `<r>${'<a>'.repeat(depth)}${text}${'</a>'.repeat(depth)}</r>`;

/** The same under a schema whose types can depend on their place. */
export const TYPED_FILES = {
  'p.rnc':
    'start = element r { element h { empty }?, (a | element b { empty })* } a = element a { (text | a)* }',
  'p.pol': FILES['p.pol'].replace('dtd "p.dtd"', 'schema "p.rnc"'),
};
