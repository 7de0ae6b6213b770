/** A small policy, for documents that are very deep or wide. */
export const FILES = {
  'p.dtd': '<!ELEMENT r (h?, (a | b)*)><!ELEMENT h EMPTY><!ELEMENT a (#PCDATA | a)*><!ELEMENT b EMPTY>',
  'p.pol': 'dtd "p.dtd" root r annotate r update[*] = Y annotate * read[a] = [not(text() = \'x\')]',
};
export const deep = (depth, text = '') => `<r>${'<a>'.repeat(depth)}${text}${'</a>'.repeat(depth)}</r>`;
