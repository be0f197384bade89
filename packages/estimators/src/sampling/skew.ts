import type { Warning } from "@monro/simulation";
import { type JointEstimate, skewnessOf } from "@monro/statistics";
import type { Context, Memory } from "../method.ts";
import { meansPerObservation } from "../objective/per-observation.ts";
import { Quantities } from "../objective/quantities.ts";

/**
 * The means of blocks lose their skew as the blocks grow, unless the variance is infinite or rests on a few of them.
 * Normal ones have a skewness of 0 ± 0.4 in one batch, and at this much a 95% interval still misses only about 7 times in 100.
 */
const TOO_SKEWED = 1.3;
/** With fewer parts a skewness says little. */
const LEAST_PARTS = 30;
/** In smaller batches an ordinary skewed law still shows in the blocks, which is reason to go on but not to warn. */
const WARNING_WORK = { replications: 2e4, chain: 1e5 };

/** Sums over batches, each with its weight: of 1, of the work, and of each output's skewness. */
type Skew = { readonly weight: number; readonly work: number; readonly sums: readonly number[] };

/** Adds a batch's evidence of heavy tails. Small batches count for little; large ones about alike, since one alone can be lucky. */
export function learnSkew(memory: Memory, estimate: JointEstimate, width: number, work: number): Memory {
  if (estimate.errors.length < LEAST_PARTS) return {};
  const earlier = memory.skew as Skew | undefined;
  const weight = Math.min(work, WARNING_WORK.chain) ** 1.5 * Math.sqrt(work);
  const sums = Array.from({ length: width }, (_, at) => (earlier?.sums[at] ?? 0) + weight * skewnessOf(estimate, at));
  return { skew: { weight: weight + (earlier?.weight ?? 0), work: weight * work + (earlier?.work ?? 0), sums } };
}

/** An output that the objective or a constraint rests on, and whose blocks are still skewed. A run may then have been lucky. */
export function skewedOutput({ compiled, memory }: Context): number | undefined {
  const skew = memory.skew as Skew | undefined;
  const isSkewed = (sum: number): boolean => Math.abs(sum) > TOO_SKEWED * skew!.weight;
  // Forced calls leave a variance so small that the shape of what remains means nothing.
  if (!skew?.sums.some(isSkewed) || compiled.setup.rarePlan) return undefined;
  const quantities = new Quantities(compiled, memory.mean!);
  const { outputs } = quantities.argumentsAt(
    meansPerObservation(quantities.pooled, memory.mean!),
    compiled.problem.start,
    0,
  );
  // A quantile or a share has a finite variance under any tail. A tail mean has one where its result does.
  const tails = quantities.requests.flatMap(({ kind, leaf }) => (kind === "tailMean" ? leaf.at : []));
  const means = outputs.filter((output) => output < (quantities.requests[0]?.at ?? Infinity));
  return [...means, ...tails].find((output) => isSkewed(skew.sums[output]!));
}

export function skewWarnings(context: Context): Warning[] {
  const { compiled, memory } = context;
  const [output, skew] = [skewedOutput(context), memory.skew as Skew];
  if (
    output === undefined ||
    skew.work / skew.weight < WARNING_WORK[compiled.problem.longRun ? "chain" : "replications"]
  )
    return [];
  const name = compiled.outputs?.[output];
  const message =
    `A few stretches of the run carry most of the variance of ${name ? `"${name}"` : "the result"}, as they do under a ` +
    "heavy tail. A run that meets fewer of them than usual looks more precise than it is, so the intervals are too " +
    "narrow more often than 1 time in 20.";
  return [{ code: "heavy-tail", message }];
}
