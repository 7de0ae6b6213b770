/** `data` and `value` as simple types. */
import { fail, type Where } from '../../base/diagnostic.js';
import { collapseSpaces, splitName } from '../../base/xml.js';
import { builtinType, checkedPattern, rangeFacet } from '../values/facets.js';
import { looksLike } from '../values/samples.js';
import { builtinOf, type Facets, holdsQNames, restricted, type SimpleType } from '../values/simple-type.js';
import { type Datatype, type Parameter, type Pattern, XSD_DATATYPES } from './pattern.js';

const OTHER_LIBRARIES = new Map([
  ['', ['string', 'token']],
  ['http://relaxng.org/ns/compatibility/datatypes/1.0', ['ID', 'IDREF', 'IDREFS']],
]);

const UNORDERED = ['string', 'boolean', 'anyURI', 'QName', 'hexBinary', 'base64Binary'];

function typeNamed({ library, name }: Datatype, where: Where): SimpleType {
  const names = OTHER_LIBRARIES.get(library);
  if (!names && library !== XSD_DATATYPES)
    fail('unsupported', where, `polc does not enforce the datatypes of ${library}.`, "Use XML Schema's.");
  return (
    (names && !names.includes(name) ? undefined : builtinType(name)) ??
    fail(
      'bad-schema',
      where,
      `There is no datatype ${name}${library ? ` in ${library}` : ''}.`,
      'Check its name and its library.',
    )
  );
}

function checkValue(type: SimpleType, text: string, where: Where): void {
  const builtin = builtinOf(type);
  if (builtin && !looksLike(builtin, collapseSpaces(text)))
    fail('bad-schema', where, `"${text}" is no ${builtin.name}.`, 'Mend the value.');
}

function facetOf(type: SimpleType, { name, value }: Parameter, where: Where): Facets {
  if (name === 'pattern') return { patterns: [checkedPattern(value, where)] };
  const primitive = builtinOf(type)?.primitive ?? 'string';
  const hasLength = UNORDERED.includes(primitive) && primitive !== 'boolean';
  const applies = /length$/i.test(name)
    ? hasLength
    : name.endsWith('Digits')
      ? primitive === 'decimal'
      : !UNORDERED.includes(primitive);
  const facet = applies ? rangeFacet(name, value, where) : undefined;
  if (facet && name.endsWith('clusive')) checkValue(type, value, where);
  return facet ?? fail('bad-schema', where, `This datatype has no parameter ${name}.`, 'Remove it.');
}

export function dataType({ type, parameters, where }: Extract<Pattern, { kind: 'data' }>): SimpleType {
  const base = typeNamed(type, where);
  if (type.library !== XSD_DATATYPES && parameters.length > 0)
    fail('bad-schema', where, `${type.name} takes no parameters.`, `Use XML Schema's ${type.name}.`);
  return parameters.reduce((inner, parameter) => restricted(inner, facetOf(base, parameter, where)), base);
}

export function valueType({ type, value, bindings, where }: Extract<Pattern, { kind: 'value' }>): SimpleType {
  const base = typeNamed(type, where);
  checkValue(base, value, where);
  if (!holdsQNames(base)) return restricted(base, { among: [value] });
  const { prefix, local } = splitName(collapseSpaces(value));
  const uri =
    bindings.get(prefix) ?? fail('bad-schema', where, `The prefix ${prefix} is not declared.`, 'Declare it.');
  return restricted(base, { among: [`{${uri}}${local}`] });
}
