import { searchOf } from "../lower-bound.ts";
import { uniformsOf } from "../uniforms.ts";

/** The jobs of a log, in the order of its rows or of their arrival. */
export interface Jobs {
  readonly arrivals: Float64Array;
  readonly durations: Float64Array;
  readonly sizes?: Float64Array | undefined;
}

/** Puts jobs in a random order, in place, which is the same on every reading. */
export function shuffle({ arrivals, durations, sizes }: Jobs): void {
  for (const values of sizes ? [arrivals, durations, sizes] : [arrivals, durations]) {
    const uniform = uniformsOf(1, 0);
    for (let job = values.length - 1; job > 0; job--) {
      const other = Math.floor(uniform() * (job + 1));
      [values[job], values[other]] = [values[other]!, values[job]!];
    }
  }
}

/** Jobs in order of arrival, ties in their given order. Only the numbers are sorted, which is several times faster. */
export function sortByArrival(jobs: Jobs): Jobs {
  const { arrivals, durations, sizes } = jobs;
  if (arrivals.every((time, job) => job === 0 || time >= arrivals[job - 1]!)) return jobs;
  const { length } = arrivals;
  const sorted = { arrivals: arrivals.toSorted(), durations: new Float64Array(length), sizes: sizes?.slice() };
  const tiesPlaced = new Uint32Array(length);
  const search = searchOf(sorted.arrivals);
  arrivals.forEach((time, job) => {
    const first = search(time);
    const place = first + tiesPlaced[first]!++;
    sorted.durations[place] = durations[job]!;
    if (sizes) sorted.sizes![place] = sizes[job]!;
  });
  return sorted;
}
