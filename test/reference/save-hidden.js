/** Whether what the caller never saw is where it was after a save. */
import { wordsOf } from './sameness.js';
import { markOf } from './saved.js';

/** The words of random documents each occur once, and look like this. */
export const isUniqueWord = (word) => /^[a-z]{5,}$/.test(word);

/**
 * A visible element's real content as a list of its `word`s, visible `child`ren, and all that is `hidden` in it.
 * A child that `staysPut` is a `fixture`: words that are now on its other side were deleted and typed anew.
 */
function tokensOf(parent, shows, staysPut) {
  return parent.childNodes.flatMap((node) => {
    if (node.nodeType === 3) {
      const words = wordsOf(node.data);
      if (!shows(parent)) return words.map((key) => ({ kind: 'hidden', key }));
      return words.filter(isUniqueWord).map((key) => ({ kind: 'word', key }));
    }
    if (node.nodeType !== 1) return [{ kind: 'hidden', key: `${node.nodeName} ${node.data}` }];
    if (shows(node))
      return markOf(node) ? [{ kind: staysPut(node) ? 'fixture' : 'child', key: markOf(node) }] : [];
    const attributes = node.attributes.map(({ nodeName, value }) => `${nodeName}=${value}`).sort();
    return [
      { kind: 'hidden', key: `<${node.nodeName} ${attributes.join(' ')}` },
      ...tokensOf(node, shows, staysPut),
      { kind: 'hidden', key: '>' },
    ];
  });
}

function contentFaults(before, after) {
  const shared = (token) => [before, after].every((side) => side.some(({ key }) => key === token.key));
  const lines = (...kinds) =>
    [before, after].map((side) =>
      side
        .filter((token) => kinds.includes(token.kind) && (token.kind === 'hidden' || shared(token)))
        .map(({ key }) => key)
        .join(' '),
    );
  const keepOrder = (...kinds) => new Set(lines(...kinds)).size === 1;
  // Neighbours that have changed places can't all be kept.
  const byWords = keepOrder('word', 'fixture') ? ['word'] : [];
  const neighbours = keepOrder('word', 'fixture', 'child') ? ['word', 'fixture', 'child'] : byWords;
  return keepOrder('hidden', ...neighbours) ? [] : [lines('hidden', ...neighbours).join('\nbecame\n')];
}

/** Describes each hidden node that has gone, changed or left its neighbours, in an element that is still there. */
export function displacedNodes(saved) {
  const wasVisible = (node) => saved.reference.model.visible(node);
  const { model, policy } = saved.reference;
  const locks = [policy, ...policy.roles.values()].flatMap(({ lock }) => lock.map(({ path }) => path));
  const staysPut = (node) => {
    const old = saved.before(node);
    return (
      locks.some((path) => path.includes(`/${old.nodeName}`)) ||
      !model.verdict('delete', old.parentNode, { old }).granted
    );
  };
  return saved.kept().flatMap(({ old, now }) =>
    [
      ...old.attributes
        .filter((each) => !wasVisible(each) && now.getAttribute(each.nodeName) !== each.value)
        .map((each) => `@${each.nodeName}`),
      ...contentFaults(
        tokensOf(old, wasVisible, staysPut),
        tokensOf(now, (node) => saved.shows(node), staysPut),
      ),
    ].map((fault) => `hidden data changed in ${markOf(old)}:\n${fault}`),
  );
}
