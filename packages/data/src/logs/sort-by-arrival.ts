import { lowerBound } from "../lower-bound.ts";

/** Jobs in order of arrival, ties in their given order. Only the numbers are sorted, which is several times faster. */
export function sortByArrival(
  arrivals: Float64Array,
  durations: Float64Array,
): { arrivals: Float64Array; durations: Float64Array } {
  if (arrivals.every((time, job) => job === 0 || time >= arrivals[job - 1]!)) return { arrivals, durations };
  const sorted = arrivals.toSorted();
  const moved = new Float64Array(durations.length);
  const tiesPlaced = new Uint32Array(durations.length);
  arrivals.forEach((time, job) => {
    const first = lowerBound(sorted, time);
    moved[first + tiesPlaced[first]!++] = durations[job]!;
  });
  return { arrivals: sorted, durations: moved };
}
