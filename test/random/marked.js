/** Random worlds and documents in which every element, word and comment can be told from all others. */
import { parseXmlDocument } from 'slimdom';
import { show } from '../reference/interpreter.js';
import { isBlank } from '../reference/sameness.js';
import { elementsOf } from '../reference/xpath.js';
import { folder } from '../support/files.js';
import { randomDocument } from './schemas.js';
import { randomWorld } from './suites.js';

const SYLLABLES = [...'bdfgklmnprstvz'].flatMap((consonant) =>
  [...'aeiou'].map((vowel) => consonant + vowel),
);

/** Gives a function that makes a phrase of words that it has not used before. */
export function phraseMaker(roll) {
  const used = new Set();
  const word = () => {
    const drawn = roll.times(3, 4, () => roll.pick(SYLLABLES)).join('');
    return used.has(drawn) ? word() : (used.add(drawn), drawn);
  };
  return (least, most = least) => roll.times(least, most, word).join(' ');
}

const PROSE = ['p', 'em', 'ref', 'note'];

/** Running text, in which there is much that is hidden between words. */
function proseWorld(roll) {
  const model = `(#PCDATA | ${PROSE.slice(1).join(' | ')})*`;
  const types = PROSE.map((name) => ({
    name,
    kind: 'mixed',
    model,
    attributes: [],
    children: PROSE.slice(1),
  }));
  const policy = [
    'dtd "random.dtd" root p',
    ...roll.pick([['hide note'], ['annotate * read[note] = N', 'annotate note read[em] = Y']]),
    ...['lock ref'].filter(() => roll.chance(30)),
    `annotate p ${roll.pick(['update[*]', 'update[*]', 'update[em]'])}, update[text()] = Y`,
  ];
  return {
    schema: { roots: ['p'], names: PROSE, types: new Map(types.map((type) => [type.name, type])) },
    dtd: PROSE.map((name) => `<!ELEMENT ${name} ${model}>`).join('\n'),
    policy: policy.join('\n'),
    context: () => ({}),
  };
}

/** A world whose policy hides a `mark` on every element. Some of those that hide nothing else are left so. */
export function markedWorld(roll) {
  const world = roll.chance(25) ? proseWorld(roll) : randomWorld(roll, { blind: roll.chance(40) });
  if (!/read\[|^hide /m.test(world.policy) && roll.chance(40)) return world;
  const marks = world.schema.names.map((name) => `<!ATTLIST ${name} mark CDATA #IMPLIED>`);
  const dtd = [world.dtd, ...marks].join('\n');
  const file = folder({ 'random.dtd': dtd })('random.pol');
  return { ...world, dtd, file, policy: `${world.policy}\nhide @mark`, marked: true };
}

/** A valid document. A little of its text is left as conditions look for it. */
export function markedDocument(roll, { schema, marked }, phrase) {
  const isLarge = (xml) => xml.split('</').length > 6;
  const document = parseXmlDocument(
    roll.prefer(isLarge, () => randomDocument(roll, schema, { size: 14 }), 4),
  );
  let count = 0;
  for (const element of elementsOf(document)) {
    if (marked) element.setAttribute('mark', `M${++count}`);
    const holdsText = !['elements', 'EMPTY'].includes(schema.types.get(element.nodeName).kind);
    for (const node of [...element.childNodes]) {
      if (node.nodeType > 3) node.data = `M${++count}`;
      if (node.nodeType !== 3 || !holdsText || roll.chance(isBlank(node.data) ? 50 : 10)) continue;
      node.data = ` ${phrase(1, 6)} `;
      if (roll.chance(40))
        node.after(document.createComment(`M${++count}`), `${roll.pick(['', ' '])}${phrase(1, 4)} `);
    }
  }
  return show(document);
}
