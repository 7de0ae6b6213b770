/**
 * Where iconv-lite, which reads many names as a browser's wider code page, differs from XML parsers. Byte
 * sequences are in hexadecimal. test/slow/encodings.test.js holds every entry to libxml2 and Java.
 */
export interface Charset {
  /** Matches a name in lower case, with only its letters and digits. */
  names: RegExp;
  /** The byte sequences of several bytes, as a pattern. */
  multibyte?: string;
  /** Sequences that the encoding does not have, or that parsers take for unrelated characters. */
  absent?: string;
  /**
   * Sequences that Java reads as another character than iconv-lite does, each with that character. They
   * are doubtful too, since libxml2 reads them differently under each spelling of the encoding's name.
   */
  corrected?: string;
  /** Sequences that libxml2 does not read as Java does. They are read, and never written anew. */
  doubtful?: string;
  /** The encoding that a file with absent sequences is likely to be in. */
  wider?: string;
}

const PAIR = '[\\x81-\\xfe][^]';
const EUC = '[\\xa1-\\xfe]{2}';
const SHIFTED = '[\\x81-\\x9f\\xe0-\\xfc][^]';

const BIG5_SIGNS = `a145=2022 a14e=ff64 a15a=ff3f a1c2=203e a1e3=223c a1f2=2641 a1f3=2609 a1fe=2571
  a240=2572 a241=ff0f a242=ff3c a244=a5 a246=a2 a247=a3`;

