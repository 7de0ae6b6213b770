/** Writes new characters in a file's encoding and with its line ends. */
import { remember } from '../../base/collections.js';
import { fail } from '../../base/diagnostic.js';
import { escapeAttribute, escapeCharacter, escapeText } from '../../base/xml.js';
import type { LoadedDocument } from '../document.js';

/** Stands for a carriage return that is data. No XML text has this character. */
const CARRIAGE_RETURN = '\uFFFF';
/** Stands for an element within a text. XML does not allow this character. */
export const ELEMENT_MARK = '\0';
/** Anything but ASCII, and those of its characters that some encodings lack. */
const UNCERTAIN = /[^\p{ASCII}]|[\\~\x7f]/gu;

export class Spelling {
  readonly lineEnd: string;
  private readonly known = new Map<string, boolean>();

  constructor(private readonly document: LoadedDocument) {
    this.lineEnd = /\r\n?|\n/.exec(document.source.text)?.[0] ?? '\n';
  }

  text(value: string): string {
    return this.encodable(escapeText(value)).replaceAll('\n', this.lineEnd);
  }

  attribute(value: string, quote: string): string {
    return this.encodable(escapeAttribute(value, quote));
  }

  /** Attributes as they stand in a tag, each after a space. */
  attributes(all: [name: string, value: string][], quote = '"'): string {
    return all
      .map(([name, value]) => ` ${this.verbatim(name)}=${quote}${this.attribute(value, quote)}${quote}`)
      .join('');
  }

  /** Names, comments and instructions can't hold a reference. */
  verbatim(text: string): string {
    if (this.encodable(text) !== text) {
      const message = "A new name or comment has a character that the document's encoding lacks.";
      fail('encoding', { file: this.document.source.name }, message, 'Save the document as UTF-8.');
    }
    return text.replaceAll('\n', this.lineEnd);
  }

  cdata(value: string): string {
    return this.sections(this.forSection(value));
  }

  /** A value as `sections` takes it, which can be joined with what a section of the file holds. */
  forSection(value: string): string {
    return value.replaceAll('\r', CARRIAGE_RETURN).replaceAll('\n', this.lineEnd);
  }

  /** One CDATA section, or several around what none can hold. */
  sections(content: string): string {
    return content
      .split(ELEMENT_MARK)
      .map((part) => this.sectionsOfText(part))
      .join(ELEMENT_MARK);
  }

  private sectionsOfText(content: string): string {
    const out: string[] = [];
    const add = (part: string): void => {
      if (part !== '') out.push(`<![CDATA[${part.replaceAll(']]>', ']]]]><![CDATA[>')}]]>`);
    };
    let copied = 0;
    for (const { 0: character, index } of content.matchAll(UNCERTAIN)) {
      if (character !== CARRIAGE_RETURN && this.has(character)) continue;
      add(content.slice(copied, index));
      out.push(escapeCharacter(character === CARRIAGE_RETURN ? '\r' : character));
      copied = index + character.length;
    }
    add(content.slice(copied));
    return out.join('');
  }

  private has(character: string): boolean {
    return remember(this.known, character, () => this.document.decoded.canEncode(character));
  }

  private encodable(text: string): string {
    return text.replace(UNCERTAIN, (character) =>
      this.has(character) ? character : escapeCharacter(character),
    );
  }
}
