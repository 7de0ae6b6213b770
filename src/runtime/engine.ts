/** The embedded engine: runs generated XQuery on fontoxpath. */
import type { UpdatingOptions } from 'fontoxpath';
import { GUARD_CODES } from '../base/codes.js';
import { fail } from '../base/diagnostic.js';
import { escapeCharacter } from '../base/xml.js';
import { documentWriter, domFacade, nodesFactory } from './adapter.js';
import loaded from './fontoxpath.cjs';
import { startQuery, withoutStandIn } from './host.js';
import type { XmlNode } from './node.js';

const { fontoxpath } = loaded;

export interface QualifiedName {
  namespaceURI: string | null;
  prefix: string;
  localName: string;
}

/** One entry of a pending update list. */
export interface PendingUpdate {
  type: string;
  target: XmlNode;
  content?: XmlNode[];
  replacement?: XmlNode[];
  text?: XmlNode;
  'string-value'?: string;
  newName?: QualifiedName;
}

export interface UpdateResult {
  updates: PendingUpdate[];
  /** How many visible targets the policy permitted, and how many it denied. */
  changed: number;
  denied: number;
}

export interface RunOptions {
  variables?: Record<string, unknown>;
  /** The namespace of a registered module, to be imported as `guard`. */
  module?: string;
}

const REFUSAL = new RegExp(`^(${GUARD_CODES.join('|')}): (.*)`);

function translate(error: unknown): never {
  const { message } = error as Error;
  const [, code, text = ''] = REFUSAL.exec(message) ?? [];
  const known = GUARD_CODES.find((each) => each === code);
  if (known) fail(`polc:${known}`, undefined, text);
  if (message.includes('Maximum call stack')) {
    fail('limit', undefined, 'The document or the path nests too deeply for the embedded engine.');
  }
  throw error;
}

/** A namespace's URI, in which fontoxpath reads no references; any other string; or a comment. */
const QUOTED = /((?:namespace \S+ = |xmlns\S*?=)"[^"]*")|"[^"]*"|\(:[^]*?:\)/g;

/**
 * fontoxpath's parser is quadratic on a string that V8 holds at two bytes a character, as it does any with a
 * character past U+00FF, or that was joined from one such. References, and going through bytes, avoid that.
 */
function compact(text: string): string {
  const narrow = (part: string, uri?: string): string => uri ?? part.replace(/[^\0-\xFF]/gu, escapeCharacter);
  return Buffer.from(/[^\0-\xFF]/.test(text) ? text.replace(QUOTED, narrow) : text).toString();
}

function optionsFor({ module }: RunOptions): UpdatingOptions {
  return {
    moduleImports: module === undefined ? {} : { guard: module },
    // An unprefixed name is in no namespace, whatever the context node's default is.
    namespaceResolver: () => null,
    nodesFactory,
    documentWriter,
  };
}

/** Nodes come back as nodes, and other items as JavaScript values. */
export function evaluate<T = XmlNode>(query: string, context: XmlNode | null, options: RunOptions = {}): T[] {
  const type = fontoxpath.evaluateXPath.ALL_RESULTS_TYPE;
  startQuery();
  try {
    return fontoxpath.evaluateXPath(compact(query), context, domFacade, options.variables, type, {
      ...optionsFor(options),
      language: fontoxpath.evaluateXPath.XQUERY_3_1_LANGUAGE,
    }) as T[];
  } catch (error) {
    return translate(error);
  }
}

/** Works out what an updating query would change. The tree stays as it is. */
export function evaluateUpdate(
  query: string,
  context: XmlNode | null,
  options: RunOptions = {},
): UpdateResult {
  const state = startQuery();
  try {
    const result = fontoxpath.evaluateUpdatingExpressionSync(
      compact(query),
      context,
      domFacade,
      options.variables,
      optionsFor(options),
    );
    return {
      updates: (result.pendingUpdateList as PendingUpdate[]).map((update) => ({
        ...update,
        content: update.content?.map(withoutStandIn),
        replacement: update.replacement?.map(withoutStandIn),
      })),
      changed: state.permitted,
      denied: state.seen - state.permitted,
    };
  } catch (error) {
    return translate(error);
  }
}

/** Makes a library module available to later queries. A namespace can be registered only once. */
export function registerModule(text: string): void {
  fontoxpath.registerXQueryModule(compact(text));
  fontoxpath.finalizeModuleRegistration();
}
