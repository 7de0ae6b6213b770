/** Why an edit can't be written. */
import { fail } from '../../base/diagnostic.js';

const CAUSES = {
  namespace:
    'A name needs a namespace declaration that the DTD does not allow there, or a required one is missing.',
  standalone:
    'With standalone="yes", a document may not depend on its external DTD. Remove that declaration.',
  blank: 'Between elements that may hold no text, XML allows only blanks that are written as themselves.',
};

/** The message is fixed and the hint general, so that neither tells anything about hidden data. */
export function invalid(cause: keyof typeof CAUSES): never {
  return fail('polc:invalid', undefined, 'The result would break the schema.', CAUSES[cause]);
}

export function inEntity(file: string, name: string): never {
  const message = `The edit lies inside the expansion of the entity &${name};.`;
  return fail('edit-in-entity', { file }, message, "Edit the entity's own text instead.");
}
