import { Interrupted, type Job, runJob, type Setup, type Tally } from "@monro/estimators";
import type { Executor, ExecutorOptions } from "./executor.ts";

export function openLocal({ model, signal }: ExecutorOptions): Executor {
  return {
    async run(setup: Setup, jobs: readonly Job[]) {
      const tallies: Tally[] = [];
      for (const job of jobs) {
        if (signal?.aborted) throw new Interrupted();
        tallies.push(await runJob(model, setup, job));
      }
      return tallies;
    },
    async close() {},
  };
}
