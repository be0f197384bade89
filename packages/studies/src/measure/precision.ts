import { parameterScale, type Sampler, UndefinedObjective } from "@monro/estimators";
import { leavesOf } from "@monro/simulation";
import { isWithinPrecision, type JointEstimate, marginal } from "@monro/statistics";

/** The estimate in the layout of an observation, unless the objective is undefined at these means, as yet. */
export function definedObjective(
  sampler: Sampler,
  theta: readonly number[],
  outputs: JointEstimate,
): JointEstimate | undefined {
  try {
    return sampler.applyObjective(theta, outputs);
  } catch (thrown) {
    if (thrown instanceof UndefinedObjective) return undefined;
    throw thrown;
  }
}

/** A mean or a slope is near 0 only while it cannot be told from 0: within so many standard errors. */
const NEAR_ZERO = 4;

/** Whether the objective's gradient is precise enough or, where no slopes were measured, the objective and the means. */
export function isPrecise(
  sampler: Sampler,
  theta: readonly number[],
  joint: JointEstimate,
  precision: number,
): boolean {
  const { problem, meansFrom, slopesFrom } = sampler;
  const isWithin = (index: number, scale: number): boolean =>
    isWithinPrecision(marginal(joint, index), precision, { scale, nearZero: NEAR_ZERO });
  if (joint.value.length > slopesFrom) {
    return problem.coordinates.slice(0, problem.dimension).every((coordinate, index) => {
      const natural = Math.abs(joint.value[0]!) / parameterScale(coordinate, theta[index]!);
      return isWithin(slopesFrom + index, natural);
    });
  }
  // A mean near 0 is measured against the spread of single calls. A constraint is as precise as its means.
  const spread = (index: number): number => marginal(joint, index).stderr * Math.sqrt(sampler.work);
  const results = [...leavesOf(sampler.resultShape), ...(sampler.compiled.setup.requests ?? [])];
  return [0, ...results.map(({ at }) => meansFrom + at)].every((index) => isWithin(index, spread(index) / 4));
}
