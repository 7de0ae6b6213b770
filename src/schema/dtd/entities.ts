/** The text of a DTD's general entities, for literals. No file is read but the DTD's own. */
import { remember } from '../../base/collections.js';
import { fail, type Where } from '../../base/diagnostic.js';
import { LIMITS, megabytes } from '../../base/limits.js';
import { didYouMean } from '../../base/suggest.js';
import { referencedText } from '../../base/xml.js';
import { declarationsOf } from './declarations.js';
import type { Dtd } from './dtd.js';
import { EntityLoader } from './entity-loader.js';

const MOST_NESTED = 40;
const LONGEST_COMPARED = 100;

/** One use of an entity. */
interface Use {
  name: string;
  inAttribute: boolean;
  where: Where;
}

/** Serves the literals of one policy or one request, which share one allowance of text. */
export class GeneralEntities {
  private declared?: Map<string, string>;
  private readonly texts = new Map<string, string>();
  private spent = 0;

  /** Other schemas declare no entities. */
  constructor(private readonly dtd: Dtd | undefined) {}

  textOf(use: Use): string {
    const text = this.expansion(use.name, use, 0);
    this.allow((this.spent += text.length), use);
    return text;
  }

  private get bodies(): Map<string, string> {
    const rules = { code: 'bad-dtd', what: 'the DTD', limit: LIMITS.schemaBytes } as const;
    const { dtd } = this;
    return (this.declared ??= new Map(
      (dtd ? declarationsOf(new EntityLoader(dtd.resolver, rules), dtd) : [])
        .filter(({ keyword }) => keyword === 'ENTITY')
        .map(({ name, body }) => [name, body]),
    ));
  }

  /** What a reference gives in content or in an attribute (XML 1.0, 4.4 and 3.3.3). */
  private expansion(name: string, use: Use, depth: number): string {
    return remember(this.texts, `${use.inAttribute} ${name}`, () => {
      const text = this.replacement(name, use, depth);
      if (text.includes('<')) this.refuse(use, 'holds markup', 'Write its elements in the literal itself.');
      const spaced = use.inAttribute ? text.replace(/[\t\n\r]/g, ' ') : text;
      return this.substitute(spaced, /&[^&;]*;?/g, use, (reference) => {
        const inner = reference.slice(1, -1);
        if (!reference.endsWith(';')) this.refuse(use, 'is not well formed', 'Mend it in the DTD.');
        return referencedText(inner) ?? this.expansion(inner, use, depth + 1);
      });
    });
  }

  /** An entity's value, with character references and parameter entities replaced (XML 1.0, 4.5). */
  private replacement(name: string, use: Use, depth: number): string {
    if (depth > MOST_NESTED)
      fail('limit', use.where, `The entity &${use.name}; nests too deeply, or refers to itself.`);
    const body = this.bodies.get(name) ?? this.unknown(name, use);
    if (!/^["']/.test(body)) this.refuse(use, 'needs an external file', 'Write the text itself.');
    return this.inValue(body.slice(1, -1), use, depth);
  }

  private inValue(value: string, use: Use, depth: number): string {
    return this.substitute(value, /&#\w+;|%[^%;\s]+;/g, use, (reference) => {
      const name = reference.slice(0, -1);
      if (name.startsWith('&')) return referencedText(name.slice(1)) ?? reference;
      return remember(this.texts, name, () =>
        this.inValue(this.replacement(name, use, depth + 1), use, depth + 1),
      );
    });
  }

  /** Replaces as `String.replace` does, but stops before the text outgrows the limit. */
  private substitute(text: string, pattern: RegExp, use: Use, by: (reference: string) => string): string {
    let length = text.length;
    return text.replace(pattern, (reference) => {
      const part = by(reference);
      this.allow((length += part.length - reference.length), use);
      return part;
    });
  }

  private allow(length: number, { where }: Use): void {
    if (length <= LIMITS.policyBytes) return;
    const message = `The entities in literals expand to over ${megabytes(LIMITS.policyBytes)}.`;
    fail('limit', where, message, 'Pass long text as a parameter.');
  }

  private unknown(name: string, use: Use): never {
    if (name !== use.name) this.refuse(use, 'refers to one that is not declared', 'Mend it in the DTD.');
    const general = [...this.bodies.keys()].filter((each) => !each.startsWith('%'));
    const hint =
      didYouMean(name.slice(0, LONGEST_COMPARED), ['amp', 'lt', 'gt', 'quot', 'apos', ...general]) ??
      'Write &amp; for an ampersand, and other characters as themselves or as &#8212;.';
    return fail(
      'bad-literal',
      use.where,
      `The ${this.dtd ? 'DTD' : 'schema'} declares no entity &${name};.`,
      hint,
    );
  }

  private refuse({ name, where }: Use, why: string, hint: string): never {
    return fail('bad-literal', where, `A literal can't use the entity &${name};, which ${why}.`, hint);
  }
}
