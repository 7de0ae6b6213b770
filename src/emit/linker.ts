/** Gathers and prints every private declaration that some expressions need, and no other. */
import { closure, present } from '../base/collections.js';
import { LIMITS } from '../base/limits.js';
import type { Policy } from '../policy/model.js';
import type { Engine, Toolkit } from '../rewrite/toolkit.js';
import { strings } from '../xquery/build.js';
import { docComment, stringLiteral } from '../xquery/escape.js';
import { commaList, type Doc, enclosed, indent, NEW_LINE } from '../xquery/layout.js';
import { type Dialect, Printer } from '../xquery/print.js';
import { type Expr, type Helper, helpersOf, partsOf, type Variable } from '../xquery/tree.js';
import { featuresOf } from './features.js';
import { library, referencesIn, type Target, trimmed } from './library.js';
import { nameHelpers } from './names.js';
import { TARGET_RULES } from './target-rules.js';
import { declareTable, type Tables } from './tables/rows.js';
import { provideForValidity, tablesOf } from './tables/tables.js';

export interface LinkOptions extends Pick<Dialect, 'prefix' | 'sortsByCall'>, Engine {
  target: Target;
  /** Declarations to use instead of the library's own, by name. */
  replacements?: ReadonlyMap<string, string>;
  /** Functions of the engine to call instead of the library's, by name. */
  natives?: ReadonlyMap<string, string>;
  /** Leave the types off generated functions. fontoxpath spends five times a call's own cost on them. */
  untyped?: boolean;
}

/** @param start the declaration up to its name */
export function declareFunction(
  start: string,
  parameters: string[],
  returns: string | undefined,
  body: Doc,
): Doc {
  const signature = enclosed(`${start}(`, commaList(parameters), `)${returns ? ` as ${returns}` : ''} {`);
  return [signature, indent(NEW_LINE, body), NEW_LINE, '};'];
}

export const typed = ({ name, type }: Variable): string => `$${name} as ${type}`;

/** The natives of every engine. */
const STANDARD = new Map([['_distinct', 'distinct-values']]);

const TABLE_READERS = ['_entry', '_rows-of'];

