/** Simple types with values at their edges. The first values of each are valid; the judges say which others are. */

const type = (name, valid, others, facets = {}) => ({
  name,
  facets,
  valid: valid.split('|'),
  others: others.split('|'),
});

export const SIMPLE_TYPES = [
  type('string', 'x|y', '| x |a\tb'),
  type('string', 'ab|abc', 'a|abcd| ab|\u{1d4b3}\u{1d4b3}', { minLength: 2, maxLength: 3 }),
  type('token', 'a b|abc', ' a  b |ab|a\nb', { length: 3 }),
  type('normalizedString', 'a b', 'a\tb|a  b', { pattern: 'a b' }),
  type('string', 'A1|B22', 'a1|A|A1\n|A\u0663|^A1$', { pattern: '[A-Z]\\d{1,2}' }),
  type('string', 'a$|^b', 'a|b|c.d|c\nd|c\u2028d', { pattern: 'a$|^b|c.d' }),
  type('token', 'bc|é', 'a|b c|_|b-|1', { pattern: '[\\w-[a0-9]]+' }),
  type('token', 'x|É1', ':a|-|1|x y|a.b', { pattern: '(\\i|\\p{Lu})\\c*' }),
  type('language', 'en|de-CH', 'e n|en-|abcdefghi|'),
  type('NCName', 'a|b.1', 'a:b|1a| a |'),
  type('Name', 'a:b|a', '1|a b'),
  type('NMTOKEN', '1|a:-', 'a b|,|'),
  type('NMTOKENS', '1 a|b', ' a  b |a,b', { maxLength: 2 }),
  type('boolean', 'true|0', 'TRUE| false |2|'),
  type('decimal', '1.5|-0.25', '+1|.5|5.|.|1e3|1,5|-0|00.10|-|'),
  type('decimal', '12.3|0.01', '123.4|0.001|1.230|0012.30|1000|-99.9|100', {
    totalDigits: 3,
    fractionDigits: 2,
  }),
  type('decimal', '1|9.99', '0.5|0.50000000000000000001|10|10.0|9.99999999999999999999|-3', {
    minExclusive: '0.5',
    maxExclusive: 10,
  }),
  type('integer', '1|-7', '+0|1.0|007| 3 |12345678901234567890123'),
  type('int', '5|-3', '-4|6|05|+5', { minInclusive: -3, maxInclusive: 5 }),
  type('long', '9223372036854775807|1', '9223372036854775808|-9223372036854775808|-9223372036854775809'),
  type('unsignedByte', '0|255', '256|-1|0255'),
  type('positiveInteger', '1|2', '0|-1|+2'),
  type('nonPositiveInteger', '0|-2', '1|-0'),
  type('double', '1e3|-INF', 'INF|NaN|inf|1E+2|.5e-1|e3|1 e3|0x1'),
  type('float', '1|2.5', '0.99|1.0E0|2.6|INF|-0', { minInclusive: 1, maxInclusive: '2.5' }),
  type(
    'date',
    '2020-02-29|2021-12-31Z',
    '2021-02-29|2020-02-30|1900-02-29|2000-02-29|2020-13-01|2020-1-01|0000-01-01|12020-01-01|02020-01-01|-0044-03-15|2020-01-01+14:00|2020-01-01+15:00|2020-04-31|2020-01-00',
  ),
  type('date', '2020-06-01|2020-01-01', '2019-12-31|2021-01-01|2020-12-31|2020-06-01Z|2022-06-01Z', {
    minInclusive: '2020-01-01',
    maxExclusive: '2021-01-01',
  }),
  type(
    'dateTime',
    '2020-01-01T10:00:00|2020-01-01T23:59:59.5Z',
    '2020-01-01|2020-01-01T25:00:00|2020-01-01T10:60:00|2020-01-01T10:00|2020-01-01T10:00:00-05:00|2020-01-01t10:00:00',
  ),
  type(
    'dateTime',
    '2020-01-01T12:00:00Z',
    '2020-01-01T13:00:00+01:00|2020-01-01T12:00:00.1Z|2020-01-01T07:00:01-05:00|2019-01-01T00:00:00',
    { maxInclusive: '2020-01-01T12:00:00Z' },
  ),
  type('time', '10:00:00|23:59:59.99+02:00', '10:00|1:00:00|10:00:61'),
  type('gYear', '2020|1999Z', '20|2020-01|2100|-2020', { maxInclusive: '2099' }),
  type('gYearMonth', '2020-01', '2020-13|2020|2020-01Z'),
  type('gMonthDay', '--02-29|--12-31', '--02-30|02-01|--1-01'),
  type('gDay', '---31|---01', '---32|--01|---00'),
  type('gMonth', '--01|--12Z', '--13|-01|01'),
  type('duration', 'P1Y|-PT1.5S', 'P|PT|P1YT|P1S|P1M2Y|P0D|PT36H|P1.5Y|1Y'),
  type('duration', 'P20D|PT1H', 'P1M|P27D|P32D|P1Y|-P1Y', { maxInclusive: 'P1M' }),
  type('hexBinary', '0a|FF00', '0|0g|0a0b0c| 0A ', { maxLength: 2 }),
  type('base64Binary', 'AA==|QUJD', 'A|AB==|AAA=|QU JD|QUJDRA==|====', { maxLength: 3 }),
  type('anyURI', 'http://h/p?q#f|a/b', 'a b|%zz|%2|%20|a#b#c|1a:b|:a|é|'),
  type('QName', 'q:a|b', 'nope:a|q:|1|a:b:c'),
];

/** Each a type, the values that it lists, and others that may be equal to one. */
export const ENUMERATIONS = [
  type('token', 'a|b c', ' a|b  c|A|d'),
  type('string', 'a|b c', ' a|b  c|'),
  type('decimal', '1.5|2', '1.50|02|+2.0|3'),
  type(
    'dateTime',
    '2020-01-01T12:00:00Z',
    '2020-01-01T13:00:00+01:00|2020-01-01T12:00:00.0Z|2020-01-01T13:00:00Z',
  ),
  type('double', '100|0.5', '1e2|5E-1|1'),
  type('hexBinary', '0A', '0a|0B'),
  type('QName', 'q:a', 'q:b|a'),
];

export const KEYS = [type('integer', '1|2|3|4|5', '01|+2'), type('token', 'a|b|c|d|e', ' a')];
export const ID = type('ID', 'i1|i2|i3|i4|i5|i6|i7|i8', '1| i1');
export const IDREF = type('IDREF', 'i1|i2', 'none|i1 i2');
export const IDREFS = type('IDREFS', 'i1|i1 i2', 'i1 none');

/** Mostly a valid value, unless `wrong` in a hundred says otherwise. */
export const valueOf = (roll, { valid, others }, wrong) => roll.pick(roll.chance(wrong) ? others : valid);
