import type { Sampler, Trial } from "@monro/estimators";

/** In a run of more replications than this, the first would narrow the intervals by less than 1%. */
const FEW = 50;

/** A small first round of values, with the call that showed what the model returns counted as one more replication. */
export function withFirstCall({ problem, sample, compiled }: Sampler, round: Trial): Trial {
  const { work: count, estimate } = round;
  const isPlain = !problem.longRun && !compiled.setup.requests && estimate.value.length === sample.length;
  if (!isPlain || count > FEW || estimate.errors.length !== count) return round;
  // The sum of squares about the mean grows by n / (n + 1) times the new call's squared distance from the old mean.
  const shifts = sample.map((value, output) => (value - estimate.value[output]!) / (count + 1));
  const shrinkage = Math.sqrt((count - 1) / (count + 1));
  return {
    ...round,
    work: count + 1,
    estimate: {
      ...estimate,
      value: estimate.value.map((mean, output) => mean + shifts[output]!),
      errors: [...estimate.errors.map((part) => part.map((error) => shrinkage * error)), shifts],
      freedom: count,
    },
  };
}
