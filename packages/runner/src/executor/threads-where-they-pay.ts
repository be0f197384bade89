import type { Job, RunJobs, Setup, Tally } from "@monro/estimators";
import type { ThreadPool } from "../threads/thread-pool.ts";
import { unlessAborted } from "./abort.ts";
import { Costs } from "./costs.ts";
import { dispatchTo } from "./dispatch.ts";
import type { ExecutorOptions, Placement } from "./executor.ts";
import { onCallingThread } from "./local.ts";

/** About what it takes to start a thread, load a model there and warm its code up. In milliseconds. */
const COST_OF_STARTING = 700;

/** Fewer milliseconds of jobs than this are done sooner where they are. */
const LEAST_TO_SHARE = 3;

/**
 * Begins on the calling thread, and starts threads once the jobs done and in sight cost as much as starting them does.
 * So a short run pays nothing for threads, and a long one little for having waited.
 */
export function threadsWhereTheyPay(options: ExecutorOptions, open: () => Promise<ThreadPool>): Placement {
  const costs = new Costs();
  const runHere = onCallingThread(options);
  let spent = 0;
  let opening: Promise<ThreadPool> | undefined;
  let starting: Promise<void> | undefined;
  let lanes = 1;
  let runThere: RunJobs | undefined;

  const start = async () => {
    opening = open();
    const pool = await opening;
    if (!(await pool.loadsTheSameModel())) return pool.close();
    runThere = dispatchTo(pool, costs, options);
    lanes = pool.lanes;
  };

  /** Gives the threads if they should take these jobs. A long job goes there even alone, to keep this thread alert. */
  const threadsFor = async ({ outside }: Setup, jobs: readonly Job[]) => {
    // An outside simulator's calls come one by one, from as many lanes as there are.
    if (outside && runThere) return runThere;
    const ahead = costs.of(jobs);
    const isLong = ahead / jobs.length > COST_OF_STARTING;
    if (!isLong && jobs.length === 1 && !outside) return undefined;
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
        const threads = await threadsFor(setup, jobs.slice(index));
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

  return { run, lanes: () => lanes, close: async () => (await opening?.catch(() => undefined))?.close() };
}
