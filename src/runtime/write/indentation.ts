/** Lays out changed element content as its siblings are. */
import type { DocumentType } from '../document-type.js';
import type { Extent, XmlNode } from '../node.js';
import { insertion, type Splice } from './splice.js';

export interface Line {
  /** A line end and the indentation after it. */
  lead: string;
  /** What one more level adds, if the file shows it. */
  step?: string;
}

/** A part of an element's content. A new one takes up no room in the file. */
export interface Slot extends Splice {
  role: 'kept' | 'blank' | 'gone' | 'new';
  /** Absent if it does not start a line. */
  lead?: string;
}

const indentOf = (lead: string): string => lead.replace(/[\r\n]/g, '');

/** Whether `xml:space` asks that the blanks in an element stay as they are. */
export function keepsSpace(type: DocumentType, element: XmlNode, name = element.nodeName): boolean {
  const value =
    element.attributes.find(({ nodeName }) => nodeName === 'xml:space')?.value ??
    type.elements.get(name)?.attributes.get('xml:space')?.value;
  return value === undefined
    ? element.parent !== null && keepsSpace(type, element.parent)
    : value === 'preserve';
}

/** The indentation around and within one element. */
export class Indentation {
  /** That of the first child that starts a line, and of the last. */
  readonly first?: string;
  readonly last?: string;
  private readonly step?: string;
  private readonly closing?: string;

  /** @param starts where the children are, blanks aside */
  constructor(
    private readonly text: string,
    lineEnd: string,
    element: XmlNode,
    private readonly extent: Extent,
    starts: number[],
  ) {
    const leadOf = (node: XmlNode | null): string | undefined =>
      typeof node?.origin === 'object'
        ? (this.leadAt(node.origin.start) ?? (node.parent?.parent ? undefined : lineEnd))
        : undefined;
    const stepOf = (outer?: string, inner?: string): string | undefined =>
      outer !== undefined && inner !== undefined && indentOf(inner).startsWith(indentOf(outer))
        ? indentOf(inner).slice(indentOf(outer).length)
        : undefined;
    const own = leadOf(element);
    const leads = starts.flatMap((start) => this.leadAt(start) ?? []);
    this.closing = this.leadAt(extent.contentEnd);
    this.step = stepOf(own, leads[0]) ?? stepOf(leadOf(element.parent), own) ?? (this.closing && '  ');
    if (starts.length === 0 && own !== undefined && this.step !== undefined) {
      leads.push(own + this.step);
      this.closing ??= own;
    }
    [this.first, this.last] = [leads[0], leads.at(-1)];
  }

  /** The line end and the indentation before an offset, if nothing else is before it on its line. */
  leadAt(offset: number): string | undefined {
    const { text } = this;
    let at = offset;
    while (text[at - 1] === ' ' || text[at - 1] === '\t') at--;
    if (text[at - 1] !== '\n' && text[at - 1] !== '\r') return undefined;
    return text.slice(at - (text.startsWith('\r\n', at - 2) ? 2 : 1), offset);
  }

  line(lead: string | undefined): Line | undefined {
    return lead === undefined ? undefined : { lead, step: this.step };
  }

  /** The splices for these slots. Wherever two are new neighbours, the blanks between them are made anew. */
  arrange(slots: Slot[]): Splice[] {
    const end: Slot = { ...insertion(this.extent.contentEnd, ''), role: 'kept', lead: this.closing };
    const splices: Splice[] = [];
    let between: Slot[] = [];
    let previous: Slot | undefined;
    for (const slot of [...slots, end]) {
      if (slot.role === 'blank' || slot.role === 'gone') {
        between.push(slot);
        continue;
      }
      const gone = between.filter(({ role }) => role === 'gone');
      if (gone.length > 0 || slot.role === 'new' || previous?.role === 'new') {
        const blanks = between
          .filter(({ role }) => role === 'blank')
          .map((each) => this.text.slice(each.start, each.end));
        const inherited = slot === end ? undefined : gone.find((each) => each.lead !== undefined)?.lead;
        const near = slot === end ? blanks.slice(-1) : previous ? blanks : blanks.slice(0, 1);
        for (const each of between) splices.push(each);
        splices.push(insertion(slot.start, separator(near, slot.lead ?? inherited)));
      }
      if (slot.role === 'new') splices.push(slot);
      [between, previous] = [[], slot];
    }
    return splices;
  }
}

/** What stands for several blanks: the most empty lines that one of them had, then the indentation. */
function separator(blanks: string[], lead: string | undefined): string {
  if (lead === undefined) return blanks.findLast((blank) => !/[\r\n]/.test(blank)) ?? '';
  const lines = blanks.map((blank) => {
    const at = Math.max(blank.lastIndexOf('\n'), blank.lastIndexOf('\r'), 0);
    return blank.slice(0, at > 0 && blank.startsWith('\r\n', at - 1) ? at - 1 : at);
  });
  return lines.reduce((most, each) => (each.length > most.length ? each : most), '') + lead;
}
