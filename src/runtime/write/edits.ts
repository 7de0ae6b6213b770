/** A pending update list, gathered by the node that each update is aimed at. */
import { present, remember } from '../../base/collections.js';
import type { PendingUpdate, QualifiedName } from '../engine.js';
import { ATTRIBUTE, DOCUMENT, ELEMENT, TEXT, type XmlNode } from '../node.js';

export interface Edit {
  /** What takes the node's place; nothing, if it is deleted. */
  instead?: XmlNode[];
  before?: XmlNode[];
  after?: XmlNode[];
  first?: XmlNode[];
  into?: XmlNode[];
  last?: XmlNode[];
  attributes?: XmlNode[];
  value?: string;
  name?: QualifiedName;
}

const INSERTS = new Map<string, 'before' | 'after' | 'first' | 'into' | 'last' | 'attributes'>([
  ['insertBefore', 'before'],
  ['insertAfter', 'after'],
  ['insertIntoAsFirst', 'first'],
  ['insertInto', 'into'],
  ['insertIntoAsLast', 'last'],
  ['insertAttributes', 'attributes'],
]);

const UNTOUCHED: Edit = {};

export class Edits {
  private readonly byTarget = new Map<XmlNode, Edit>();
  private readonly changed = new Set<XmlNode>();

  constructor(updates: PendingUpdate[]) {
    for (const update of updates) this.add(update);
  }

  of(node: XmlNode): Edit {
    return this.byTarget.get(node) ?? UNTOUCHED;
  }

  /** Whether something changes in an element's tags or between them. */
  reaches(element: XmlNode): boolean {
    return this.changed.has(element);
  }

  private add(update: PendingUpdate): void {
    const { type, target, content = [], 'string-value': value } = update;
    if (value === target.value) return;
    const edit = remember(this.byTarget, target, (): Edit => ({}));
    const position = INSERTS.get(type);
    if (position) for (const node of content) (edit[position] ??= []).push(node);
    else if (type === 'delete') edit.instead ??= [];
    else if (type === 'replaceNode') edit.instead = update.replacement ?? [];
    else if (type === 'replaceElementContent') edit.value = update.text?.value ?? '';
    else if (type === 'rename' && target.nodeType === ELEMENT) edit.name = present(update.newName);
    else if (value !== undefined && [ATTRIBUTE, TEXT].includes(target.nodeType)) edit.value = value;
    else throw new Error(`an update of type ${type} can't be written`);

    const isOutside =
      target.nodeType !== ELEMENT || ['delete', 'replaceNode', 'insertBefore', 'insertAfter'].includes(type);
    let node = isOutside ? target.parent : target;
    if (!node || node.nodeType === DOCUMENT) throw new Error('an update lies outside the root element');
    for (; node && !this.changed.has(node); node = node.parent) this.changed.add(node);
  }
}
