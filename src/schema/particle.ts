/** Content models as regular expressions over element names. */

export type Particle =
  | { kind: 'name'; name: string }
  | { kind: 'sequence' | 'choice' | 'interleave'; items: Particle[] }
  | { kind: 'repeat'; item: Particle; optional: boolean; many: boolean };

/** Matches no children. */
export const NOTHING: Particle = { kind: 'sequence', items: [] };

export const named = (name: string): Particle => ({ kind: 'name', name });

export function isNothing(particle: Particle): boolean {
  return particle.kind === 'sequence' && particle.items.length === 0;
}

export function isNullable(particle: Particle): boolean {
  if (particle.kind === 'name') return false;
  if (particle.kind === 'repeat') return particle.optional || isNullable(particle.item);
  return particle.kind === 'choice' ? particle.items.some(isNullable) : particle.items.every(isNullable);
}

export function namesIn(particle: Particle): string[] {
  if (particle.kind === 'name') return [particle.name];
  if (particle.kind === 'repeat') return namesIn(particle.item);
  return particle.items.every(isName)
    ? particle.items.map(({ name }) => name)
    : particle.items.flatMap(namesIn);
}

export function sequence(parts: Particle[]): Particle {
  const items = parts.flatMap((part) => (part.kind === 'sequence' ? part.items : [part]));
  return items.length === 1 && items[0] ? items[0] : { kind: 'sequence', items };
}

const isName = (part: Particle): part is Extract<Particle, { kind: 'name' }> => part.kind === 'name';

/** A large DTD is mostly long lists of names, which need no simplifying. */
const areDistinctNames = (parts: Particle[]): boolean =>
  parts.length > 1 && parts.every(isName) && new Set(parts.map(({ name }) => name)).size === parts.length;

export function choice(parts: Particle[]): Particle {
  if (areDistinctNames(parts)) return { kind: 'choice', items: parts };
  const flat = parts.flatMap((part) => (part.kind === 'choice' ? part.items : [part]));
  const items = [
    ...new Map(flat.filter((part) => !isNothing(part)).map((part) => [show(part), part])).values(),
  ];
  const some: Particle = items.length > 1 ? { kind: 'choice', items } : (items[0] ?? NOTHING);
  return repeat(some, flat.some(isNothing), false);
}

/** The alternatives that matter under a star: `(a? | b+)*` and `(a*, b?)*` are both `(a | b)*`. */
function underStar(particle: Particle): Particle[] {
  if (particle.kind === 'repeat') return underStar(particle.item);
  if (particle.kind === 'choice' && particle.items.every(isName)) return particle.items;
  const splits = particle.kind === 'choice' || (particle.kind === 'sequence' && isNullable(particle));
  return splits ? particle.items.flatMap(underStar) : [particle];
}

export function repeat(item: Particle, optional: boolean, many: boolean): Particle {
  if (isNothing(item) || (!many && (!optional || isNullable(item)))) return item;
  if (many)
    return { kind: 'repeat', item: choice(underStar(item)), optional: optional || isNullable(item), many };
  return item.kind === 'repeat' ? { ...item, optional } : { kind: 'repeat', item, optional, many };
}

export function anyOf(names: Iterable<string>): Particle {
  return repeat(choice([...names].map(named)), true, true);
}

export function substitute(particle: Particle, replace: (name: string) => Particle): Particle {
  if (particle.kind === 'name') return replace(particle.name);
  if (particle.kind === 'repeat')
    return repeat(substitute(particle.item, replace), particle.optional, particle.many);
  const items = particle.items.map((item) => substitute(item, replace));
  if (particle.kind === 'interleave') return { ...particle, items };
  return (particle.kind === 'choice' ? choice : sequence)(items);
}

const SEPARATORS = { choice: ' | ', sequence: ', ', interleave: ' & ' };

/** A particle in DTD syntax. */
export function show(particle: Particle): string {
  if (particle.kind === 'name') return particle.name;
  if (particle.kind === 'repeat')
    return show(particle.item) + (particle.many ? (particle.optional ? '*' : '+') : '?');
  return `(${particle.items.map(show).join(SEPARATORS[particle.kind])})`;
}

/** Reads a content model that libxml2 has already found well formed. */
export function parseParticle(text: string): Particle {
  const tokens = (text.match(/[(),|?*+]|[^ \t\r\n(),|?*+]+/g) ?? []).reverse();
  const next = (): Particle => {
    let particle = named(tokens.pop() ?? '');
    if (show(particle) === '(') {
      const items = [next()];
      const combine = tokens.at(-1) === '|' ? choice : sequence;
      while (tokens.pop() !== ')') items.push(next());
      particle = combine(items);
    }
    const mark = ['?', '*', '+'].includes(tokens.at(-1) ?? '') ? tokens.pop() : undefined;
    return mark ? repeat(particle, mark !== '+', mark !== '?') : particle;
  };
  return next();
}
