import { evenShares, type Probe } from "@monro/statistics";
import type { Job } from "../job.ts";
import type { Context } from "../method.ts";
import { pathwiseMethod } from "../sampling/pathwise.ts";
import { adaptationOf, type PairAdaptation } from "./adaptation.ts";
import { type ChainDetail, LEAST_STEPS } from "./chain.ts";
import { boundaryShare } from "./effort.ts";
import { horizonOf, longestOf } from "./horizon.ts";
import { boundaryKernel } from "./kernel.ts";
import { LEAST_REPLICATIONS } from "./replications.ts";

/** Each block has its own Sobol points, so more blocks give a surer error and fewer a smaller one. */
const BLOCKS = 64;
const ROUGH_BLOCKS = 16;
/** Keeps a job short enough for an interrupt to be heard. */
const LONGEST_JOB = 2 ** 18;

export function leastBoundaryWork({ compiled }: Context): number {
  return compiled.problem.longRun ? LEAST_STEPS : LEAST_REPLICATIONS;
}

/** What has been learned of pairs, with a horizon no shorter than the chain's own memory. */
export function pairAdaptation({ memory }: Context): PairAdaptation {
  const { pairs } = adaptationOf(memory);
  return { ...pairs, horizon: longestOf([pairs.horizon, horizonOf(1.5 * (memory.relaxation ?? 0))]) };
}

/** The least work for one block. */
function blockWork(context: Context): number {
  return context.compiled.problem.longRun ? 4 * pairAdaptation(context).horizon.steps : LEAST_REPLICATIONS;
}

/** The boundary term's part of a probe's work. Unless the probe is rough, that is enough for blocks to show its error. */
export function boundaryWork(context: Context, { work, rough }: Probe): number {
  const forError = rough ? 0 : Math.min(0.4 * work, 32 * blockWork(context));
  const wanted = Math.max(forError, boundaryShare(adaptationOf(context.memory)) * work);
  return Math.max(leastBoundaryWork(context), Math.floor(Math.min(wanted, work - pathwiseMethod.leastWork(context))));
}

/** The jobs for the boundary term. Their replications and chains are numbered above those of the pathwise term. */
export function boundaryJobs(context: Context, probe: Probe, work: number): Job<ChainDetail>[] {
  const { compiled, memory } = context;
  const adaptation = adaptationOf(memory);
  const perBlock = blockWork(context);
  const perJob = perBlock * (compiled.problem.longRun ? 100 : 32);
  const wanted = Math.max(Math.min(16, Math.sqrt(work / perJob)), Math.min(work / LONGEST_JOB, work / perJob, 4096));
  const jobs = 2 ** Math.floor(Math.log2(Math.max(1, wanted)));
  const blocks = Math.min(probe.rough ? ROUGH_BLOCKS : BLOCKS, work / perBlock);
  const detail: ChainDetail = {
    blocks: Math.max(1, Math.floor(blocks / jobs)),
    restraint: adaptation.restraint,
    locations: Object.fromEntries(Object.entries(adaptation.locations).map(([key, { counts }]) => [key, counts])),
    objectiveWeights: adaptation.objectiveWeights,
    pairs: pairAdaptation(context),
    warmUp: Math.ceil(5 * (memory.relaxation ?? 0)),
  };
  let next = Math.ceil(probe.work);
  return evenShares(work, jobs).map((share) => {
    next += share;
    return {
      kernel: boundaryKernel.name,
      theta: probe.theta,
      batch: probe.batch,
      first: next - share,
      work: share,
      detail,
    };
  });
}
