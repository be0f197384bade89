// Generated fleets, and their future by direct simulation, to check forecasts against.

/** The Weibull law of the units, and what is done with them. */
export interface Policy {
  readonly shape: number;
  readonly scale: number;
  /** The age of planned replacement, or Infinity. */
  readonly age: number;
  readonly isRepaired?: boolean;
}

/** The age at which a unit that has reached `age` next fails. */
export function nextFailure({ shape, scale }: Omit<Policy, "age">, age: number, uniform: () => number): number {
  return scale * ((age / scale) ** shape - Math.log(uniform())) ** (1 / shape);
}

/** One future of units of these ages: the failures and the planned replacements in each period. */
export function simulateFleet(
  ages: readonly number[],
  policy: Policy,
  periods: number,
  period: number,
  uniform: () => number,
): { failures: number[]; replacements: number[] } {
  const [failures, replacements] = [0, 1].map(() => new Array<number>(periods).fill(0)) as [number[], number[]];
  for (let age of ages) {
    for (let time = 0; ; ) {
      const [failure, due] = [nextFailure(policy, age, uniform), Math.max(age, policy.age)];
      time += Math.min(failure, due) - age;
      if (time >= periods * period) break;
      (failure < due ? failures : replacements)[Math.floor(time / period)]!++;
      age = failure < due && policy.isRepaired ? failure : 0;
    }
  }
  return { failures, replacements };
}
