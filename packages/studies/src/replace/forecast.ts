import { FAMILIES, type FittedLaw, type LifetimeSample, refuse } from "@monro/data";
import { type Estimate, exactly, spanning, transform, varianceOf } from "@monro/statistics";
import { criticalFor } from "../fit/life-figures.ts";
import { rounded } from "../from-data/rounded.ts";
import { type Cohort, type Outlook, renewedFleet, repairedFleet, type Weights } from "./fleet-events.ts";
import type { UnitCosts } from "./renewal.ts";
import type { ForecastPeriod } from "./replace-contract.ts";

/** Cells of the grid over the whole forecast. The work grows with their square, and the error falls with a cell's length. */
const [LEAST_CELLS, MOST_CELLS] = [1500, 12_000];
/** A cell is at most this share of a unit's typical time in service. */
const CELLS_A_LIFE = 20;
/** Units are merged into about this many cohorts by age, or into one for each age where that is affordable. */
const [COHORTS, MOST_COHORTS] = [300, 20_000];

/** How far to look ahead. */
export interface Horizon {
  readonly periods: number;
  readonly period: number;
}

/** The units in service by age. Those of one cohort are due in the same period. */
function cohortsOf(
  { time, count, running }: LifetimeSample,
  policyAge: number,
  period: number,
  most: number,
): Cohort[] {
  const oldest = time.reduce((a, age, row) => (running[row] ? Math.max(a, Math.min(age, policyAge)) : a), 0);
  const sums = new Map<number, { units: number; ages: number }>();
  time.forEach((age, row) => {
    if (!running[row] || count[row] === 0) return;
    const duePeriod = policyAge === Infinity ? 0 : Math.floor((policyAge - age) / period);
    const key = age >= policyAge ? -1 : duePeriod * (most + 1) + (Math.floor((most * age) / oldest) || 0);
    const sum = sums.get(key) ?? sums.set(key, { units: 0, ages: 0 }).get(key)!;
    sum.units += count[row]!;
    sum.ages += count[row]! * age;
  });
  return Array.from(sums.values(), ({ units, ages }) => ({ age: ages / units, units }));
}

/**
 * The interval of a total with this mean, variance and skewness, by the cube-root approximation of Wilson and Hilferty
 * (1931) to the gamma law that has them.
 */
function intervalOf(mean: number, variance: number, skew: number, critical: number): [number, number] {
  const standard = (z: number): number =>
    Math.abs(skew) < 1e-6 ? z : (2 / skew) * (Math.max(0, 1 + (skew * z) / 6 - skew ** 2 / 36) ** 3 - 1);
  const [low, high] = [-critical, critical].map((z) => Math.max(0, mean + Math.sqrt(variance) * standard(z)));
  return [low!, high!];
}

/** The failures, planned replacements and spend of the units in service: in each period, and last in all together. */
export function forecastOf(
  sample: LifetimeSample,
  fitted: FittedLaw,
  failuresSeen: number,
  costs: UnitCosts,
  policyAge: number,
  { periods, period }: Horizon,
): ForecastPeriod[] {
  const { lawAt } = FAMILIES[fitted.family];
  const life = Math.min(policyAge, Math.exp(lawAt(fitted.estimate.value).logMean));
  const needed = costs.isRepaired ? 1 : Math.ceil((CELLS_A_LIFE * period) / life);
  if (needed * periods > MOST_CELLS) {
    refuse(
      `A forecast may span ${MOST_CELLS / CELLS_A_LIFE} lives of a unit, and this one spans ` +
        `${rounded((periods * period) / life)}. Shorten --forecast or --period.`,
    );
  }
  const cells = Math.max(needed, Math.ceil(LEAST_CELLS / periods));
  const windows = Array.from({ length: periods }, (_, index) => [index * cells, (index + 1) * cells] as const);
  const outlook: Outlook = {
    cohorts: cohortsOf(sample, policyAge, period, costs.isRepaired ? Math.ceil(MOST_COHORTS / periods) : COHORTS),
    policyAge,
    step: period / cells,
    windows: [...windows, [0, periods * cells]],
  };
  const fleetAt = (point: readonly number[]) =>
    (costs.isRepaired ? repairedFleet : renewedFleet)(lawAt(point), outlook);
  const totals: Weights[] = [
    [1, 0],
    [0, 1],
    [costs.failure, costs.planned],
  ];
  const means = transform(fitted.estimate, (point) => totals.flatMap(fleetAt(point).means));
  const chance = totals.flatMap(fleetAt(fitted.estimate.value).variances);
  const critical = criticalFor(fitted, failuresSeen);

  return outlook.windows.map(([from, to], window) => {
    const [actual, expected] = [1, 0].map((withChance) =>
      totals.map((_, total): Estimate => {
        const index = total * outlook.windows.length + window;
        const mean = means.value[index]!;
        const variance = varianceOf(means, index) + withChance * chance[index]!;
        if (!(variance > 1e-12 * mean ** 2)) return exactly(mean);
        // A binomial, Poisson or negative binomial count has this skewness, and a gamma law its first term.
        const isCount = withChance && total < 2;
        const skew = (2 * variance) / mean / Math.sqrt(variance) - (isCount ? 1 / Math.sqrt(variance) : 0);
        const [low, high] = intervalOf(mean, variance, skew, critical).map((end) => (isCount ? Math.round(end) : end));
        return spanning(mean, Math.min(mean, low!), Math.max(mean, high!));
      }),
    );
    const named = ([failures, replacements, spend]: Estimate[]) => ({
      failures: failures!,
      replacements: replacements!,
      spend: spend!,
    });
    const [start, end] = [from, to].map((cell) => (cell / cells) * period);
    return { from: start!, to: end!, ...named(actual!), expected: named(expected!) };
  });
}
