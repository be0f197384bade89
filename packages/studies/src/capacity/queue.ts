import type { Log } from "@monro/data";
import quickselect from "quickselect";

/** The part of a log that a replay needs. */
export type Jobs = Pick<Log, "arrivals" | "durations">;

/** Replays jobs first come, first served, from one queue, with all servers idle at the start. */
export class Queue {
  readonly jobs: Jobs;
  /** How many replays were made. */
  replays = 0;
  private readonly times: Float64Array;

  constructor(jobs: Jobs) {
    this.jobs = jobs;
    this.times = new Float64Array(jobs.arrivals.length);
  }

  /** Each job's time in the system. The array is overwritten by the next replay. */
  replay(servers: number, speed: number): Float64Array {
    const { arrivals, durations } = this.jobs;
    const { times } = this;
    const size = Math.min(servers, times.length);
    // A heap of the times at which the servers fall free, with a last entry that spares a test of the bounds.
    const free = new Float64Array(size + 1).fill(-Infinity).fill(Infinity, size);
    for (let job = 0; job < times.length; job++) {
      const wait = Math.max(0, free[0]! - arrivals[job]!);
      const time = wait + durations[job]! / speed;
      const departure = arrivals[job]! + time;
      times[job] = time;
      let at = 0;
      for (let child = 1; child < size; child = 2 * at + 1) {
        child += Number(free[child + 1]! < free[child]!);
        if (free[child]! >= departure) break;
        free[at] = free[child]!;
        at = child;
      }
      free[at] = departure;
    }
    this.replays++;
    return times;
  }
}

export function meanOf(values: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += values[index]!;
  return sum / values.length;
}

/** The value at position `share` × (n − 1) in sorted order, interpolated. It reorders `values`. */
export function percentileOf(values: Float64Array, share: number): number {
  const position = share * (values.length - 1);
  const rank = Math.floor(position);
  quickselect(values as unknown as number[], rank);
  if (rank === position) return values[rank]!;
  let next = Infinity;
  for (let index = rank + 1; index < values.length; index++) next = Math.min(next, values[index]!);
  return values[rank]! + (position - rank) * (next - values[rank]!);
}
