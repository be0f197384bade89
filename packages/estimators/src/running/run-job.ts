import { MonroError } from "@monro/simulation";
import type { Job, Setup, Tally } from "../job.ts";
import { kernels } from "../methods.ts";
import { runGuarded } from "./guarded-job.ts";

/** Runs one job on this thread. Hand it the same `setup` object throughout a run, or it compiles the model again. */
export async function runJob(model: unknown, setup: Setup, job: Job): Promise<Tally> {
  const kernel = kernels.get(job.kernel);
  if (!kernel) throw new MonroError("run", `This version of monro has no job named "${job.kernel}".`);
  return runGuarded(model, setup, kernel, job);
}
