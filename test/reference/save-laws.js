/** Judges the outcome of one save by the laws of saving. */
import { canonical } from '../support/xml.js';
import { applied } from './edits.js';
import { isDistinct, spelled } from './sameness.js';
import { displacedNodes } from './save-hidden.js';
import { mistakenElements } from './save-matches.js';
import { mayReword, ungrantedChanges } from './save-rights.js';
import { markOf, Saved } from './saved.js';
import { isValid } from './validity.js';
import { allNodes, elementsOf } from './xpath.js';

/** Whether a simple edit can be read in one way only: no element on the way to it, or just under it, has a double. */
function isPlain({ types }, { simple, origins }) {
  const around = (element) => (element.parentElement ? [element, ...around(element.parentElement)] : []);
  return [simple.at, origins.get(simple.at)].every((at) =>
    [...around(at), ...at.children].every((each) => isDistinct(each, types)),
  );
}

/** The outcomes that one simple edit may have. */
function outcomesOf(reference, { simple: { at, rewords, ways }, origins }) {
  const { model, document, dtd, types } = reference;
  const was = origins.get(at);
  if (rewords) return mayReword(reference, reference.behind(was), was, at) ? ['saved'] : ['denied'];
  const permitted = ways.filter((way) => model.permits(way));
  if (permitted.length === 0) return ['denied'];
  // `insert into` chooses its own place, so its result says nothing about this one.
  const placed = permitted.filter(({ kind, source }) => kind !== 'insertInto' || source.nodeType === 2);
  const staysValid = (way) => {
    const edit = { ...way, pieces: [way.target], sources: way.source ? [way.source] : [] };
    const result = applied(document, [edit], types);
    return result && isValid(result, dtd, types);
  };
  if (placed.some(staysValid)) return ['saved'];
  // Beside an element that is lifted out of a hidden one, the place has several real parents.
  const isLifted = was.children.some((each) => reference.behind(each).parentNode !== reference.behind(was));
  return ['saved', 'invalid', ...(isLifted ? ['denied'] : [])];
}

function resultFaults(reference, save, xml, all) {
  const { dtd, types } = reference;
  const saved = new Saved(reference, xml);
  if (!isValid(saved.document, dtd, types)) return ['the result is not valid'];
  const [edited, result] = [save.view.documentElement, saved.view.documentElement];
  if (spelled(edited, types) !== spelled(result, types))
    return [`the view is not what was sent:\n${spelled(edited, types)}\n${spelled(result, types)}`];
  if (!markOf(reference.document.documentElement)) return [];
  return [
    ...displacedNodes(saved),
    ...ungrantedChanges(saved),
    ...mistakenElements(saved, edited, result, { origins: save.origins, all }),
  ];
}

/** The marks, words and names of elements that a message has, and that neither view has. */
function secretsIn(message, reference, { view }) {
  const split = (text) => text.match(/[\p{L}\d-]+/gu) ?? [];
  const termsOf = (tree) => allNodes(tree).flatMap((node) => split(`${node.nodeName} ${node.nodeValue}`));
  const known = new Set([...termsOf(reference.view), ...termsOf(view), 'a', 'text', 'to']);
  const hidden = new Set(termsOf(reference.document).filter((term) => !known.has(term) && isNaN(term)));
  return split(message).filter((term) => hidden.has(term));
}

function messageFaults(reference, save, { error, message = '' }) {
  const path = error === 'denied' && / (\/[^\s@]*?)(\/@\S+)?\.(\s|$)/.exec(message)?.[1];
  return [
    ...secretsIn(message, reference, save).map((term) => `the message gives away ${term}`),
    ...(message && error === 'denied' && !(path && reference.evaluator.select(path).length === 1)
      ? ['the message has no path to one element of the view']
      : []),
  ];
}

/**
 * What is wrong with a result, in words.
 * @param save the whole edited `view`, the `origins` of its nodes in the reference's view, and the `position` of
 *   the target among its elements. Optionally the element as it was `fetched`; the `simple` edit, if it was only
 *   one; and whether `all` elements must be recognised
 * @param keepsBytes whether the engine gives back the document's own text
 */
export function lawsBroken(reference, save, result, keepsBytes) {
  const { types, xml } = reference;
  const differ = (a, b) => spelled(a, types) !== spelled(b, types);
  const outcome = result.error ?? 'saved';
  const only = (...outcomes) => (outcomes.includes(outcome) ? [] : [`wanted ${outcomes.join(' or ')}`]);
  if (result.error && messageFaults(reference, save, result).length > 0)
    return messageFaults(reference, save, result);
  if (save.fetched && differ(save.fetched, elementsOf(reference.view)[save.position])) return only('stale');
  if (!differ(save.view.documentElement, reference.view.documentElement)) {
    if (result.error) return only('saved');
    const isSame = keepsBytes ? result.document === xml : canonical(result.document) === canonical(xml);
    return isSame ? [] : ['an unchanged view changed the document'];
  }
  const plain = Boolean(save.simple) && isPlain(reference, save);
  const others = save.all ? ['saved'] : ['saved', 'denied', 'invalid'];
  return [
    ...only(...(plain ? outcomesOf(reference, save) : others)),
    ...(result.error ? [] : resultFaults(reference, save, result.document, plain || save.all)),
  ];
}
