import { MOST_DRAWS } from "@monro/simulation";
import { finiteDifferenceMethod } from "../differences/finite-difference.ts";
import type { Design, Method, MethodOptions } from "../method.ts";
import type { EstimationContext, Trial } from "../sampler/estimation-context.ts";
import type { MeansDetail } from "../sampling/means-kernel.ts";
import type { Steps } from "../steps.ts";
import type { PilotSize } from "./pilot-size.ts";

/** Near the start, a call is given up after so many draws, and so many times those of the model's first call. */
const PATIENCE = { draws: 1e6, times: 100 };

function designOf(estimation: EstimationContext, method: Method, options: MethodOptions, { trial }: PilotSize): Design {
  const context = estimation.context(options);
  const probe = estimation.ownProbe(1, Math.max(trial, method.leastWork(context)));
  return method.design(context, probe);
}

/** A short run of a method at the start. */
export function* tryOut(
  estimation: EstimationContext,
  method: Method,
  options: MethodOptions,
  size: PilotSize,
): Steps<Trial> {
  return (yield* estimation.attempt([designOf(estimation, method, options, size)]))[0]!;
}

/** A design of means or differences, for points where the system may be unstable: it soon gives up on a call. */
export function impatient({ state }: EstimationContext, { jobs, conclude }: Design): Design {
  const mostDraws = Math.min(MOST_DRAWS, PATIENCE.draws + PATIENCE.times * state.draws);
  return { jobs: jobs.map((job) => ({ ...job, detail: { ...(job.detail as MeansDetail), mostDraws } })), conclude };
}

/** A short run of differences. */
export function* tryOutNearby(estimation: EstimationContext, size: PilotSize): Steps<Trial> {
  const design = impatient(estimation, designOf(estimation, finiteDifferenceMethod, {}, size));
  return (yield* estimation.attempt([design]))[0]!;
}
