/** Reads a user's document. The policy's DTD stands in for its external subset. */
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import type { ErrorDetail } from 'libxml2-wasm';
import { type Diagnostic, diagnostic, fail, type Where } from '../base/diagnostic.js';
import { decode, type Decoded, XML_DECLARATION } from '../base/encoding.js';
import { isInside, keepPart, readBytes } from '../base/files.js';
import { LIMITS, megabytes } from '../base/limits.js';
import { Source } from '../base/source.js';
import { isBlank, normalizeLineEnds } from '../base/xml.js';
import { declarationsOf, dtdTicket } from '../schema/dtd/declarations.js';
import type { Dtd } from '../schema/dtd/dtd.js';
import { EntityLoader, HEADROOM, type Reference } from '../schema/dtd/entity-loader.js';
import { asUtf8 } from '../schema/libxml2-input.js';
import type { Resolved } from '../schema/resolver.js';
import type { Schema } from '../schema/schema.js';
import { buildTree } from './build-tree.js';
import { DocumentType } from './document-type.js';
import { type Markup, markupAt } from './markup.js';
import type { Extent, XmlNode } from './node.js';
import { Subset } from './subset.js';
import { noteValuePrefixes } from './value-prefixes.js';

export interface LoadedDocument {
  source: Source;
  bytes: Buffer;
  decoded: Decoded;
  tree: XmlNode;
  warnings: Diagnostic[];
  /** The declarations that hold for this document. */
  type: DocumentType;
  /** Absent unless the document has an internal subset. */
  subset?: Subset;
  /** What each entity that the content refers to expands to: its text, cut wherever another node stands. */
  expansions: Map<string, string[]>;
  /** The entities that nothing declares. */
  undeclared: Set<string>;
}

