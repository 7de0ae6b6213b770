/** Whether a save has recognised the elements that nobody could mistake. */
import { isDistinct, spelled, wordsOf } from './sameness.js';
import { isUniqueWord } from './save-hidden.js';
import { markOf } from './saved.js';
import { allNodes } from './xpath.js';

const wordsUnder = (element) =>
  allNodes(element).flatMap((node) => (node.nodeType === 3 ? wordsOf(node.data) : []));

/** By its ID, by its content, or by nearly all of many words. */
function isUnmistakable(was, is, types) {
  if (was.hasAttribute('id') || is.hasAttribute('id'))
    return was.getAttribute('id') === is.getAttribute('id');
  if (spelled(was, types) === spelled(is, types)) return isDistinct(was, types) && isDistinct(is, types);
  const [before, after] = [wordsUnder(was), wordsUnder(is)];
  const shared = before.filter((word) => isUniqueWord(word) && after.includes(word)).length;
  const attributes = (element) => allNodes(element).filter((node) => node.nodeType === 2).length;
  return shared >= 0.85 * Math.max(before.length + attributes(was), after.length + attributes(is), 4);
}

/**
 * Describes each such element that has lost what was hidden in it, or has what was hidden in another.
 * @param edited an element of the edited view, and `result` the same in the view of the result
 * @param origins the element of the old view that each edited one was
 * @param all whether every element must be recognised
 */
export function mistakenElements(saved, edited, result, { origins, all }) {
  const { reference, types } = saved;
  return edited.children.flatMap((is, i) => {
    const was = origins.get(is);
    if (was?.parentNode !== origins.get(edited) || !was) return [];
    const [wanted, got] = [markOf(reference.behind(was)), markOf(saved.behind(result.children[i]))];
    if (wanted === got) return mistakenElements(saved, is, result.children[i], { origins, all });
    return all || isUnmistakable(was, is, types) ? [`${wanted} was taken for ${got ?? 'a new element'}`] : [];
  });
}
