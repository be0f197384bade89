import type { Sampler } from "@monro/estimators";
import { leavesOf, type Warning } from "@monro/simulation";
import { type Estimate, freedomOf, type JointEstimate, range, varianceOf } from "@monro/statistics";

/** With fewer degrees of freedom than this among many parts, a handful of samples carry a number's variance. */
const FEW = 4;
const MANY = 30;
/** The results that a message lists. */
const NAMES_SHOWN = 8;
/** The relative error that rounding alone leaves in the mean of equal numbers: some 50 units in the last place. */
const ROUNDING = 1e-14;

/** The positions at which the estimate is exactly 0 with no error: what a missed rare event looks like. */
function blanksOf(joint: JointEstimate): number[] {
  return joint.value.flatMap((value, index) => (value === 0 && varianceOf(joint, index) === 0 ? [index] : []));
}

function varies(joint: JointEstimate, index: number): boolean {
  return varianceOf(joint, index) > (1e-9 * joint.value[index]!) ** 2;
}

/** Whether an output has always been 0, or the objective or a slope of it has not varied: a rare event may be to come. */
export function mayHideEvent(sampler: Sampler, outputs: JointEstimate, joint: JointEstimate): boolean {
  const { slopesFrom } = sampler;
  const dimension = joint.value.length / slopesFrom - 1;
  const watched = dimension > 0 ? range(slopesFrom, dimension) : [0];
  return silentOf(sampler, meansOf(sampler, outputs)).length > 0 || watched.some((index) => !varies(joint, index));
}

/** The positions at which a handful of samples carry all the variance. */
export function thinOf(joint: JointEstimate): number[] {
  if (joint.freedom < MANY) return [];
  return joint.value.flatMap((_, index) => (varies(joint, index) && freedomOf(joint, index) < FEW ? [index] : []));
}

/** Each output's mean, with its standard error. */
type Means = readonly Pick<Estimate, "value" | "stderr">[];

function meansOf({ compiled }: Sampler, outputs: JointEstimate): Means {
  return range(0, compiled.width).map((at) => ({ value: outputs.value[at]!, stderr: varianceOf(outputs, at) ** 0.5 }));
}

/** The results and shares that were 0 throughout. */
function silentOf({ compiled, resultShape }: Sampler, means: Means): number[] {
  const shares = compiled.setup.requests?.filter(({ kind }) => kind === "shareAbove") ?? [];
  const counted = [...leavesOf(resultShape), ...shares].map(({ at }) => at);
  return counted.filter((at) => means[at]!.value === 0 && means[at]!.stderr === 0);
}

/** The coordinates that moved no output. */
function idleOf({ compiled: { width }, problem }: Sampler, outputs: JointEstimate): number[] {
  const blanks = new Set(blanksOf(outputs));
  return range(0, outputs.value.length / width - 1).filter((coordinate) =>
    range(0, width).every((output) => blanks.has(width + output * problem.dimension + coordinate)),
  );
}

/** Warns where a result was always 0, or where a model that draws has never shown it in any result. */
export function unseenWarnings(sampler: Sampler, means: Means, where = ""): Warning[] {
  const { outputs, problem, work, drawsPerCall } = sampler;
  const silent = silentOf(sampler, means);
  if (silent.length > 0) {
    const names =
      silent
        .slice(0, NAMES_SHOWN)
        .map((output) => (outputs?.[output] ? `"${outputs[output]}"` : "The result"))
        .join(", ") + (silent.length > NAMES_SHOWN ? ` and ${silent.length - NAMES_SHOWN} more` : "");
    const message = `${names} came out as 0 every time${where}. An event too rare for ${work} calls would look the same.`;
    return [{ code: "never-seen", message }];
  }
  if (drawsPerCall === 0 || !means.every(({ value, stderr }) => stderr <= ROUNDING * Math.abs(value))) return [];
  const causes = problem.longRun ? ", and so would a system that is unstable or stuck" : "";
  const message = `The result came out the same every time${where}. An event too rare for ${work} calls would look like that${causes}.`;
  return [{ code: "never-seen", message }];
}

/** Whether some allowance for bias dwarfs the noise, and is too large a share of its number to be a small correction. */
function hasLargeBias(joint: JointEstimate): boolean {
  return joint.bias.some((bias, index) => {
    const size = Math.abs(joint.value[index]!);
    return size > 0 && bias > size / 10 && bias < size && bias ** 2 > 25 * varianceOf(joint, index);
  });
}

/** What the estimates of the outputs and of the objective's gradient give reason to doubt. */
export function doubtsOf(sampler: Sampler, outputs: JointEstimate, gradient: readonly number[]): Warning[] {
  const doubts = outputs.freedom > 0 ? unseenWarnings(sampler, meansOf(sampler, outputs)) : [];
  const labels = idleOf(sampler, outputs)
    .filter((index) => gradient[index] === 0)
    .map((index) => sampler.problem.coordinates[index]!.label);
  if (labels.length > 0) {
    const message = `No result moved with ${labels.join(", ")} in ${sampler.work} calls. There is no effect here, or one too rare to have been seen.`;
    doubts.push({ code: "no-effect", message });
  }
  if (thinOf(outputs).length > 0) {
    const message =
      "A handful of calls carry nearly all of an estimate's variance, so its interval is rough. Raise the budget.";
    doubts.push({ code: "few-events", message });
  }
  if (hasLargeBias(outputs)) {
    const message =
      "The estimator's bias is large, so the allowance for it in the intervals is rough. Raise the budget.";
    doubts.push({ code: "large-bias", message });
  }
  return doubts;
}
