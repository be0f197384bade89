import { MonroError } from "@monro/simulation";
import type { Job, Setup, Tally } from "../job.ts";
import { kernels } from "../methods.ts";
import { type Later, perform, type Steps, waitFor } from "../steps.ts";
import { runGuarded } from "./guarded-job.ts";

function* runInTurn(model: unknown, setup: Setup, jobs: readonly Job[]): Steps<Tally[]> {
  const tallies: Tally[] = [];
  for (const job of jobs) {
    const kernel = kernels.get(job.kernel);
    if (!kernel) throw new MonroError("run", `This version of monro has no job named "${job.kernel}".`);
    tallies.push(yield* waitFor(runGuarded(model, setup, kernel, job)));
  }
  return tallies;
}

/** Runs jobs on this thread, at once unless the model is asynchronous. */
export function runJobsHere(model: unknown, setup: Setup, jobs: readonly Job[]): Later<Tally[]> {
  return perform(runInTurn(model, setup, jobs));
}

/** Runs one job on this thread. Hand it the same `setup` object throughout a run, or it compiles the model again. */
export async function runJob(model: unknown, setup: Setup, job: Job): Promise<Tally> {
  return (await runJobsHere(model, setup, [job]))[0]!;
}
