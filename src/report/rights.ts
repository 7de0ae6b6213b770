/** For each type, whether a role has a right on it always, sometimes or never, across all valid documents. */
import { RoleVerdicts, Tracks } from '../analysis/proofs/role-verdicts.js';
import { type Form, formsOf } from '../analysis/forms.js';
import { fitInLists } from '../analysis/proofs/joint-edits.js';
import {
  isBeside,
  isInsertion,
  isOnLeaf,
  type Question,
  Questions,
  type Topic,
} from '../analysis/proofs/questions.js';
import { closure, present, remember } from '../base/collections.js';
import { ANY, ANY_ATTRIBUTE, type Policy, POSITIONS, type Role, TEXT_TYPE } from '../policy/model.js';
import { matchOf } from '../policy/pattern-reach.js';
import { restrictionsOf } from '../policy/restrictions.js';
import { canHold, editsText } from '../policy/rules.js';

export const COLUMNS = {
  read: 'read',
  insertInto: 'insert',
  delete: 'delete',
  replace: 'replace',
  replaceValue: 'set value',
  text: 'edit text',
};
export type Column = keyof typeof COLUMNS;
export type Extent = 'always' | 'sometimes' | 'never';
export type Rights = Record<Column, Extent>;

/** The column for text is there only where the policy has a rule on text. */
export const columnsOf = (policy: Policy): Column[] =>
  (Object.keys(COLUMNS) as Column[]).filter((column) => column !== 'text' || editsText(policy));

/** The types that can have a locked element under them, which keeps them from being removed. */
function holdersOfLocked({ schema }: Policy, role: Role): Set<string> {
  const locks = restrictionsOf(role, 'lock');
  const parents = [...(locks.length > 0 ? schema.reachable : [])].filter((parent) =>
    [...schema.children(parent)].some((child) => matchOf(schema, locks, child, parent) !== 'never'),
  );
  return closure(parents, (type) => schema.parents(type));
}

export function rightsByType(policy: Policy, role: Role): Map<string, Rights> {
  const forms = formsOf(policy);
  const questions = new Questions(forms, role);
  const answers = new Map<string, Set<boolean>>();
  /** With `onlyYes`, the question is one more way to have the right, and its refusals say nothing. */
  const survey = (column: Column, question: Question, onlyYes = false): void => {
    const tracks = new Tracks(questions.logic);
    const own = new RoleVerdicts(policy, role, tracks);
    const [yes, sees] = [own.to(question), own.seesTarget(question)];
    // A required child can go, and a second come, where one list may do both.
    const alone =
      (column !== 'delete' && column !== 'insertInto') || fitInLists(forms, [role], question) === 'valid';
    const stage = { admits: questions.admits(question), met: () => true };
    const isByHolder = isInsertion(question.topic) ? !isBeside(question.topic) : isOnLeaf(question);
    const noted = [new Set<Form>(), new Set<Form>()];
    for (const link of tracks.lines([stage])) {
      if ((onlyYes && !yes(link)) || (column !== 'read' && !sees(link))) continue;
      const seen = present(noted[Number(yes(link))]);
      if (seen.has(link.form)) continue;
      const instances = questions.instances(question, link, alone, question.into ? 1 : Infinity);
      if (isByHolder || (instances.length > 0 && !isInsertion(question.topic))) seen.add(link.form);
      for (const { type } of instances)
        remember(answers, `${column} ${column === 'text' ? link.type : type}`, () => new Set()).add(
          yes(link),
        );
    }
  };
  const isGranted = (topic: Topic): boolean =>
    topic === 'read' || role.rules.some((rule) => rule.right === topic && canHold(rule));
  for (const column of (['read', 'insertInto', 'delete', 'replace', 'replaceValue'] as const).filter(
    (each) => isGranted(each) || (isInsertion(each) && POSITIONS.some(isGranted)),
  )) {
    for (const type of column === 'replace' ? [ANY] : [ANY, ANY_ATTRIBUTE]) {
      for (const question of questions.about(column, { type })) {
        const alike = question.into?.filter((key) => question.types.includes(key));
        if (alike?.length !== 0)
          survey(column, alike ? { ...question, types: alike, into: alike } : question);
      }
    }
  }
  for (const rule of role.rules.filter(
    (each) => canHold(each) && (POSITIONS.some((right) => right === each.right) || each.into !== undefined),
  )) {
    if (rule.into === rule.type) continue;
    for (const question of questions.about(rule.right, rule))
      survey(rule.right === 'replace' ? 'replace' : 'insertInto', question, true);
  }
  if (editsText(role)) survey('text', { topic: 'replaceValue', types: [TEXT_TYPE] });
  for (const type of holdersOfLocked(policy, role))
    for (const column of ['delete', 'replace']) answers.get(`${column} ${type}`)?.add(false);

  const extent = (column: string, key: string): Extent => {
    const found = answers.get(`${column} ${key}`);
    return !found?.has(true) ? 'never' : found.has(false) ? 'sometimes' : 'always';
  };
  return new Map(
    [...forms.names, ...forms.attributeNames].map((key) => [
      key,
      Object.fromEntries(Object.keys(COLUMNS).map((column) => [column, extent(column, key)])) as Rights,
    ]),
  );
}
