import type { LifetimeSample } from "../contract.ts";
import type { LifetimeLaw } from "./families.ts";

/** Bounds the time of a fit to a large table. The benchmark `fit-peers` guards its accuracy. */
const BINS = 2048;

/** Logarithms of ages, each with the number of units that it stands for. */
type Weighted = Map<number, number>;

/** The terms of a log-likelihood, with equal ages merged. Ages are logarithms, less `offset`. */
export interface Likelihood {
  readonly offset: number;
  /** How many units failed. */
  readonly failures: number;
  /** The log-likelihood of the ages in the unit `exp(offset)`, without the factor 1/t of each exact failure. */
  at(law: LifetimeLaw): number;
  /** What `at` lacks to be the log-likelihood of the ages as given. */
  readonly constant: number;
}

/**
 * Merges equal ages. Where many remain, the ages in each of `BINS` narrow bins are replaced by two with the same mean
 * and variance. Every term is smooth in the age, so that changes the sum only in the third power of a bin's width.
 */
function condense(logAges: Float64Array, weights: Float64Array): Weighted {
  const merged: Weighted = new Map();
  for (let row = 0; row < logAges.length && merged.size <= 2 * BINS; row++) {
    if (weights[row]! > 0) merged.set(logAges[row]!, (merged.get(logAges[row]!) ?? 0) + weights[row]!);
  }
  if (merged.size <= 2 * BINS) return merged;
  const low = logAges.reduce((least, age, row) => (weights[row]! > 0 ? Math.min(least, age) : least), Infinity);
  const high = logAges.reduce((most, age, row) => (weights[row]! > 0 ? Math.max(most, age) : most), -Infinity);
  const width = (high - low) / (BINS - 1);
  const bins = Array.from({ length: BINS }, () => ({ weight: 0, sum: 0, squares: 0 }));
  weights.forEach((weight, row) => {
    if (weight === 0) return;
    const index = Math.round((logAges[row]! - low) / width);
    const within = logAges[row]! - low - index * width;
    const bin = bins[index]!;
    bin.weight += weight;
    bin.sum += weight * within;
    bin.squares += weight * within * within;
  });
  merged.clear();
  bins.forEach(({ weight, sum, squares }, index) => {
    if (weight === 0) return;
    const spread = Math.sqrt(Math.max(0, squares / weight - (sum / weight) ** 2));
    for (const side of [-spread, spread]) {
      const age = low + index * width + sum / weight + side;
      merged.set(age, (merged.get(age) ?? 0) + weight / 2);
    }
  });
  return merged;
}

function total(terms: Weighted, term: (logAge: number) => number): number {
  let sum = 0;
  for (const [logAge, weight] of terms) sum += weight * term(logAge);
  return sum;
}

/**
 * A row adds count × [log f(time), log S(time) or log (S(time) − S(upper))] − count × log S(entry), for a failure,
 * a running unit or a failure within an interval.
 */
export function likelihoodOf({ time, upper, entry, count }: LifetimeSample): Likelihood {
  let failures = 0;
  let offset = 0;
  let constant = 0;
  upper.forEach((end, row) => {
    if (end === Infinity) return;
    failures += count[row]!;
    offset += count[row]! * Math.log(end);
    if (end === time[row]) constant -= count[row]! * Math.log(end);
  });
  offset /= failures;

  const logTime = time.map((age) => Math.log(age) - offset);
  const where = (holds: (row: number) => boolean): Float64Array => count.map((units, row) => (holds(row) ? units : 0));
  const exact = condense(
    logTime,
    where((row) => upper[row] === time[row]),
  );
  const running = condense(
    logTime,
    where((row) => upper[row] === Infinity && time[row]! > 0),
  );
  const entered: Weighted = entry.some((age) => age > 0)
    ? condense(
        entry.map((age) => Math.log(age) - offset),
        where((row) => entry[row]! > 0),
      )
    : new Map();
  const intervals = new Map<number, Weighted>();
  upper.forEach((end, row) => {
    if (end === time[row] || end === Infinity || count[row] === 0) return;
    const ends = intervals.get(logTime[row]!) ?? new Map<number, number>();
    const logEnd = Math.log(end) - offset;
    intervals.set(logTime[row]!, ends.set(logEnd, (ends.get(logEnd) ?? 0) + count[row]!));
  });

  function at({ logDensity, logSurvival }: LifetimeLaw): number {
    let sum = total(exact, logDensity) + total(running, logSurvival) - total(entered, logSurvival);
    for (const [start, ends] of intervals) {
      const before = logSurvival(start);
      sum += total(ends, (end) => before + Math.log(-Math.expm1(logSurvival(end) - before)));
    }
    return sum;
  }

  return { offset, failures, constant, at };
}
