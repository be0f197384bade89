import type { Job, RunJobs, Tally } from "@monro/estimators";
import type { ThreadPool } from "../threads/thread-pool.ts";
import { unlessAborted } from "./abort.ts";
import { Costs } from "./costs.ts";
import { dispatchTo } from "./dispatch.ts";
import type { Executor, ExecutorOptions } from "./executor.ts";
import { onCallingThread } from "./local.ts";

/** About what it takes to start a thread, load a model there and warm its code up. In milliseconds. */
const COST_OF_STARTING = 700;

/** Fewer milliseconds of jobs than this are done sooner where they are. */
const LEAST_TO_SHARE = 3;

/**
 * Begins on the calling thread, and starts threads once the jobs done and in sight cost as much as starting them does.
 * So a short run pays nothing for threads, and a long one little for having waited.
 */
export function threadsWhereTheyPay(options: ExecutorOptions, open: () => Promise<ThreadPool>): Executor {
  const costs = new Costs();
  const runHere = onCallingThread(options);
  let spent = 0;
  let opening: Promise<ThreadPool> | undefined;
  let starting: Promise<void> | undefined;
  let runThere: RunJobs | undefined;

  const start = async () => {
    opening = open();
    const pool = await opening;
    if (await pool.loadsTheSameModel()) runThere = dispatchTo(pool, costs, options);
    else await pool.close();
  };

  /** Gives the threads if they should take these jobs. A long job goes there even alone, to keep this thread alert. */
  const threadsFor = async (jobs: readonly Job[]) => {
    const ahead = costs.of(jobs);
    const isLong = ahead / jobs.length > COST_OF_STARTING;
    if (!isLong && jobs.length === 1) return undefined;
    // Where threads cannot start, the run goes on without them.
    if (spent + ahead > COST_OF_STARTING) starting ??= start().catch(() => {});
    if (isLong && starting) await unlessAborted(starting, options.signal);
    return ahead > LEAST_TO_SHARE ? runThere : undefined;
  };

  const run: RunJobs = async (setup, jobs, onWork) => {
    const tallies: Tally[] = [];
    let nextReview = 0;
    for (const [index, job] of jobs.entries()) {
      if (spent >= nextReview) {
        const threads = await threadsFor(jobs.slice(index));
        if (threads) return [...tallies, ...(await threads(setup, jobs.slice(index), onWork))];
        nextReview = spent + LEAST_TO_SHARE;
      }
      const before = performance.now();
      tallies.push(...(await runHere(setup, [job], onWork)));
      const milliseconds = performance.now() - before;
      costs.note([job], milliseconds);
      spent += milliseconds;
    }
    return tallies;
  };

  return { run, close: async () => (await opening?.catch(() => undefined))?.close() };
}
