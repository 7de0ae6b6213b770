/** How users' text enters XQuery. Nothing else in polc writes a string, a comment or a name. */

/** XQuery reads references in a string, and changes raw line ends; XPath does neither. */
export function stringLiteral(text: string, language: 'xquery' | 'xpath' = 'xquery'): string {
  if (language === 'xpath') {
    // XQuery engines run XPath too, and would take an & for the start of a reference.
    const parts = text.split('&').map((part) => `"${part.replaceAll('"', '""')}"`);
    return parts.length > 1 ? `concat(${parts.join(', codepoints-to-string(38), ')})` : parts.join('');
  }
  const reference = (character: string): string =>
    character === '&' ? '&amp;' : character === '"' ? '&quot;' : `&#${character.codePointAt(0)};`;
  return `"${text.replace(/[&"\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, reference)}"`;
}

/** Text for one line of a comment: it can't end the comment, open another, or reorder what is shown. */
export function commentText(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, ' ')
    .replace(/\((?=:)|:(?=\))/g, '$& ')
    .trim();
}

/** An xqDoc comment. */
export function docComment(lines: string[]): string {
  if (lines.length === 1) return `(:~ ${commentText(lines.join())} :)`;
  return ['(:~', ...lines.map((line) => ` : ${commentText(line)}`.trimEnd()), ' :)'].join('\n');
}

/** Words that some engine takes for syntax where a bare name would stand. */
const KEYWORDS = new Set(
  (
    'after ancestor and array as ascending at attribute before by case cast castable catch child collation comment ' +
    'contains copy count declare default delete descendant descending div document element else empty enum eq every ' +
    'except false first fn following for function ge get group gt idiv if import in insert instance intersect into ' +
    'invoke is item last le let lt map member mod modify module namespace ne node nodes of only or order ordered ' +
    'otherwise parent preceding record rename replace return satisfies self some stable start switch text then to ' +
    'transform treat true try type typeswitch union unordered update updating validate value when where while with xquery'
  ).split(' '),
);

export function isPlainName(name: string): boolean {
  // Some parsers match a keyword at the start of a longer name, such as `in` in `in.line`.
  return (
    !KEYWORDS.has(name.replace(/[.:].*|[^\p{ASCII}].*/u, '')) &&
    !/-(node|instruction|element|attribute|sequence)$/.test(name)
  );
}
