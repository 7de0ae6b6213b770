/** The decisions that go into one example, and an order in which to try them all. */

/** Of a longer list, the later items are tried only at random. */
const MOST_ALTERNATIVES = 6;

export class Choices {
  /** For each decision so far, which item was taken, and of how many. */
  readonly made: [taken: number, count: number][] = [];

  constructor(private readonly decide: (count: number, position: number) => number) {}

  /** The first item is the plainest. */
  pick<T>(items: readonly T[]): T | undefined {
    if (items.length < 2) return items[0];
    const taken = this.decide(items.length, this.made.length) % items.length;
    this.made.push([taken, items.length]);
    return items[taken];
  }

  /** False in the plainest example. */
  perhaps(): boolean {
    return this.pick([false, true]) === true;
  }

  /** The items from a picked one on, and then those before it. */
  inTurn<T>(items: readonly T[]): T[] {
    const first = this.pick([...items.keys()]) ?? 0;
    return [...items.slice(first), ...items.slice(0, first)];
  }
}

/**
 * Each set of decisions once, those with the fewest departures from the plainest first. If that is not done
 * within half of the attempts, the rest are random, from a fixed seed.
 */
export function* everyWay(attempts: number): Generator<Choices> {
  const plans: number[][] = [[]];
  let isCut = false;
  for (const plan of plans) {
    const choices = new Choices((_, position) => plan[position] ?? 0);
    yield choices;
    const taken = choices.made.map(([each]) => each);
    for (const [position, [, count]] of [...choices.made.entries()].slice(plan.length)) {
      for (let other = 1; other < count; other++) {
        if (other < MOST_ALTERNATIVES && plans.length < attempts / 2)
          plans.push([...taken.slice(0, position), other]);
        else isCut = true;
      }
    }
  }
  let state = 1;
  const random = (): number => (state = (state * 48271) % 0x7fffffff) / 0x7fffffff;
  for (let i = plans.length; isCut && i < attempts; i++) {
    const boldness = 0.2 + 0.6 * random();
    yield new Choices((count) => (random() < boldness ? Math.floor(random() * count) : 0));
  }
}
