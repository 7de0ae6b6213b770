/** Gives a text node a new value, and keeps the spelling of all that stays. */
import { present, remember } from '../../base/collections.js';
import type { Source } from '../../base/source.js';
import { isShared, type Stretch } from './places.js';
import { inEntity } from './refusals.js';
import type { Spelling } from './spelling.js';
import { afterLineEnd, insertion, type Splice } from './splice.js';
import { TextChanges } from './text-changes.js';

/** Turns offsets in a stretch's value, in rising order, into offsets in the file, where a line end may be CR LF. */
function offsetsFrom(text: string, start: number): (offset: number) => number {
  let [raw, passed] = [start, 0];
  return (offset) => {
    for (; passed < offset; passed++) raw += text.startsWith('\r\n', raw) ? 2 : 1;
    return raw;
  };
}

/** @param changes with offsets in the stretch's value, and text that is not yet escaped */
function splicesIn(
  { name, text }: Source,
  spelling: Spelling,
  stretch: Stretch,
  changes: Splice[],
): Splice[] {
  const { kind, start, end } = stretch;
  if (kind === 'cdata') {
    const offsetOf = offsetsFrom(text, start + 9);
    const parts: string[] = [];
    const add = (part: string): unknown => part === '' || parts.push(afterLineEnd(parts.at(-1) ?? '', part));
    let copied = start + 9;
    for (const change of changes) {
      add(text.slice(copied, offsetOf(change.start)));
      add(spelling.forSection(change.text));
      copied = offsetOf(change.end);
    }
    add(text.slice(copied, end - 3));
    return [{ start, end, text: spelling.sections(parts.join('')) }];
  }
  const offsetOf = offsetsFrom(text, start);
  return changes.map((change) => {
    const added = spelling.text(change.text);
    if (kind === 'plain') return { start: offsetOf(change.start), end: offsetOf(change.end), text: added };
    const [goes, isBefore] = [change.start < change.end, change.start === 0];
    if (goes ? isShared(stretch) : isBefore ? stretch.nodesBefore : stretch.nodesAfter)
      inEntity(name, present(stretch.entity));
    return goes ? { start, end, text: added } : insertion(isBefore ? start : end, added);
  });
}

export function textSplices(
  source: Source,
  spelling: Spelling,
  stretches: Stretch[],
  value: string,
): Splice[] {
  let length = 0;
  const spans = stretches
    .filter((stretch) => stretch.value !== '')
    .map((stretch) => ({
      stretch,
      entity: stretch.entity,
      start: length,
      end: (length += stretch.value.length),
    }));
  const hunks = new TextChanges(
    stretches.map((stretch) => stretch.value).join(''),
    value,
    spans.filter(({ stretch }) => stretch.kind === 'reference'),
    (entity) => inEntity(source.name, entity),
  ).find();

  const changes = new Map<Stretch, Splice[]>();
  let i = 0;
  for (const { start, end, from, to } of hunks) {
    // New text goes into the first stretch that loses some, or else into the one that it follows.
    while (present(spans[i]).end < Math.min(start + 1, end)) i++;
    for (let text = value.slice(from, to); ; text = '', i++) {
      const span = present(spans[i]);
      const part = {
        start: Math.max(start, span.start) - span.start,
        end: Math.min(end, span.end) - span.start,
        text,
      };
      remember(changes, span.stretch, () => []).push(part);
      if (end <= span.end) break;
    }
  }
  return [...changes].flatMap(([stretch, own]) => splicesIn(source, spelling, stretch, own));
}