const emptied = (declaration: string): string => declaration.replace(/ \{\n[^]*/, ' { () };');

function libraryCalls(expr: Expr, sortsByCall: boolean): string[] {
  const sorts = expr.kind === 'path' ? !expr.inOrder : sortsByCall && expr.kind === 'union';
  const own = expr.kind === 'call' && expr.name.startsWith('_') ? [expr.name] : sorts ? ['_ordered'] : [];
  return [...own, ...partsOf(expr).flatMap((part) => libraryCalls(part, sortsByCall))];
}

export class Linker {
  readonly printer: Printer;
  readonly helpers: Helper[];
  /** Calls of the generated functions that the library uses. */
  readonly provided: Expr[];
  private readonly schemaTables?: Tables;
  private readonly names: Map<Helper, string>;
  private readonly library: Map<string, string>;
  private readonly needed: Set<string>;
  private readonly policy: Policy;

  constructor(
    kit: Toolkit,
    roots: Expr[],
    private readonly options: LinkOptions,
  ) {
    this.policy = kit.policy;
    const sortsByCall = options.sortsByCall ?? TARGET_RULES[options.target].sortsByCall ?? false;
    const { schema } = this.policy;
    const declarations = new Map([
      ...library(options.target, schema.grammar.dtd ? 'dtd' : 'typed'),
      ...(options.replacements ?? []),
    ]);
    this.library = new Map(declarations);
    provideForValidity(kit);
    const { provided } = kit;
    const callsIn = (exprs: Expr[]): string[] =>
      [...exprs, ...helpersOf(exprs).map(({ body }) => body)].flatMap((body) =>
        libraryCalls(body, sortsByCall),
      );
    const reached = (ofTables: Record<string, boolean>, idle: string[] = []): Set<string> => {
      const features = { ...featuresOf(kit), ...ofTables };
      return closure([...callsIn(roots), ...(TARGET_RULES[options.target].needs ?? [])], (name) => {
        const [own, whole] = [provided.get(name), declarations.get(name)];
        if (own || whole === undefined) return own ? callsIn([own()]) : [];
        const text = idle.includes(name) ? emptied(whole) : trimmed(whole, features);
        this.library.set(name, text);
        return referencesIn(text);
      });
    };
    // The first pass makes the provided functions, and finds whether the tables are worth making.
    const first = reached({ sets: false });
    if ([...first].some((name) => TABLE_READERS.includes(name)))
      this.schemaTables = tablesOf(schema, first.has('$_attribute-lists'), kit.needs.types);
    this.needed = reached({ sets: false, ...this.schemaTables?.features }, this.schemaTables?.idle);

    const wanted = [...provided].flatMap(([name, make]) =>
      this.needed.has(name) ? [[name, make()] as const] : [],
    );
    this.provided = wanted.map(([, call]) => call);
    this.helpers = helpersOf([...roots, ...this.provided]);
    const fixed = new Map(
      wanted.flatMap(([name, call]) => (call.kind === 'helper' ? [[call.helper, name] as const] : [])),
    );
    const others = this.helpers.filter((helper) => !fixed.has(helper));
    const taken = [...this.library.keys()].filter((name) => this.needed.has(name));
    this.names = new Map([...fixed, ...nameHelpers(others, [...taken, ...fixed.values()])]);
    const dialect: Dialect = {
      ...options,
      sortsByCall,
      language: 'xquery',
      namespaces: this.policy.schema.namespaces,
    };
    this.printer = new Printer(dialect, (helper, items) =>
      enclosed(`${options.prefix}:${present(this.names.get(helper))}(`, items, ')'),
    );
  }

  /**
   * The functions made from the policy. They still need formatting.
   * @param describes false to give a comment only to those that apply rules
   */
  generated(helpers = this.helpers, describes = true): Doc[] {
    return helpers.map((helper) => {
      const { summary, roles, quotes, parameters, captured, returns, body } = helper;
      const users =
        roles.size > 0 && roles.size < this.policy.roles.length ? [`For ${[...roles].join(', ')}.`] : [];
      const comment = docComment([...quotes, [summary, ...users].join(' ')]);
      const all = [...parameters, ...captured];
      const { prefix, untyped } = this.options;
      const start = `declare %private function ${prefix}:${this.names.get(helper)}`;
      const names = all.map((each) => (untyped ? `$${each.name}` : typed(each)));
      const declaration = declareFunction(
        returns ? start : start.replace('function', '%updating function'),
        names,
        untyped ? undefined : returns,
        this.printer.layOut(body),
      );
      return describes || quotes.size > 0 ? [comment, NEW_LINE, declaration] : declaration;
    });
  }

  /** The library's functions. They are formatted already. */
  fixed(): string[] {
    const { prefix, natives = STANDARD } = this.options;
    const declarations = [...this.library].filter(([name]) => this.needed.has(name) && !natives.has(name));
    return declarations.map(([, text]) =>
      text
        .replace(/guard:(_[\w-]+)/g, (whole, name: string) => natives.get(name) ?? whole)
        .replaceAll('guard:_', `${prefix}:_`),
    );
  }

  settings(): string[] {
    const { roles, schema } = this.policy;
    const settings = [
      ['_roots', 'xs:string+', this.printer.print(strings(schema.roots))],
      ['_roles', 'xs:string+', this.printer.print(strings(roles.flatMap(({ name }) => name ?? [])))],
      ['_most-saved-nodes', 'xs:integer', String(LIMITS.savedNodes)],
      ['_most-saved-depth', 'xs:integer', String(LIMITS.savedDepth)],
    ];
    return settings
      .filter(([name]) => this.needed.has(`$${name}`))
      .map(
        ([name, type, value]) =>
          `declare %private variable $${this.options.prefix}:${name} as ${type} := ${value};`,
      );
  }

  tables(): string[] {
    return [...(this.schemaTables?.variables ?? [])]
      .filter(([name]) => this.needed.has(`$${name}`))
      .map(([name, table]) => declareTable(`${this.options.prefix}:${name}`, table));
  }

  /** The namespace declarations. Ask only after all expressions are printed. */
  namespaces(): string[] {
    const used = [...this.policy.schema.namespaces.prefixes].filter(([, prefix]) =>
      this.printer.usedPrefixes.has(prefix),
    );
    return used.map(([uri, prefix]) => `declare namespace ${prefix} = ${stringLiteral(uri)};`);
  }
}
