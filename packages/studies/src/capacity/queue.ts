import { alwaysStaffed, type Jobs, largestOf, Replay } from "./replay.ts";
import { limitsWait, type Target, timeOf } from "./target.ts";

/** Replays jobs on a pool that is always on duty and idle at the start, and gives the times that a target limits. */
export class Queue {
  readonly jobs: Jobs;
  /** The most servers that one job holds. */
  readonly largest: number;
  /** How many replays were made. */
  replays = 0;
  private readonly target: Target | undefined;
  private readonly times: Float64Array;
  private general: Replay | undefined;

  constructor(jobs: Jobs, target?: Target) {
    this.jobs = jobs;
    this.largest = largestOf(jobs);
    this.target = target;
    this.times = new Float64Array(jobs.arrivals.length);
  }

  /** The replay that keeps each job's start and end. */
  get detailed(): Replay {
    this.general ??= new Replay(this.jobs);
    return this.general;
  }

  /** The times if no job ever waited. */
  withoutWaiting(): Float64Array {
    return limitsWait(this.target) ? new Float64Array(this.times.length) : this.jobs.durations.slice();
  }

  /** Each job's wait under a target on waiting, else its time in the system. The array is overwritten by the next replay. */
  replay(servers: number, speed: number): Float64Array {
    const { times, jobs, target } = this;
    this.replays++;
    if (servers < this.largest) return times.fill(Infinity);
    if (!jobs.sizes && !jobs.patience) return this.replayPlain(servers, speed);
    const { detailed } = this;
    detailed.run(alwaysStaffed(servers), speed);
    for (let job = 0; job < times.length; job++) times[job] = timeOf(target, detailed, job, speed);
    return times;
  }

  /** Where each job takes one server and waits for it, the recursion of Kiefer and Wolfowitz (1955) is far quicker. */
  private replayPlain(servers: number, speed: number): Float64Array {
    const { arrivals, durations } = this.jobs;
    const { times } = this;
    const onWait = limitsWait(this.target);
    const size = Math.min(servers, times.length);
    // A heap of the times at which the servers fall free, with a last entry that spares a test of the bounds.
    const free = new Float64Array(size + 1).fill(-Infinity).fill(Infinity, size);
    for (let job = 0; job < times.length; job++) {
      const wait = Math.max(0, free[0]! - arrivals[job]!);
      const time = wait + durations[job]! / speed;
      const departure = arrivals[job]! + time;
      times[job] = onWait ? wait : time;
      let at = 0;
      for (let child = 1; child < size; child = 2 * at + 1) {
        child += Number(free[child + 1]! < free[child]!);
        if (free[child]! >= departure) break;
        free[at] = free[child]!;
        at = child;
      }
      free[at] = departure;
    }
    return times;
  }
}
