import { type JointEstimate, slopeIndex, varianceOf } from "@monro/statistics";
import type { CompiledModel } from "../method.ts";
import { applyObjective, UndefinedObjective } from "../objective/chain-rule.ts";
import { Quantities } from "../objective/quantities.ts";
import type { Adaptation } from "./adaptation.ts";
import { objectiveWeightsAt } from "./objective-weights.ts";

/** One of the two terms of a gradient, and the work that it took. */
export interface Term {
  readonly estimate: JointEstimate;
  readonly work: number;
}

/** The share before anything is known. Whatever the best share is, this one has at most 3.3 times its variance. */
const FIRST_SHARE = 0.3;
/** Neither term is ever dropped: a jump may be rare, and the pathwise runs also give the values. */
const LEAST_SHARE = 0.01;
const GREATEST_SHARE = 0.8;
/**
 * How much dearer a call for the boundary term is held to be. It takes tens of times as long, but a budget counts calls.
 * A run that is over in a moment leans to the budget, and one of more than so many calls to the time.
 */
const DEARNESS = { short: 4, long: 12, from: 5e4 };

/** The share of a probe's work for the boundary term: Neyman's allocation, with equal regard for each coordinate. */
export function boundaryShare({ variances, locations }: Adaptation): number {
  if (variances.work === 0) return FIRST_SHARE;
  let [pathwise, boundary] = [0, 0];
  for (const [index, own] of variances.boundary.entries()) {
    const both = (Math.sqrt(own) + Math.sqrt(variances.pathwise[index]!)) ** 2;
    if (both === 0) continue;
    boundary += own / both;
    pathwise += variances.pathwise[index]! / both;
  }
  // With nothing found by either term, only a jump that has yet to come up can give a gradient.
  if (pathwise === 0 && Object.values(locations).every(({ counts }) => counts.jumped === 0)) return GREATEST_SHARE;
  const dearness = variances.work < DEARNESS.from ? DEARNESS.short : DEARNESS.long;
  const share = boundary === 0 ? 0 : 1 / (1 + Math.sqrt((dearness * pathwise) / boundary));
  // A variance of 0 from few calls may only mean that the jump has not come up yet.
  const caution = Math.min(FIRST_SHARE, 4 / Math.sqrt(variances.work));
  return Math.min(GREATEST_SHARE, Math.max(LEAST_SHARE, caution, share));
}

/** Learns what each term's errors do to the gradients of the objective and the constraints. */
export function learnEffort(
  compiled: CompiledModel,
  theta: readonly number[],
  { variances, objectiveWeights }: Adaptation,
  pathwise: Term,
  boundary: Term,
): Pick<Adaptation, "variances" | "objectiveWeights"> {
  const { width, problem } = compiled;
  const { dimension } = problem;
  const means = pathwise.estimate.value.slice(0, width);
  const value = pathwise.estimate.value.map((own, index) => own + boundary.estimate.value[index]!);
  const work = pathwise.work + boundary.work;
  // The old variances were measured at other thetas, so they count for no more than a few batches like this one.
  const kept = Math.min(variances.work, 3 * work + 4096);
  try {
    const quantities = new Quantities(compiled, means);
    const count = 1 + quantities.constraintNames.length;
    const updated = (term: Term, earlier: readonly number[]): number[] => {
      const gradient = applyObjective(quantities, theta, { ...term.estimate, value });
      return Array.from({ length: count * dimension }, (_, index) => {
        const own = term.work * varianceOf(gradient, slopeIndex(count + width, dimension, 0, index));
        return (work * own + kept * (earlier[index] ?? 0)) / (work + kept);
      });
    };
    return {
      objectiveWeights: objectiveWeightsAt(compiled, theta, means),
      variances: {
        pathwise: updated(pathwise, variances.pathwise),
        boundary: updated(boundary, variances.boundary),
        work: variances.work + work,
      },
    };
  } catch (thrown) {
    // The sampler reports it, if it lasts; a small batch's means may simply be unlucky.
    if (thrown instanceof UndefinedObjective) return { variances, objectiveWeights };
    throw thrown;
  }
}
