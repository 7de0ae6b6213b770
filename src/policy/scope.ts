/** Looks up the names that a policy or a request uses. */
import type { Report } from '../base/diagnostic.js';
import { displayPath } from '../base/files.js';
import { didYouMean } from '../base/suggest.js';
import { splitName } from '../base/xml.js';
import type { Bindings } from '../schema/dtd/bindings.js';
import type { Name } from '../schema/names.js';
import type { Schema } from '../schema/schema.js';
import type { Word } from '../syntax/ast.js';

export class Scope {
  /** What the DTD declares, by key and by its own spelling. Attributes are spelled with `@`. */
  private readonly keys = new Set<string>();
  private readonly spellings = new Map<string, Name>();

  constructor(
    private readonly schema: Schema,
    private readonly declared: Bindings,
  ) {
    for (const type of schema.types.values()) {
      for (const name of [type, ...type.attributes.values()]) {
        this.keys.add(name.key);
        this.spellings.set(name === type ? name.lexical : `@${name.lexical}`, name);
      }
    }
  }

  /** @param local the `xmlns` declarations of a literal that the name stands in */
  resolve({ text, span }: Word, attribute: boolean, report: Report, local?: Bindings): Name {
    const { prefix } = splitName(text);
    // Where the policy is silent on a prefix, a name means what it means in the DTD.
    const uri =
      attribute && prefix === ''
        ? ''
        : (local?.get(prefix) ??
          this.declared.get(prefix) ??
          this.spellings.get(attribute ? `@${text}` : text)?.uri ??
          this.schema.bindings.get(prefix) ??
          (prefix === '' ? '' : undefined));
    if (uri === undefined) {
      const hint = `Add namespace ${prefix} = "URI" to the policy.`;
      report.add('unbound-prefix', span, `The prefix ${prefix} is not bound to a namespace.`, hint);
    }
    return this.schema.namespaces.name(uri ?? UNBOUND, text, attribute);
  }

  /** Resolves a name that the DTD must declare. */
  require(word: Word, attribute: boolean, report: Report, local?: Bindings): Name {
    const name = this.resolve(word, attribute, report, local);
    if (this.keys.has(name.key) || name.uri === UNBOUND) return name;
    const typed = attribute ? `@${word.text}` : word.text;
    const twin = this.spellings.get(typed);
    const hint = twin
      ? `The DTD's ${typed} is in the namespace "${twin.uri}", and this one in "${name.uri}".`
      : (didYouMean(typed, this.spellings.keys()) ?? 'Use a name that the DTD declares.');
    const kind = attribute ? 'attribute' : 'element';
    report.add(
      `unknown-${kind}`,
      word.span,
      `${displayPath(this.schema.dtd.file)} declares no ${kind} ${word.text}.`,
      hint,
    );
    return name;
  }

  isDeclared(key: string): boolean {
    return this.keys.has(key);
  }

  /** A key as a policy or a request would write it. */
  spell(key: string): string {
    const lexical = this.schema.spell(key);
    const uri = this.spellings.get(lexical)?.uri;
    const { prefix, local } = splitName(lexical.replace('@', ''));
    if (uri === undefined || (this.declared.get(prefix) ?? uri) === uri || lexical === `@${local}`)
      return lexical;
    const other = [...this.declared].find(([, each]) => each === uri)?.[0];
    return other ? `${key.startsWith('@') ? '@' : ''}${other}:${local}` : lexical;
  }
}

const UNBOUND = ' ';
