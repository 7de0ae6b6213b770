/** How a DTD spells an expanded name. A validator compares names with their prefixes. */
import { declarationName, splitName } from '../../base/xml.js';
import type { DocumentType, ElementRules } from '../document-type.js';
import type { QualifiedName } from '../engine.js';
import type { NamespaceScope } from '../serialize.js';

export type Named = Omit<QualifiedName, 'prefix'> & { prefix: string | null };

interface Candidate {
  prefix: string;
  /** The element whose tag would hold the name. */
  owner: ElementRules;
}

/**
 * The guard has found the name declared, so one candidate is it. Where the DTD has a local name under several
 * prefixes, their bindings tell which. Gives undefined if they do not.
 */
function choose(
  type: DocumentType,
  scope: NamespaceScope,
  name: Named,
  all: Candidate[],
): string | undefined {
  const [uri, wanted] = [name.namespaceURI ?? '', name.prefix ?? ''];
  if (uri === '') return '';
  if (all.length < 2) return all[0]?.prefix ?? wanted;
  const defaults = (prefix: string): string[] =>
    type.namespaceAttributes.get(prefix)?.flatMap(({ value }) => value ?? []) ?? [];
  const own = ({ prefix, owner }: Candidate): string | undefined =>
    owner.attributes.get(declarationName(prefix))?.value;
  const tests: ((candidate: Candidate) => boolean)[] = [
    (each) => own(each) === uri,
    (each) => own(each) === undefined && scope(each.prefix) === uri,
    (each) => own(each) === undefined && defaults(each.prefix).includes(uri),
    ({ prefix }) => prefix !== '' && scope(prefix) === undefined && defaults(prefix).length === 0,
    ({ prefix }) => prefix === wanted,
  ];
  const best = tests.map((test) => all.filter(test)).find((found) => found.length > 0) ?? [];
  return (best.length === 1 ? best[0] : best.find(({ prefix }) => prefix === wanted))?.prefix;
}

export function elementPrefix(type: DocumentType, scope: NamespaceScope, name: Named): string | undefined {
  const candidates = type
    .withLocalName(name.localName)
    .map((owner) => ({ prefix: splitName(owner.name).prefix, owner }));
  return choose(type, scope, name, candidates);
}

export function attributePrefix(
  type: DocumentType,
  scope: NamespaceScope,
  name: Named,
  owner?: ElementRules,
): string | undefined {
  const candidates = owner
    ? [...owner.attributes.keys()]
        .map(splitName)
        .filter(({ prefix, local }) => local === name.localName && prefix !== '' && prefix !== 'xmlns')
        .map(({ prefix }) => ({ prefix, owner }))
    : [];
  return choose(
    type,
    scope,
    name,
    candidates.filter(({ prefix }) => prefix !== 'xml'),
  );
}
