/** The parts of a list are valid or not together, so an edit that the schema rejects alone may still be made. */
import type { Role } from '../../policy/model.js';
import { filtersView } from '../../policy/restrictions.js';
import { canHold, covers, renames } from '../../policy/rules.js';
import { isAttributeKey, XSI_TYPE } from '../../schema/names.js';
import { accepts } from '../../schema/words.js';
import type { Forms } from '../forms.js';
import { type Fit, isInsertion, isOnAttribute, isOnText, type Question } from './questions.js';

/** How much the schema can be trusted to rule out, given all else that these roles may do in the same request. */
export function fitInLists(forms: Forms, roles: Role[], question: Question): Fit {
  const { topic, types } = question;
  const grants = roles.flatMap(({ rules }) => rules.filter(canHold));
  // A role whose view is the stored document can also edit the indentation of types that take no text.
  if (isOnText(question)) return roles.every(filtersView) ? 'valid' : 'any';
  const retypes =
    grants.some(({ right, type }) => right !== 'read' && covers(type, XSI_TYPE)) &&
    forms.schema.grammar.language === 'XML Schema';
  if (retypes || grants.some(renames)) return isInsertion(topic) ? 'any' : 'declared';
  const others = grants
    .filter(({ type }) => isAttributeKey(type) === isOnAttribute(question))
    .map(({ right }) => right);
  // An element that takes no text can still be set to the empty string, which drops its comments.
  const canBeEmptied = (type: string): boolean =>
    forms.named(type).some((form) => !form.type.isEmpty && accepts(form.model.automaton, []));
  const canBeMended =
    topic === 'replaceValue'
      ? types.some(canBeEmptied)
      : others.some(
          (right) => right === 'replace' || (topic === 'delete' ? isInsertion(right) : right === 'delete'),
        );
  return canBeMended ? 'declared' : 'valid';
}