const ENTITY_REFERENCE = /&(?!(?:lt|gt|amp|quot|apos);)([^#&;<\s?]+);/g;
const STANDALONE = /^<\?xml\s[^>]*?standalone\s*=\s*["']yes["']/;
const DOCTYPE =
  /^<!DOCTYPE\s+([^\s[>]+)((?:\s+(?:SYSTEM|PUBLIC)(?:\s+(?:"[^"]*"|'[^']*'))+)?)(\s*)(?:\[([^]*)\](\s*))?>$/;

interface Outline {
  /** The text before the DOCTYPE or its place, the DOCTYPE, and the rest with its entity references marked. */
  parts: [string, string, string];
  extents: Extent[];
  /** Whether it may refer to an entity that XML does not predefine. */
  hasReferences: boolean;
}

/** Finds where elements are written, and marks entity references so that their expansions can be told apart. */
function outline({ name, text }: Source, marker: string): Outline {
  const extents: Extent[] = [];
  const open: Extent[] = [];
  const body: string[] = [];
  let doctype: Pick<Markup, 'start' | 'end'> | undefined;
  let copied = 0;
  const hasReferences = text.search(ENTITY_REFERENCE) >= 0;
  for (let at = 0; at < text.length;) {
    const { kind, start, end } = markupAt(text, at);
    at = end;
    if (!doctype && (kind === 'doctype' || kind === 'start' || kind === 'empty')) {
      doctype = { start, end: (copied = kind === 'doctype' ? end : start) };
    }
    if (kind === 'start' || kind === 'empty') {
      const extent = { start, contentStart: end, contentEnd: end, end };
      if (extents.push(extent) > LIMITS.documentNodes)
        fail('limit', { file: name }, `The document has more than ${LIMITS.documentNodes} nodes.`);
      if (kind === 'start') open.push(extent);
    } else if (kind === 'end') {
      const extent = open.pop();
      if (extent) {
        extent.contentEnd = start;
        extent.end = end;
      }
    } else if (kind === 'text' && doctype && hasReferences && text.slice(start, end).includes('&')) {
      body.push(
        text.slice(copied, start),
        text.slice(start, end).replace(ENTITY_REFERENCE, `<?${marker} $1?>$&<?${marker}?>`),
      );
      copied = end;
    }
  }
  const { start = 0, end = 0 } = doctype ?? {};
  return {
    parts: [text.slice(0, start), text.slice(start, end), body.join('') + text.slice(copied)],
    extents,
    hasReferences,
  };
}

/** A document may come from anyone, so its own entities can't reach files outside its folder. */
function confine(file: string, dtd: Dtd): (found: Resolved, reference: Reference) => void {
  const real = (each: string): string => (fs.existsSync(each) ? fs.realpathSync(each) : path.resolve(each));
  const folder = path.dirname(path.resolve(file));
  return ({ file: wanted, byCatalog }, { name, base, systemId, where }) => {
    const trusted =
      byCatalog || dtd.files.includes(wanted) || (name !== undefined && dtd.files.includes(base));
    if (trusted || (fs.existsSync(wanted) ? isInside(real(folder), real(wanted)) : isInside(folder, wanted)))
      return;
    const message = `The entity ${name ?? systemId} lies outside the document's folder.`;
    fail(
      'external-entity',
      where,
      message,
      'Move its file beside the document or below, or map it with --catalog.',
    );
  };
}

/** Under another schema, a document has no declarations but its own. */
function dtdOf({ grammar, resolver }: Schema): Dtd {
  if (grammar.dtd) return grammar.dtd.source;
  const file = keepPart(grammar.file, 'DTD', Buffer.from(' '));
  return { file, files: [file], elements: [], resolver };
}

export function parseDocument(bytes: Buffer, file: string, schema: Schema): LoadedDocument {
  const dtd = dtdOf(schema);
  const decoded = decode(bytes, file, XML_DECLARATION);
  const source = new Source(file, decoded.text);
  const marker = `polc-${randomBytes(4).toString('hex')}`;
  const { parts, extents, hasReferences } = outline(source, marker);
  const rules = { code: 'bad-document', what: 'the document', limit: LIMITS.documentBytes } as const;
  const loader = new EntityLoader(dtd.resolver, { ...rules, admit: confine(file, dtd) });

  const doctype = parts[1] === '' ? [] : DOCTYPE.exec(parts[1]);
  if (!doctype)
    fail('bad-document', source.span(parts[0].length), 'The DOCTYPE is malformed.', 'Mend or remove it.');
  const [, root = 'document', externalId = '', space = '', subset = '', trailing = ''] = doctype;
  // Reading a large DTD again takes longer than reading the document.
  const isPlain = isBlank(subset) && !hasReferences;
  const ticket =
    isPlain && dtd.essence !== undefined ? loader.ticketFor(dtd.essence) : dtdTicket(loader, dtd);
  const lineBreaks = (text: string): string => normalizeLineEnds(text).replace(/[^\n]/g, '');
  const lead = lineBreaks(parts[0] + parts[1].slice(0, parts[1].indexOf(root)) + externalId + space);
  // The line breaks before the subset keep its declarations on their lines for messages.
  const prepared = loader.prepare(lead + subset, path.resolve(file)).slice(lead.length);
  const undeclared = new Set<string>();
  const assemble = (): string => {
    const declarations = [...undeclared].map((name) => `<!ENTITY ${name} "">`).join('');
    const head = `<!DOCTYPE ${root} SYSTEM "${ticket}" ${lead.slice(lineBreaks(parts[0]).length)}`;
    return `${asUtf8(parts[0])}${head}[${HEADROOM}${prepared}${declarations}]${trailing}>${parts[2]}`;
  };
  // XML lets a document with an external subset use entities that a parser has not seen declared.
  const mend = (problems: ErrorDetail[]): string | undefined => {
    const names = problems.map(({ message }) => /^Entity '(.*)' not defined/.exec(message)?.[1] ?? '');
    if (
      externalId === '' ||
      names.some((name) => name === '' || undeclared.has(name)) ||
      undeclared.size > 1000
    )
      return undefined;
    for (const name of names) undeclared.add(name);
    return names.length > 0 ? assemble() : undefined;
  };
  const whereOf = ({ line, col }: ErrorDetail): Where => ({
    file,
    line,
    ...(/&|<!DOCTYPE/.test(source.line(line)) ? {} : { column: col }),
  });
  const expanded = loader.expand(assemble(), whereOf, mend);
  if (expanded.length > 2 * LIMITS.documentBytes) {
    fail('limit', { file }, `With its entities, the document is over ${megabytes(LIMITS.documentBytes)}.`);
  }
  const note = 'The document refers to entities that are not declared. They count as empty text.';
  const warnings =
    undeclared.size > 0
      ? [diagnostic('undeclared-entity', { file }, note, 'xmllint --noout --loaddtd lists them.')]
      : [];
  const read = (declarations: string): DocumentType =>
    new DocumentType(schema, {
      root,
      external: externalId !== '',
      standalone: STANDALONE.test(parts[0]),
      subset: declarations,
      declarations: isBlank(declarations) ? undefined : declarationsOf(loader, dtd, declarations),
    });
  const type = read(prepared);
  const line = lead.length + 1;
  const own = isBlank(subset) ? undefined : new Subset(dtd, type, { source, text: prepared, line, read });
  const expansions = new Map<string, string[]>();
  const tree = buildTree(expanded, { file, extents, marker, expansions, defaults: own?.addedDefaults });
  own?.checkReading(tree);
  noteValuePrefixes(tree, schema);
  return { source, bytes, decoded, tree, warnings, type, subset: own, expansions, undeclared };
}

export function loadDocument(file: string, schema: Schema, where?: Where): LoadedDocument {
  return parseDocument(readBytes(file, 'the document', LIMITS.documentBytes, where), file, schema);
}
