/** Where an element's children are written. The tree knows that only of elements; the rest is found on demand. */
import { present } from '../../base/collections.js';
import { normalizeLineEnds, referencedText } from '../../base/xml.js';
import type { LoadedDocument } from '../document.js';
import { markupAt } from '../markup.js';
import type { Extent, XmlNode } from '../node.js';
import { inEntity } from './refusals.js';

/** A part of a text node that is written in one way. */
export interface Stretch {
  kind: 'plain' | 'cdata' | 'reference';
  start: number;
  end: number;
  value: string;
  /** The entity that a reference names, unless it is a predefined one. */
  entity?: string;
  /** Whether the entity's expansion has other nodes before this text, and after it. */
  nodesBefore?: boolean;
  nodesAfter?: boolean;
}

export interface Place {
  start: number;
  end: number;
  /** Empty unless the node is text. */
  stretches: Stretch[];
  /** The entity that a node other than text comes from. */
  entity?: string;
}

export interface Places {
  /** One for each child. */
  children: Place[];
  /** Empty sections and expansions that are part of no text node. */
  strays: Stretch[];
}

export const isShared = ({ nodesBefore, nodesAfter }: Stretch): boolean => Boolean(nodesBefore || nodesAfter);

export function extentOf({ source }: LoadedDocument, { origin }: XmlNode): Extent {
  return typeof origin === 'string' ? inEntity(source.name, origin) : present(origin);
}

export function placesIn(document: LoadedDocument, element: XmlNode): Places {
  const { text } = document.source;
  const places: Places = { children: [], strays: [] };
  let run: Stretch[] = [];
  const endText = (): void => {
    if (run.length === 0) return;
    const value = run.map((each) => each.value).join('');
    if (value === '') for (const stray of run) places.strays.push(stray);
    else if (value !== element.children[places.children.length]?.value)
      throw new Error('a text is not where it was read');
    else places.children.push({ start: present(run[0]).start, end: present(run.at(-1)).end, stretches: run });
    run = [];
  };
  const addNode = (start: number, end: number, entity?: string): void => {
    endText();
    places.children.push({ start, end, stretches: [], entity });
  };
  const addEntity = (entity: string, start: number, end: number): void => {
    const texts = present(document.expansions.get(entity));
    texts.forEach((value, i) => {
      const [nodesBefore, nodesAfter] = [i > 0, i < texts.length - 1];
      if (nodesBefore) addNode(start, end, entity);
      if (value === '' && texts.length > 1) return;
      // Text at the edge of an expansion with markup takes up no room, so that the reference stays whole.
      const edge = nodesBefore === nodesAfter ? undefined : nodesBefore ? end : start;
      run.push({
        kind: 'reference',
        start: edge ?? start,
        end: edge ?? end,
        value,
        entity,
        nodesBefore,
        nodesAfter,
      });
    });
  };

  const { contentStart, contentEnd } = extentOf(document, element);
  for (let at = contentStart; at < contentEnd;) {
    const { kind, start, end } = markupAt(text, at);
    at = end;
    if (kind === 'text') {
      for (const { 0: raw, 1: name, index } of text.slice(start, end).matchAll(/&([^;]*);|[^&]+/g)) {
        const [from, to] = [start + index, start + index + raw.length];
        const value = name === undefined ? normalizeLineEnds(raw) : referencedText(name);
        if (value === undefined) addEntity(present(name), from, to);
        else run.push({ kind: name === undefined ? 'plain' : 'reference', start: from, end: to, value });
      }
    } else if (kind === 'cdata') {
      run.push({ kind, start, end, value: normalizeLineEnds(text.slice(start + 9, end - 3)) });
    } else {
      endText();
      if (kind === 'start') at = extentOf(document, present(element.children[places.children.length])).end;
      addNode(start, at);
    }
  }
  endText();
  return places;
}
