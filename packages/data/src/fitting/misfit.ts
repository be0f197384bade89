import { gammaTail } from "@monro/simulation";
import type { LifetimeSample } from "../contract.ts";
import { lowerBound } from "../lower-bound.ts";
import { distinctAges } from "./distinct-ages.ts";
import type { LifetimeLaw } from "./families.ts";

/** A chi-squared test wants five observations in each band (Cochran 1954). Six bands let it serve a table of 30. */
const BANDS = 6;
const FEWEST_AGES = 5 * BANDS;
/** Strict, so that a sound law is called a misfit once in 1,000 tables. */
const SIGNIFICANCE = 1e-3;
/** With much data every law is rejected; a smaller excess or lack of failures than this is not worth a word. */
const NOTABLE_RATIO = 1.3;

/** A band of ages in which a law expects far more or fewer failures than there were. */
export interface Misfit {
  readonly from: number;
  readonly to: number;
  readonly observed: number;
  readonly expected: number;
}

/**
 * Compares the failures in bands of age with the hazard that the units there were exposed to, by Pearson's statistic.
 * Gives the worst band if the law is clearly wrong. Data with intervals, or with few ages of failure, are not tested.
 */
export function findMisfit({ time, upper, entry, count }: LifetimeSample, law: LifetimeLaw): Misfit | undefined {
  if (upper.some((end, row) => end !== Infinity && end !== time[row])) return undefined;
  const ages = distinctAges(time, (row) => time[row] === upper[row]);
  if (ages.length < FEWEST_AGES) return undefined;
  // An edge between two ages of failure keeps rounded ages in the band of their true values.
  const edges = Array.from({ length: BANDS - 1 }, (_, band) => {
    const index = Math.round(((band + 1) * ages.length) / BANDS);
    return (ages[index - 1]! + ages[index]!) / 2;
  });
  const hazardTo = (age: number): number => (age > 0 ? -law.logSurvival(Math.log(age)) : 0);
  const hazards = [0, ...edges.map(hazardTo), Infinity];
  const longest = time.reduce((most, age) => Math.max(most, age));
  const bands = [0, ...edges].map((from, band) => ({ from, to: edges[band] ?? longest, observed: 0, expected: 0 }));
  time.forEach((age, row) => {
    const last = lowerBound(edges, age);
    const before = hazardTo(entry[row]!);
    const after = hazardTo(age);
    if (age === upper[row]) bands[last]!.observed += count[row]!;
    for (let band = 0; band <= last; band++) {
      bands[band]!.expected +=
        count[row]! * Math.max(0, Math.min(after, hazards[band + 1]!) - Math.max(before, hazards[band]!));
    }
  });
  const excess = ({ observed, expected }: Misfit): number => (observed - expected) ** 2 / expected;
  const statistic = bands.reduce((sum, band) => sum + excess(band), 0);
  const worst = bands.reduce((most, band) => (excess(band) > excess(most) ? band : most));
  const isNotable = Math.abs(Math.log(worst.observed / worst.expected)) > Math.log(NOTABLE_RATIO);
  return isNotable && gammaTail(statistic / 2, (BANDS - 1) / 2, true) < SIGNIFICANCE ? worst : undefined;
}