export const CHARSETS: Charset[] = [
  {
    names: /^((cs)?shiftjis|x?sjis|mskanji)$/,
    multibyte: SHIFTED,
    absent: '80 8740-879c ed40-fcfc',
    corrected: '815c=2014 8160=301c 8161=2016 817c=2212 8191=a2 8192=a3 81ca=ac',
    doubtful: '5c 7e',
    wider: 'windows-31j',
  },
  { names: /^(windows31j|(ms|windows|cp)?932)$/, multibyte: SHIFTED, absent: '80' },
  {
    names: /^eucjp$/,
    multibyte: `\\x8f${EUC}|\\x8e[^]|${EUC}`,
    absent: 'ada1-adfe f9a1-fcfe',
    corrected: 'a1bd=2014 a1c1=301c a1c2=2016 a1dd=2212 a1f1=a2 a1f2=a3 a2cc=ac',
  },
  {
    names: /^((cs)?euckr|(cs)?ksc5601(198[79])?|korean|isoir149)$/,
    multibyte: EUC,
    doubtful: 'a2e6-a2e7',
    wider: 'windows-949',
  },
  { names: /^(ms|windows|cp)?949$/, multibyte: PAIR },
  {
    names: /^((cs)?gb2312(80|1980)?|euccn|csiso58gb231280|isoir58|chinese)$/,
    multibyte: EUC,
    absent: '80 a2a1-a2b0 a2e3 a6d9-a6fe a8bb-a8c0',
    corrected: 'a1a4=30fb a1aa=2015',
    wider: 'GBK',
  },
  {
    names: /^(x?gbk|(ms|windows|cp)?936)$/,
    multibyte: PAIR,
    absent: '80 a3a0 a8bc a8bf a989-a995 fe50-fea0',
    corrected: 'a892=2641',
    doubtful: 'a2e3',
    wider: 'GB18030',
  },
  {
    names: /^gb18030$/,
    multibyte: `[\\x81-\\xfe]\\d[\\x81-\\xfe]\\d|${PAIR}`,
    absent:
      '80 a3a0 fe51-fe53 fe6c fe76 fe91 82359037-82359134 84318236-84318335 8431a530-8f39fe39 e3329a36-fe39fe39',
    corrected: `a6d9=fe10 a6da=fe12 a6db=fe11 a6dc=fe13 a6dd=fe14 a6de=fe15 a6df=fe16 a6ec=fe17 a6ed=fe18
      a6f3=fe19 fe59=9fb4 fe61=9fb5 fe66=9fb6 fe67=9fb7 fe6d=9fb8 fe7e=9fb9 fe90=9fba fea0=9fbb`,
    doubtful: '95329031 95329033 95329730 9536b937 9630ba35 9635b630',
  },
  {
    names: /^(cs|cn|xx)?big5$/,
    multibyte: PAIR,
    absent: '8140-a0fe a1c3 a1c5 a3c0-a3fe c6a1-c8fe f9d6-fefe',
    corrected: BIG5_SIGNS,
    wider: 'windows-950 or Big5-HKSCS',
  },
  {
    names: /^big5hkscs$/,
    multibyte: PAIR,
    absent: `8862 8864 88a3 88a5 8e69 8e6f 8e7e 8eab 8eb4 8ecd 8ed0 8f57 8f69 8f6e 8fcb-8fcc 8ffe 906d 907a
      90dc 90f1 91bf 9244 92af-92b2 92c8 92d1 9447 94ca 95d9 9644 96ed 96fc 9b76 9b78 9b7b 9bc6 9bde 9bec
      9bf6 9c42 9c53 9c62 9c68 9c6b 9c77 9cbc-9cbd 9cd0 9d57 9d5a 9dc4 9ea9 9eef 9efd 9f60 9f66 9fcb 9fd8
      a063 a077 a0d5 a0df a0e4 a1c3 a1c5 a3c0-a3e1 c6cf c6d3 c6d5 c6d7 c6de-c6df fa5f fa66 fabd fac5 fad5
      fb48 fbb8 fbf3 fbf9 fc4f fc6c fcb9 fce2 fcf1 fdb7-fdb8 fdbb fdf1 fe52 fe6f feaa fedd`,
    corrected: BIG5_SIGNS,
    doubtful: 'a2cc a2ce',
  },
  { names: /^(ms|windows|cp)?950$/, multibyte: PAIR },
  // libxml2 joins the points and accents of these two to the letter before.
  { names: /^((windows|cp|win)?1255|mshebr)$/, absent: 'ca', doubtful: 'c0-d3' },
  { names: /^(windows|cp|win)?1258$/, doubtful: 'cc d2 de ec f2' },
  { names: /^(macroman|(cs)?macintosh|mac)$/, corrected: 'bd=3a9 db=20ac', doubtful: 'c6' },
  { names: /^(cs)?(ibm|cp)856$/, corrected: 'ee=203e fa=2022' },
  { names: /^(cs)?(ibm|cp)(437|86[01235])$/, doubtful: 'e6' },
  { names: /^(cs)?(ibm|cp)852$/, doubtful: 'aa' },
];

/** Encodings of one byte that all three read alike. In those that are listed nowhere, only ASCII is written anew. */
export const AGREED = `ISO-8859-1 ISO-8859-2 ISO-8859-3 ISO-8859-4 ISO-8859-5 ISO-8859-6 ISO-8859-7 ISO-8859-8
  ISO-8859-9 ISO-8859-11 ISO-8859-13 ISO-8859-15 ISO-8859-16 windows-874 windows-1250 windows-1251
  windows-1252 windows-1253 windows-1254 windows-1256 windows-1257 KOI8-R KOI8-U TIS-620 IBM775 IBM850
  IBM855 IBM857 IBM858 IBM866`.split(/\s+/);

/** Names by which parsers mean different code pages, each with a name that leaves no doubt. */
export const AMBIGUOUS: [names: RegExp, instead: string][] = [
  [/^cp932$/, 'windows-31j'],
  [/^cp949$/, 'windows-949'],
  [/^cp950$/, 'windows-950'],
  [/^cp874$/, 'windows-874'],
  [/^turkish8$/, 'ISO-8859-9'],
  [/^((cs)?ibm1046|cp1046|koi8ru|xroman8|ibm1051)$/, 'UTF-8'],
];
