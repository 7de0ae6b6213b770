/** Gathers and prints every private declaration that some expressions need, and no other. */
import { closure, present } from '../base/collections.js';
import { LIMITS } from '../base/limits.js';
import type { Policy } from '../policy/model.js';
import { editsText } from '../policy/rules.js';
import type { Toolkit } from '../rewrite/toolkit.js';
import { strings } from '../xquery/build.js';
import { docComment, stringLiteral } from '../xquery/escape.js';
import { type Dialect, Printer } from '../xquery/print.js';
import { type Expr, type Helper, helpersOf, partsOf, type Variable } from '../xquery/tree.js';
import { library, referencesIn, type Target } from './library.js';
import { nameHelpers } from './names.js';
import { declareTable } from './tables/rows.js';
import { provideForValidity, tablesOf } from './tables/tables.js';

export interface LinkOptions extends Pick<Dialect, 'prefix' | 'sortsByCall'> {
  target: Target;
  /** Declarations to use instead of the library's own, by name. */
  replacements?: ReadonlyMap<string, string>;
  /** Functions of the engine to call instead of the library's, by name. */
  natives?: ReadonlyMap<string, string>;
  /** Leave the types off generated functions. fontoxpath spends five times a call's own cost on them. */
  untyped?: boolean;
}

export const parameterList = (parameters: Variable[]): string =>
  parameters.map(({ name, type }) => `$${name} as ${type}`).join(', ');

const emptied = (declaration: string): string =>
  `${docComment(['The schema has no use for this.'])}\n${declaration.slice(declaration.indexOf('declare ')).replace(/ \{\n[^]*/, ' {\n  ()\n};')}`;

function libraryCalls(expr: Expr, sortsByCall: boolean): string[] {
  const sorts = expr.kind === 'path' ? !expr.inOrder : sortsByCall && expr.kind === 'union';
  const own = expr.kind === 'call' && expr.name.startsWith('_') ? [expr.name] : sorts ? ['_ordered'] : [];
  return [...own, ...partsOf(expr).flatMap((part) => libraryCalls(part, sortsByCall))];
}

export class Linker {
  readonly printer: Printer;
  readonly helpers: Helper[];
  private readonly names: Map<Helper, string>;
  private readonly library: Map<string, string>;
  private readonly needed: Set<string>;
  private readonly policy: Policy;

  constructor(
    private readonly kit: Toolkit,
    roots: Expr[],
    private readonly options: LinkOptions,
  ) {
    this.policy = kit.policy;
    const { schema } = this.policy;
    this.library = new Map([
      ...library(options.target, schema.grammar.dtd ? 'dtd' : 'typed'),
      ...(options.replacements ?? []),
    ]);
    provideForValidity(kit);
    const { provided } = kit;
    const callsIn = (exprs: Expr[]): string[] =>
      [...exprs, ...helpersOf(exprs).map(({ body }) => body)].flatMap((body) =>
        libraryCalls(body, options.sortsByCall ?? false),
      );
    const reached = (): Set<string> =>
      closure(callsIn(roots), (name) => {
        const own = provided.get(name);
        return own ? callsIn([own()]) : referencesIn(this.library.get(name) ?? '');
      });
    // Only code that validates is worth the making of tables.
    if (reached().has('_look-up'))
      for (const name of tablesOf(schema).idle.filter((each) => this.library.has(each)))
        this.library.set(name, emptied(present(this.library.get(name))));
    this.needed = reached();

    const wanted = [...provided].flatMap(([name, make]) =>
      this.needed.has(name) ? [[name, make()] as const] : [],
    );
    this.helpers = helpersOf([...roots, ...wanted.map(([, call]) => call)]);
    const fixed = new Map(
      wanted.flatMap(([name, call]) => (call.kind === 'helper' ? [[call.helper, name] as const] : [])),
    );
    const others = this.helpers.filter((helper) => !fixed.has(helper));
    const taken = [...this.library.keys()].filter((name) => this.needed.has(name));
    this.names = new Map([...fixed, ...nameHelpers(others, [...taken, ...fixed.values()])]);
    const dialect: Dialect = { ...options, language: 'xquery', namespaces: this.policy.schema.namespaces };
    this.printer = new Printer(
      dialect,
      (helper, items) => `${options.prefix}:${present(this.names.get(helper))}(${items})`,
    );
  }

  /** The functions made from the policy. They still need formatting. */
  generated(): string[] {
    return this.helpers.map((helper) => {
      const { summary, roles, quotes, parameters, captured, returns, body } = helper;
      const users =
        roles.size > 0 && roles.size < this.policy.roles.length ? [`For ${[...roles].join(', ')}.`] : [];
      const comment = docComment([summary, ...users, ...(quotes.size > 0 ? ['', ...quotes] : [])]);
      const all = [...parameters, ...captured];
      const { prefix, untyped } = this.options;
      const signature = untyped
        ? `(${all.map(({ name }) => `$${name}`).join(', ')})`
        : `(${parameterList(all)})${returns ? ` as ${returns}` : ''}`;
      return `${comment}\ndeclare %private ${returns ? '' : '%updating '}function ${prefix}:${this.names.get(helper)}${signature} { ${this.printer.print(body)} };`;
    });
  }

  /** The library's functions. They are formatted already. */
  fixed(): string[] {
    const declarations = [...this.library].filter(
      ([name]) => this.needed.has(name) && !this.options.natives?.has(name),
    );
    const { prefix, natives } = this.options;
    return declarations.map(([, text]) =>
      text
        .replace(/guard:(_[\w-]+)/g, (whole, name: string) => natives?.get(name) ?? whole)
        .replaceAll('guard:_', `${prefix}:_`),
    );
  }

  /** The policy's settings. Ask only after all expressions are built. */
  settings(): string[] {
    const settings = [
      ['_roots', 'xs:string+', this.printer.print(strings(this.policy.schema.roots))],
      ['_edits-text', 'xs:boolean', `${editsText(this.policy)}()`],
      ['_most-saved-nodes', 'xs:integer', String(LIMITS.savedNodes)],
      ['_most-saved-depth', 'xs:integer', String(LIMITS.savedDepth)],
      ['_on-deny', 'xs:string', stringLiteral(this.policy.onDeny)],
      ['_needs-document', 'xs:boolean', `${this.kit.needsDocumentNode}()`],
    ];
    return settings
      .filter(([name]) => this.needed.has(`$${name}`))
      .map(
        ([name, type, value]) =>
          `declare %private variable $${this.options.prefix}:${name} as ${type} := ${value};`,
      );
  }

  tables(): string[] {
    const variables = this.needed.has('_look-up') ? tablesOf(this.policy.schema).variables : [];
    return [...variables]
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
