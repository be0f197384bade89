import { runawayJob, type Sampler, type Trial } from "@monro/estimators";
import { MonroError } from "@monro/simulation";
import { varianceOf } from "@monro/statistics";

/** The steps of the look, which is taken before a round of at least so many times that work. */
const [LOOK_STEPS, LEAST_ROUND_IN_LOOKS] = [4000, 4];

/** Whether a round of so much work should first look for a runaway: an output of a chain did not vary in the last one. */
export function mayHaveRunAway(
  { problem, hidesDraws, drawsPerCall, sample }: Sampler,
  last: Trial,
  work: number,
): boolean {
  if (!problem.longRun || hidesDraws || drawsPerCall === 0 || work < LEAST_ROUND_IN_LOOKS * LOOK_STEPS) return false;
  return sample.some((_, output) => varianceOf(last.estimate, output) <= (1e-12 * last.estimate.value[output]!) ** 2);
}

/** Fails where a bounded output hides that the system is unstable, so that no drift can show it. */
export async function refuseRunaway(sampler: Sampler, batch: number): Promise<void> {
  const { start, describe } = sampler.problem;
  const [tally] = await sampler.run([runawayJob(start, batch, LOOK_STEPS)]);
  if (!tally!.notes) return;
  throw new MonroError(
    "run",
    `The system is unstable with ${describe(start)}: its state never comes back, and a result has stuck at one value. ` +
      "Choose values at which it keeps up with its load.",
  );
}
