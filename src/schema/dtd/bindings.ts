/** Which namespace each prefix of a DTD stands for. A DTD knows no namespaces, only `xmlns` defaults. */
import { once } from '../../base/collections.js';
import { declaredPrefix, splitName, XML_NAMESPACE } from '../../base/xml.js';
import type { ElementDeclaration } from './dtd.js';
import type { Bindings } from '../names.js';
import { namesIn, type Particle } from '../particle.js';

export interface DtdBindings {
  /** What a prefix means in the policy. */
  general: Bindings;
  /** The namespace of a name in the declaration of an element; undefined if its prefix is unbound. */
  uriOf(name: string, owner: ElementDeclaration, attribute: boolean): string | undefined;
}

export function bindPrefixes(
  elements: ElementDeclaration[],
  roots: ElementDeclaration[],
  policy: Bindings,
): DtdBindings {
  const byName = new Map(elements.map((element) => [element.name, element]));
  // A document may override a plain default, so the policy may too. A fixed one stands.
  const own = once((element: ElementDeclaration): [string, string][] =>
    element.attributes.flatMap(({ name, value, use }) => {
      const prefix = declaredPrefix(name);
      if (prefix === undefined || value === undefined) return [];
      return [[prefix, use === 'fixed' ? value : (policy.get(prefix) ?? value)]];
    }),
  );

  const anywhere = [...roots, ...elements].flatMap(own).filter(([prefix]) => prefix !== '');
  const fallback = new Map([...anywhere.reverse(), ...policy, ['xml', XML_NAMESPACE]]);
  const scopes = new Map(roots.map((root) => [root, new Map([...fallback, ...own(root)])]));
  const within = (scope: Map<string, string>, element: ElementDeclaration): Map<string, string> =>
    own(element).length > 0 ? new Map([...scope, ...own(element)]) : scope;
  const followed = new Set<Particle>();
  for (const [{ particle }, scope] of scopes) {
    if (followed.has(particle)) continue;
    followed.add(particle);
    for (const name of namesIn(particle)) {
      const child = byName.get(name);
      if (child && !scopes.has(child)) scopes.set(child, within(scope, child));
    }
  }
  const [top = fallback] = scopes.values();
  return {
    general: new Map([...top, ...policy]),
    uriOf(name, owner, attribute) {
      const { prefix } = splitName(name);
      if (attribute && prefix === '') return '';
      if (!scopes.has(owner)) scopes.set(owner, within(top, owner));
      return scopes.get(owner)?.get(prefix) ?? (prefix === '' ? '' : undefined);
    },
  };
}
