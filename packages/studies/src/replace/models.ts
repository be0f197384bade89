import type { LifetimeLaw } from "@monro/data";
import { defineModel } from "@monro/simulation";
import type { UnitCosts } from "./renewal.ts";

/** The points of one stratified integral of the survival curve. More cut its noise, and cost time in proportion. */
const STRATA = 16;
/** Keeps units of one age together where the two thresholds are equal. */
const ROUNDING = 1e-9;

/** What a visit to a group costs. */
export interface GroupCosts extends UnitCosts {
  readonly visit: number;
  readonly groupSize: number;
}

/**
 * One life of a unit that is replaced at `age`, near `guess`. Rather than draw a lifetime, it draws when to look and
 * weighs by the chance of being alive then. That is smooth in `age`, and no noisier where failures are rare and dear.
 */
export function loneUnitModel(law: LifetimeLaw, { planned, failure }: UnitCosts, guess: number): object {
  return defineModel({
    parameters: { age: { start: guess, min: guess / 2, max: guess * 1.5 } },
    simulate({ age }, random) {
      const offset = random.uniform();
      let alive = 0;
      for (let stratum = 0; stratum < STRATA; stratum++) {
        alive += Math.exp(law.logSurvival(Math.log((age * (stratum + offset)) / STRATA)));
      }
      const failing = -Math.expm1(law.logSurvival(Math.log(age)));
      return { cost: planned + (failure - planned) * failing, time: (age * alive) / STRATA };
    },
    objective: (mean) => mean.cost / mean.time,
  });
}

/**
 * The two thresholds of L'Ecuyer (1990, §4.9), a visit at a time. A visit is made when a unit fails or reaches `age`,
 * and renews every unit that has reached `share` of `age` too. It is charged the chance that a failure causes it, given
 * the units' ages, which has the mean of the failures themselves and far less noise.
 */
export function groupModel(
  law: LifetimeLaw,
  lifeAt: (uniform: number) => number,
  costs: GroupCosts,
  guess: number,
): object {
  const { planned, failure, visit, groupSize } = costs;
  const logSurvival = (age: number): number => (age > 0 ? law.logSurvival(Math.log(age)) : 0);

  function chanceOfFailure(ages: readonly number[], horizon: number): number {
    const ofNew = logSurvival(horizon);
    let logChance = 0;
    for (const age of ages) logChance += age === 0 ? ofNew : logSurvival(age + horizon) - logSurvival(age);
    return -Math.expm1(logChance);
  }

  return defineModel({
    parameters: { age: { start: guess, min: guess / 2, max: guess * 3 }, share: { start: 0.5, min: 0, max: 1 } },
    initial: () => ({ ages: new Array<number>(groupSize).fill(0), lives: new Array<number>(groupSize).fill(0) }),
    step({ ages, lives }, { age, share }, random) {
      let oldest = 0;
      let untilFailure = Infinity;
      for (let unit = 0; unit < groupSize; unit++) {
        // A draw for every unit, new or not, keeps runs with different thresholds on the same numbers.
        const uniform = random.uniform();
        if (ages[unit] === 0) lives[unit] = lifeAt(uniform);
        oldest = Math.max(oldest, ages[unit]!);
        untilFailure = Math.min(untilFailure, lives[unit]! - ages[unit]!);
      }
      const untilDue = Math.max(0, age - oldest);
      const time = Math.min(untilDue, untilFailure);
      let cost = visit + (failure - planned) * chanceOfFailure(ages, untilDue);
      for (let unit = 0; unit < groupSize; unit++) {
        const isRenewed = lives[unit]! - ages[unit]! <= time || ages[unit]! + time >= age * (share - ROUNDING);
        ages[unit] = isRenewed ? 0 : ages[unit]! + time;
        if (isRenewed) cost += planned - visit;
      }
      return { cost, time };
    },
    objective: (mean) => mean.cost / mean.time,
  });
}
