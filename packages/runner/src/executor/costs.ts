import type { Job } from "@monro/estimators";

/** Longer batches would gain nothing, and lose more with a worker that dies. In milliseconds. */
const LONGEST_BATCH = 200;

/** What jobs have lately cost by the clock. It decides where and in what company a job runs, never what it is. */
export class Costs {
  private readonly millisecondsPerWork = new Map<string, number>();

  note(jobs: readonly Job[], milliseconds: number): void {
    const rate =
      milliseconds /
      Math.max(
        1,
        jobs.reduce((sum, job) => sum + job.work, 0),
      );
    for (const kernel of new Set(jobs.map((job) => job.kernel))) {
      this.millisecondsPerWork.set(kernel, (rate + (this.millisecondsPerWork.get(kernel) ?? rate)) / 2);
    }
  }

  /** The milliseconds that jobs should take. One of a kernel that has not been timed counts as `unknown`. */
  of(jobs: readonly Job[], unknown = 0): number {
    return jobs.reduce((sum, { kernel, work }) => {
      const rate = this.millisecondsPerWork.get(kernel);
      return sum + (rate === undefined ? unknown : rate * work);
    }, 0);
  }

  /**
   * Cuts jobs into runs of at least `least` milliseconds. Each round of `lanes` runs takes half of what is left, so that
   * few are sent and yet the lanes end together. A job of unknown cost goes alone.
   */
  group(jobs: readonly Job[], lanes: number, least: number): Job[][] {
    const groups: Job[][] = [];
    let left = this.of(jobs, LONGEST_BATCH);
    let share = 0;
    let room = -Infinity;
    for (const job of jobs) {
      const cost = this.of([job], LONGEST_BATCH);
      if (room < cost / 2) {
        if (groups.length % lanes === 0) {
          const even = left / lanes;
          share = even < 2 * least ? Math.max(least, even) : Math.min(LONGEST_BATCH, even / 2);
        }
        groups.push([]);
        room = share;
      }
      groups.at(-1)!.push(job);
      room -= cost;
      left -= cost;
    }
    return groups;
  }
}
