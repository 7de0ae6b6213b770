/** One request on a draft. */
import type { Change } from '../../policy/model.js';
import type { Draft } from './sample-element.js';

export interface Probe {
  kind: Exclude<Change['kind'], 'rename'> | 'query';
  /** The id of the target, or of the element that has the target attribute or gets one. */
  target: number;
  attribute?: string;
  /** Whether the target is the element's text. */
  onText?: boolean;
  /** An element to insert, or the value of the target or of a new attribute. */
  source?: Draft;
  value?: string;
}

/** Does to a draft what the probe asks, with no guard. `insert-into` puts its source before `next`, or last. */
export function perform({ kind, attribute, source, value = '' }: Probe, target: Draft, next?: Draft): void {
  const added = source ? [source.copy()] : [];
  if (kind === 'query') return;
  if (attribute !== undefined) {
    if (kind === 'delete') target.attributes.delete(attribute);
    else target.attributes.set(attribute, value);
  } else if (kind === 'replace-value') target.text = value;
  else if (kind === 'delete' || kind === 'replace') target.replaceWith(...added);
  else if (kind === 'insert-before') target.replaceWith(...added, target);
  else if (kind === 'insert-after') target.replaceWith(target, ...added);
  else
    target.splice(
      kind === 'insert-first' ? 0 : next ? target.children.indexOf(next) : target.children.length,
      0,
      ...added,
    );
}
