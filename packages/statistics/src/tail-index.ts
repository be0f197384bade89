const LEAST_EXTREMES = 25;

/**
 * Hill's estimate of α, where the chance of a distance beyond x from the median falls like x^−α. The variance is
 * infinite for α ≤ 2. Gives nothing where too few samples differ from the median to tell.
 */
export function tailIndex(samples: ArrayLike<number>): { value: number; stderr: number } | undefined {
  const sorted = Float64Array.from(samples).sort();
  const median = sorted[sorted.length >> 1]!;
  const distances = sorted
    .map((sample) => Math.abs(sample - median))
    .filter((distance) => distance > 1e-9 * Math.abs(median))
    .sort()
    .reverse();
  const extremes = Math.floor(Math.sqrt(distances.length));
  if (extremes < LEAST_EXTREMES) return undefined;
  const excess = distances.subarray(0, extremes).reduce((sum, x) => sum + Math.log(x / distances[extremes]!), 0);
  const value = extremes / excess;
  return { value, stderr: value / Math.sqrt(extremes) };
}
