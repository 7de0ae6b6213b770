/** HTML in which text can't become markup: everything is escaped unless `markup` made it. */
import { escapeCharacter } from '../base/xml.js';

export class Html {
  constructor(readonly text: string) {}
}

type Part = Html | string | number | false | undefined | Part[];

function render(part: Part): string {
  if (part instanceof Html) return part.text;
  if (Array.isArray(part)) return part.map(render).join('');
  return part === false || part === undefined ? '' : String(part).replace(/[&<>"']/g, escapeCharacter);
}

export function markup(strings: TemplateStringsArray, ...parts: Part[]): Html {
  return new Html(strings.map((text, i) => text + render(parts[i])).join(''));
}
