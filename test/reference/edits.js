/**
 * What several edits do together. An edit is one part of an operation at one target: its `kind`, the real
 * `target`, all real `pieces` of that, and its `sources`, `value` or `name`.
 */
import { lineage, rebuilt } from './model.js';
import { allowsChildren } from './validity.js';
import { allNodes } from './xpath.js';

const addedAttributes = ({ sources }) => sources.filter((each) => each.nodeType === 2);
const addsElements = (edit) => edit.kind.startsWith('insert') && addedAttributes(edit).length === 0;

/** Whether `a` leaves no room for `b`. */
function excludes(a, b) {
  const same = a.target === b.target;
  const under = !same && lineage(b.target).includes(a.target);
  const beside = b.kind === 'insertBefore' || b.kind === 'insertAfter';
  if (a.kind === 'delete' && b.kind === 'delete') return false;
  if (a.kind === 'delete' || a.kind === 'replace') return under || (same && !beside);
  if (a.kind === 'rename') return same && b.kind === 'rename';
  if (a.kind === 'replaceValue') {
    // Editing a child element is no conflict, but an element that has one can't be given a value.
    const inContent = b.target.parentNode === a.target && b.target.nodeType === 3;
    return inContent || (same && (b.kind === 'replaceValue' || (addsElements(b) && !beside)));
  }
  return addedAttributes(a).some(
    ({ nodeName }) =>
      b.target === a.target.getAttributeNode(nodeName) ||
      (same && addedAttributes(b).some((each) => each.nodeName === nodeName)),
  );
}

export const haveConflict = (edits) => edits.some((a) => edits.some((b) => a !== b && excludes(a, b)));

/** Keeps the common prefix, then the common suffix, each character in its piece. */
function setText(pieces, value) {
  const old = pieces.flatMap((piece) => [...piece.data].map((character) => ({ piece, character })));
  const wanted = [...value];
  const [prefix, suffix] = [[], []];
  while (old.length > 0 && old[0].character === wanted[0]) {
    prefix.push(old.shift());
    wanted.shift();
  }
  while (old.length > 0 && old.at(-1).character === wanted.at(-1)) {
    suffix.unshift(old.pop());
    wanted.pop();
  }
  const middle = { piece: prefix.at(-1)?.piece ?? pieces[0], character: wanted.join('') };
  for (const piece of pieces) piece.data = '';
  for (const { piece, character } of [...prefix, middle, ...suffix]) piece.appendData(character);
}

/** With no valid place the sources go first, and validation finds that. */
function insertAtLastValidPlace(parent, sources, types) {
  const { children } = parent;
  let place = children.length;
  while (place > 0 && !allowsChildren(parent.nodeName, children.toSpliced(place, 0, ...sources), types))
    place--;
  if (place === children.length) parent.append(...sources);
  else children[place].before(...sources);
}

/** Gives a changed copy of the document, or nothing if an edit can't be made. */
export function applied(document, edits, types) {
  const copy = document.cloneNode(true);
  const copies = allNodes(copy);
  const twins = new Map(allNodes(document).map((node, i) => [node, copies[i]]));
  const twin = (node) => twins.get(node);
  const ofKind = (kind) => edits.filter((edit) => edit.kind === kind && addedAttributes(edit).length === 0);
  const newNodes = ({ sources }) => sources.map((source) => source.cloneNode(true));

  for (const edit of ofKind('insertBefore')) twin(edit.target).before(...newNodes(edit));
  for (const edit of ofKind('insertAfter').reverse()) twin(edit.target).after(...newNodes(edit));
  for (const edit of ofKind('insertAsFirst').reverse()) twin(edit.target).prepend(...newNodes(edit));
  for (const edit of ofKind('insertAsLast')) twin(edit.target).append(...newNodes(edit));
  for (const edit of ofKind('replace')) twin(edit.target).replaceWith(...newNodes(edit));
  for (const { target, pieces, value } of ofKind('replaceValue')) {
    if (target.children?.length > 0) return undefined;
    // A parser would trim these, but a database stores them, so polc refuses them.
    const isToken = types.get(target.ownerElement?.nodeName)?.tokenized?.has(target.nodeName);
    if (isToken && /^ | $/.test(value)) return undefined;
    if (target.nodeType === 3) setText(pieces.map(twin), value);
    else twin(target).textContent = value;
  }
  for (const node of ofKind('delete').flatMap(({ pieces }) => pieces.map(twin))) {
    if (node.nodeType === 2) node.ownerElement?.removeAttributeNode(node);
    else node.remove();
  }
  for (const edit of edits) {
    for (const { nodeName, value } of addedAttributes(edit)) {
      if (twin(edit.target).hasAttribute(nodeName)) return undefined;
      twin(edit.target).setAttribute(nodeName, value);
    }
  }
  for (const { target, name } of ofKind('rename')) {
    const renamed = rebuilt(twin(target), name, twin(target).childNodes);
    twin(target).replaceWith(renamed);
    twins.set(target, renamed);
  }
  const into = ofKind('insertInto');
  for (const parent of new Set(into.map(({ target }) => target)))
    insertAtLastValidPlace(
      twin(parent),
      into.filter(({ target }) => target === parent).flatMap(newNodes),
      types,
    );
  return copy;
}
