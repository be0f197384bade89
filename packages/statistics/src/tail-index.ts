import { range, sum } from "./lists.ts";

/** They give the index within a fifth. */
const LEAST_EXTREMES = 25;
/** An exponential spacing exceeds so many times its mean once in 160,000, so one among 141 extremes once in 1,000. */
const GAP = 12;

/**
 * Hill's estimate of α, where the chance of a distance beyond x from the median falls like x^−α. The variance is
 * infinite for α ≤ 2. Gives nothing where too few samples differ from the median to tell.
 *
 * Under such a law the log-spacings of the extremes, each times its rank, are independent exponentials of mean 1/α. One
 * that is far wider is a gap, such as a fixed penalty opens between itself and the bulk, and the tail is what lies above.
 */
export function tailIndex(samples: ArrayLike<number>): { value: number; stderr: number } | undefined {
  const sorted = new Float64Array(samples).sort();
  const median = sorted[sorted.length >> 1]!;
  let differing = 0;
  for (const sample of sorted) if (Math.abs(sample - median) > 1e-9 * Math.abs(median)) differing++;
  const extremes = Math.floor(Math.sqrt(differing));
  if (extremes < LEAST_EXTREMES) return undefined;
  let [low, high] = [0, sorted.length - 1];
  const distances = range(0, extremes + 1).map(() =>
    median - sorted[low]! > sorted[high]! - median ? median - sorted[low++]! : sorted[high--]! - median,
  );
  const spacings = range(0, extremes).map((rank) => (rank + 1) * Math.log(distances[rank]! / distances[rank + 1]!));
  const widest = Math.max(...spacings);
  const isGap = widest > (GAP * (sum(spacings) - widest)) / (extremes - 1);
  const tail = isGap ? spacings.slice(0, spacings.indexOf(widest)) : spacings;
  if (tail.length < LEAST_EXTREMES) return undefined;
  const value = tail.length / sum(tail);
  return { value, stderr: value / Math.sqrt(tail.length) };
}
