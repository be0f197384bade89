import { type RareBranch, resultShape } from "@monro/engines";
import { leavesOf } from "@monro/simulation";
import type { CompiledModel } from "../method.ts";
import { meansPerObservation } from "../objective/per-observation.ts";
import { Quantities } from "../objective/quantities.ts";

/** A constraint's slack, or a result that is only reported, may be off by this share: the default precision. */
const TOLERATED = 0.01;

/**
 * Whether a branch that is not run on purpose could change an answer. A wait that is very seldom long does not matter
 * to a limit of 10% on long waits, although it is all the variance that their share has.
 */
export function isOfConsequence(
  compiled: CompiledModel,
  theta: readonly number[],
  means: readonly number[],
  { chance, effect }: RareBranch,
): boolean {
  const quantities = new Quantities(compiled, means);
  if (quantities.requests.some(({ leaf }) => effect[leaf.at] !== 0)) return true;
  const [without, within] = [means, means.map((mean, at) => mean + effect[at]!)].map((outputs) =>
    meansPerObservation(quantities.pooled, outputs),
  );
  const moves = (before: number, after: number, share: number): boolean =>
    !(Math.abs(after - before) <= share * Math.abs(before));
  const [before, after] = [without!, within!].map((outputs) => quantities.at(outputs, theta));
  if (before!.some((value, at) => moves(value, after![at]!, at === 0 ? 0 : TOLERATED))) return true;
  // Where the chance is unknown the effect is only a bound, and a result that is always 0 has a warning of its own.
  return (
    chance > 0 &&
    leavesOf(resultShape(compiled)).some(({ at }) => without![at] && moves(without![at], within![at]!, TOLERATED))
  );
}
