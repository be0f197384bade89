import type { Log } from "@monro/data";
import { type Grid, slotAt, startOfSlot } from "./clock.ts";

/** The part of a log that a replay needs. */
export interface Jobs extends Pick<Log, "arrivals" | "durations" | "sizes"> {
  /** How long each job would wait before it leaves, where jobs do. */
  readonly patience?: Float64Array | undefined;
}

/** How many servers there are in each period of a cycle. */
export interface Staffing extends Grid {
  readonly servers: ArrayLike<number>;
}

export const alwaysStaffed = (servers: number): Staffing => ({ servers: [servers], length: Infinity, offset: 0 });

/** The most servers that one job holds. */
export function largestOf({ sizes }: Jobs): number {
  return sizes?.reduce((most, size) => Math.max(most, size), 1) ?? 1;
}

/**
 * Replays jobs first come, first served. A job starts once enough of the servers on duty are free, and is never
 * stopped. No job passes another, so one that needs many servers holds up those behind it.
 */
export class Replay {
  readonly jobs: Jobs;
  /** When each job left the head of the queue. These times never fall. */
  readonly starts: Float64Array;
  /** When each job ended; −Infinity for one that gave up. */
  readonly ends: Float64Array;
  /** How many jobs it has handled, as a measure of its work. */
  work = 0;
  private readonly longest: number;
  /** A binary heap of the jobs in service, the first to end on top. */
  private readonly heap: Int32Array;
  private held = 0;
  private busy = 0;

  constructor(jobs: Jobs) {
    const { length } = jobs.arrivals;
    this.jobs = jobs;
    [this.starts, this.ends, this.heap] = [new Float64Array(length), new Float64Array(length), new Int32Array(length)];
    this.longest = jobs.durations.reduce((most, duration) => Math.max(most, duration), 0);
  }

  gaveUp(job: number): boolean {
    return this.ends[job] === -Infinity;
  }

  /** How long a job was in the queue. */
  waitOf(job: number): number {
    return this.gaveUp(job) ? this.jobs.patience![job]! : this.starts[job]! - this.jobs.arrivals[job]!;
  }

  /**
   * Replays the jobs from `first` on, the earlier ones staying as they are. Some period must have servers enough for
   * the largest job. `isLast` is told each job's former times, and may end the run; the next job is then returned.
   */
  run(staffing: Staffing, speed = 1, first = 0, isLast?: (job: number, start: number, end: number) => boolean): number {
    const { starts, ends, heap } = this;
    const { arrivals, durations, sizes, patience } = this.jobs;
    let time = Math.max(starts[first - 1] ?? -Infinity, arrivals[first]!);
    [this.held, this.busy] = [0, 0];
    for (let job = first - 1; job >= 0 && starts[job]! + this.longest / speed > time; job--, this.work++)
      if (ends[job]! > time) this.hold(job);
    let [slot, slotEnd, servers] = [-Infinity, -Infinity, 0];
    for (let job = first; job < starts.length; job++, this.work++) {
      time = Math.max(time, arrivals[job]!);
      const deadline = patience ? arrivals[job]! + patience[job]! : Infinity;
      const size = sizes ? sizes[job]! : 1;
      let end = -Infinity;
      while (time <= deadline) {
        while (this.held > 0 && ends[heap[0]!]! <= time) this.release();
        if (time >= slotEnd) {
          slot = Math.max(slot + 1, slotAt(staffing, time));
          slotEnd = startOfSlot(staffing, slot + 1);
          servers = staffing.servers[slot % staffing.servers.length]!;
        }
        if (this.busy + size <= servers) {
          end = time + durations[job]! / speed;
          break;
        }
        const next = this.held > 0 ? Math.min(slotEnd, ends[heap[0]!]!) : slotEnd;
        time = Math.min(next, deadline);
        if (next > deadline) break;
      }
      const formerStart = starts[job]!;
      const formerEnd = ends[job]!;
      starts[job] = time;
      ends[job] = end;
      if (end > time) this.hold(job);
      if (isLast?.(job, formerStart, formerEnd)) return job + 1;
    }
    return starts.length;
  }

  private hold(job: number): void {
    const { heap, ends } = this;
    let at = this.held++;
    for (; at > 0 && ends[heap[(at - 1) >> 1]!]! > ends[job]!; at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1]!;
    heap[at] = job;
    this.busy += this.jobs.sizes?.[job] ?? 1;
  }

  private release(): void {
    const { heap, ends } = this;
    this.busy -= this.jobs.sizes?.[heap[0]!] ?? 1;
    const moved = heap[--this.held]!;
    let at = 0;
    for (let child = 1; child < this.held; child = 2 * at + 1) {
      if (child + 1 < this.held && ends[heap[child + 1]!]! < ends[heap[child]!]!) child++;
      if (ends[heap[child]!]! >= ends[moved]!) break;
      heap[at] = heap[child]!;
      at = child;
    }
    heap[at] = moved;
  }
}
