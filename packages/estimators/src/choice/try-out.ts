import { MOST_DRAWS } from "@monro/simulation";
import { finiteDifferenceMethod } from "../differences/finite-difference.ts";
import type { Design, Method, MethodOptions } from "../method.ts";
import type { Lab, Trial } from "../sampler/lab.ts";
import type { MeansDetail } from "../sampling/means-kernel.ts";
import type { PilotSize } from "./pilot-size.ts";

/** Near the start, a call is given up after so many draws, and so many times those of the model's first call. */
const PATIENCE = { draws: 1e6, times: 100 };

function designOf(lab: Lab, method: Method, options: MethodOptions, { trial }: PilotSize): Design {
  const context = lab.context(options);
  const probe = lab.ownProbe(1, Math.max(trial, method.leastWork(context)));
  return method.design(context, probe);
}

/** A short run of a method at the start. */
export async function tryOut(lab: Lab, method: Method, options: MethodOptions, size: PilotSize): Promise<Trial> {
  return (await lab.attempt([designOf(lab, method, options, size)]))[0]!;
}

/** A short run of differences. The system may be unstable at their points, so it soon gives up on a call. */
export async function tryOutNearby(lab: Lab, size: PilotSize): Promise<Trial> {
  const { jobs, conclude } = designOf(lab, finiteDifferenceMethod, {}, size);
  const mostDraws = Math.min(MOST_DRAWS, PATIENCE.draws + PATIENCE.times * lab.state.draws);
  const impatient = jobs.map((job) => ({ ...job, detail: { ...(job.detail as MeansDetail), mostDraws } }));
  return (await lab.attempt([{ jobs: impatient, conclude }]))[0]!;
}
