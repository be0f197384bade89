import { Interrupted, RARE_DRAWS_WORK, type RareDraw, rareDrawsJob, type Sampler } from "@monro/estimators";
import type { Warning } from "@monro/simulation";
import type { Probe } from "@monro/statistics";

/** The times that a rare outcome should be due in a run before it may stop, and below which the run warns. */
const AMPLE = 100;
const SCANT = 10;
/** A smaller round cannot spare the look. */
export const LEAST_ROUND = 100 * RARE_DRAWS_WORK;

/** The model's rarest outcome, if its first call gave reason to look. A run that misses it shows no sign of that. */
export async function findRareOutcome(sampler: Sampler, batch: number): Promise<RareDraw | null> {
  const isSought = sampler.estimator === "importance-sampling";
  if (!sampler.memory.rareDraws || sampler.hidesDraws || isSought) return null;
  try {
    const [tally] = await sampler.run([rareDrawsJob(sampler.problem.start, batch)]);
    return tally!.notes as RareDraw | null;
  } catch (thrown) {
    // The next round meets the interruption too, and reports it.
    if (thrown instanceof Interrupted) return null;
    throw thrown;
  }
}

/** About how many calls stand behind each estimate. */
export function samplesOf(sampler: Sampler, wants: Probe["wants"]): number {
  return (sampler.work * sampler.leastWork("values")) / sampler.leastWork(wants);
}

/** The samples that a run needs before it may stop. */
export function samplesFor(rare: RareDraw | null | undefined): number {
  return AMPLE / (rare?.rate ?? Infinity);
}

export function rareOutcomeDoubts(rare: RareDraw | null | undefined, samples: number): Warning[] {
  if (!rare || rare.rate * samples >= SCANT) return [];
  const message =
    `An outcome of random.${rare.law} has a chance of ${Number(rare.chance.toPrecision(2))}, too small for this run to ` +
    `measure. If it matters, the intervals may leave it out. Raise the budget ${Number((samplesFor(rare) / samples).toPrecision(1))}-fold.`;
  return [{ code: "rare-outcome", message }];
}
