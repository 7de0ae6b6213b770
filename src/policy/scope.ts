/** Looks up the names that a policy or a request uses. */
import type { Report } from '../base/diagnostic.js';
import { displayPath } from '../base/files.js';
import { didYouMean } from '../base/suggest.js';
import { splitName } from '../base/xml.js';
import type { Bindings } from '../schema/names.js';
import type { Name } from '../schema/names.js';
import { type Schema, WILD, WILD_ATTRIBUTE } from '../schema/schema.js';
import type { Word } from '../syntax/ast.js';

export class Scope {
  /** Every name that the policy requires, by key. */
  readonly mentioned = new Map<string, Name>();
  /** What the schema declares, by key and by its own spelling. Attributes are spelled with `@`. */
  private readonly keys = new Set<string>();
  private readonly spellings = new Map<string, Name>();

  constructor(
    private readonly schema: Schema,
    private readonly declared: Bindings,
  ) {
    for (const { key, attributes } of schema.types.values())
      for (const each of [key, ...attributes.keys()]) this.keys.add(each);
    for (const key of [WILD, WILD_ATTRIBUTE]) this.keys.delete(key);
    // A name in no namespace is spelled like one in the default namespace, and gives way to it.
    for (const key of this.keys) {
      const name = schema.grammar.nameOf(key);
      if (name.uri !== '' || !this.spellings.has(schema.spell(key)))
        this.spellings.set(schema.spell(key), name);
    }
  }

  /** @param local the `xmlns` declarations of a literal that the name stands in */
  resolve({ text, span }: Word, attribute: boolean, report: Report, local?: Bindings): Name {
    const { prefix } = splitName(text);
    // Where the policy is silent on a prefix, a name means what it means in the schema.
    const uri =
      attribute && prefix === ''
        ? ''
        : (local?.get(prefix) ??
          this.declared.get(prefix) ??
          this.spellings.get(attribute ? `@${text}` : text)?.uri ??
          this.schema.grammar.bindings.get(prefix) ??
          (prefix === '' ? '' : undefined));
    if (uri === undefined) {
      const hint = `Add namespace ${prefix} = "URI" to the policy.`;
      report.add('unbound-prefix', span, `The prefix ${prefix} is not bound to a namespace.`, hint);
    }
    return this.schema.namespaces.name(uri ?? UNBOUND, text, attribute);
  }

  /** Resolves a name that the schema must declare. */
  require(word: Word, attribute: boolean, report: Report, local?: Bindings): Name {
    const name = this.resolve(word, attribute, report, local);
    this.mentioned.set(name.key, name);
    if (this.keys.has(name.key) || name.uri === UNBOUND) return name;
    const typed = attribute ? `@${word.text}` : word.text;
    const twin = this.spellings.get(typed);
    const hint = twin
      ? `The schema's ${typed} is in the namespace "${twin.uri}", and this one in "${name.uri}".`
      : (didYouMean(typed, this.spellings.keys()) ?? 'Use a name that the schema declares.');
    const kind = attribute ? 'attribute' : 'element';
    const message = `${displayPath(this.schema.grammar.file)} declares no ${kind} ${word.text}`;
    if (this.schema.isWild(name.key))
      report.add('undeclared-name', word.span, `${message}, so only a wildcard can let one in.`, hint);
    else report.add(`unknown-${kind}`, word.span, `${message}.`, hint);
    return name;
  }

  /** Whether a valid document can have this name, by a declaration or a wildcard. */
  isDeclared(key: string): boolean {
    return this.keys.has(key) || this.schema.isWild(key);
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
