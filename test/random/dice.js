import fc from 'fast-check';

/** Choices drawn from fast-check's seeded stream. A DTD, its policy and its documents depend on each other. */
class Dice {
  constructor(numbers) {
    this.numbers = numbers;
  }

  below(limit) {
    return this.numbers.next().value % limit;
  }

  chance(percent) {
    return this.below(100) < percent;
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  /** Calls one of the functions. */
  oneOf(...makers) {
    return this.pick(makers)();
  }

  /** The first of a few draws that is wanted, or else the last. */
  prefer(isWanted, make, tries = 6) {
    const drawn = make();
    return tries === 1 || isWanted(drawn) ? drawn : this.prefer(isWanted, make, tries - 1);
  }

  times(least, most, make) {
    return Array.from({ length: least + this.below(most - least + 1) }, (_, i) => make(i));
  }

  shuffle(items) {
    return items
      .map((item) => [this.below(1000), item])
      .sort(([a], [b]) => a - b)
      .map(([, item]) => item);
  }
}

export const dice = fc
  .noBias(fc.infiniteStream(fc.nat(), { noHistory: true }))
  .map((numbers) => new Dice(numbers));

/** Runs a property. Cases are small and slow to compile, so a failure is reported as it is, with its seed. */
export function forAll(seed, numRuns, check) {
  return fc.assert(
    fc.asyncProperty(dice, async (roll) => void (await check(roll))),
    { seed, numRuns, endOnFailure: true, includeErrorInReport: true },
  );
}
