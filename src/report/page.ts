/** One self-contained HTML page about a policy, for a reviewer. It has no scripts. */
import path from 'node:path';
import type { OnProgress } from '../analysis/tasks.js';
import { tracerFor } from '../author/conditions.js';
import { groupBy, present } from '../base/collections.js';
import { fail, PolcError } from '../base/diagnostic.js';
import type { Params, Policy, Role } from '../policy/model.js';
import type { LoadedDocument } from '../runtime/document.js';
import { elementsFrom } from '../runtime/node.js';
import { drawGraph } from './graph.js';
import { type Html, markup } from './html.js';
import { COLUMNS, columnsOf, type Rights, rightsByType } from './rights.js';
import { listSources } from './sources.js';
import { STYLE } from './style.js';
import { MarkedTree, MOST_ELEMENTS } from './tree.js';

export interface ReportOptions {
  roles: Role[];
  document?: LoadedDocument;
  params?: Params;
  /** Hears why a role's tree is missing. */
  onGap(message: string): void;
  onProgress?: OnProgress;
}

const NAMES_IN_VIEW = 30;

const titleOf = ({ name }: Role): string => (name === undefined ? 'Every caller' : `Role ${name}`);

/** Types with the same rights share a row, so that the table of a large DTD stays short. */
function table(policy: Policy, rights: Map<string, Rights>): Html {
  const groups = [
    ...groupBy(rights, ([key, own]) => `${key.startsWith('@')} ${Object.values(own).join()}`).values(),
  ];
  const columns = columnsOf(policy);
  const rows = groups.map((group) => {
    const names = group.map(([key]) => markup`<code>${policy.scope.spell(key)}</code> `);
    const more = names.slice(NAMES_IN_VIEW);
    const cells = columns
      .map((column) => present(group[0])[1][column])
      .map((extent) => markup`<td class="${extent}">${extent}</td>`);
    const rest = more.length > 0 && markup`<details><summary>${more.length} more</summary>${more}</details>`;
    return markup`<tr><td>${names.slice(0, NAMES_IN_VIEW)}${rest}</td>${cells}</tr>`;
  });
  return markup`<table><tr><th>types</th>${columns.map((column) => markup`<th>${COLUMNS[column]}</th>`)}</tr>${rows}</table>`;
}

async function documentPart(
  policy: Policy,
  role: Role,
  options: ReportOptions,
  onDrawn: (count: number) => void,
): Promise<Html | undefined> {
  const { document, params } = options;
  if (!document) return undefined;
  const heading = markup`<h3>In ${path.basename(document.source.name)}</h3>`;
  try {
    const tracer = await tracerFor(policy, { role: role.name, params });
    const [root] = document.tree.elements;
    if (root && !policy.schema.roots.includes(tracer.keyOf(root))) {
      fail('polc:document', undefined, 'The root element is not the one that the policy names.');
    }
    const given = Object.entries(params ?? {}).map(
      ([name, values]) => `$${name} = ${[values].flat().join(', ')}. `,
    );
    return markup`${heading}<p class="note">${given}Each mark links to the statement that decides it. An edit must also leave the document valid.</p>${new MarkedTree(policy, tracer, onDrawn).draw(document.tree)}`;
  } catch (error) {
    if (!(error instanceof PolcError) || error.code !== 'polc:context') throw error;
    options.onGap(`${titleOf(role)} has no tree. ${error.message}`);
    return markup`${heading}<p class="note">Not shown. ${error.message}</p>`;
  }
}

export async function renderReport(policy: Policy, options: ReportOptions): Promise<string> {
  const { source, schema } = policy;
  const sections: Html[] = [];
  const elements = options.document ? [...elementsFrom(options.document.tree)].length : 0;
  const steps = 1 + Math.min(elements, MOST_ELEMENTS);
  for (const [i, role] of options.roles.entries()) {
    const show = (done: number): void => options.onProgress?.(i * steps + done, options.roles.length * steps);
    show(0);
    const rights = rightsByType(policy, role);
    const tree = await documentPart(policy, role, options, show);
    sections.push(
      markup`<section id="role-${i}"><h2>${titleOf(role)}</h2>${drawGraph(policy, role, rights)}<h3>Rights by type</h3>${table(policy, rights)}${tree}</section>\n`,
    );
  }
  const name = path.basename(source.name);
  return markup`<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${name}</title><style>${STYLE}</style></head><body>
<svg width="0" height="0" style="position: absolute" aria-hidden="true"><marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto"><path d="M0 0L8 4L0 8z" fill="#8a94a3"/></marker></svg>
<h1>${name}</h1>
<p class="note">Over ${path.basename(schema.grammar.file)}, with the root ${schema.roots.map((key) => policy.scope.spell(key)).join(' or ')}. on-deny = ${policy.onDeny}, subtrees = ${policy.subtrees}.
"Sometimes" means that it depends on a condition or on the place. An update counts only on visible nodes, and where the DTD could allow it.</p>
<nav>${options.roles.map((role, i) => markup`<a href="#role-${i}">${titleOf(role)}</a>`)}<a href="#policy">The policy</a>
<span class="mark visible">read only</span><span class="mark editable">editable</span><span class="mark hidden">always hidden</span><span class="mark partly">sometimes hidden</span></nav>
${sections}<h2 id="policy">The policy</h2>${listSources(policy)}</body></html>
`.text;
}
