import { setMaxListeners } from "node:events";
import type { RunJobs, Tally } from "@monro/estimators";
import { unlessAborted } from "./abort.ts";
import { errorOf, type WorkerPool } from "./batch.ts";
import type { Costs } from "./costs.ts";
import type { ExecutorOptions } from "./executor.ts";

/** Runs jobs on a pool. Replies are taken in the order of the jobs, so the failure is the one that a lone thread meets. */
export function dispatchTo(pool: WorkerPool, costs: Costs, { timeout, signal }: ExecutorOptions): RunJobs {
  return async (setup, jobs, onWork) => {
    const unwanted = new AbortController();
    setMaxListeners(0, unwanted.signal);
    const groups = costs.group(jobs, pool.lanes, pool.leastBatch);
    const replies = groups.map((group) => pool.send({ setup, jobs: group, timeout }, unwanted.signal));
    const tallies: Tally[] = [];
    try {
      for (const [index, group] of groups.entries()) {
        const reply = await unlessAborted(replies[index]!, signal);
        if ("failure" in reply) throw errorOf(reply);
        costs.note(group, reply.milliseconds);
        for (const { work } of reply.tallies) onWork?.(work);
        tallies.push(...reply.tallies);
      }
      return tallies;
    } catch (error) {
      unwanted.abort();
      throw error;
    }
  };
}
