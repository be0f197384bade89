import type { Method, MethodOptions } from "../method.ts";
import type { Lab, Trial } from "../sampler/lab.ts";
import type { PilotSize } from "./pilot-size.ts";

/** A short run of a method at the start. */
export async function tryOut(lab: Lab, method: Method, options: MethodOptions, { trial }: PilotSize): Promise<Trial> {
  const context = lab.context(options);
  const probe = lab.ownProbe(1, Math.max(trial, method.leastWork(context)));
  return (await lab.attempt([method.design(context, probe)]))[0]!;
}
