import type { Sampler } from "@monro/estimators";
import { leavesOf, type Warning } from "@monro/simulation";
import { freedomOf, type JointEstimate, range, varianceOf } from "@monro/statistics";

/** With fewer degrees of freedom than this among many parts, a handful of samples carry a number's variance. */
const FEW = 4;
const MANY = 30;
/** The results that a message lists. */
const NAMES_SHOWN = 8;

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
  return unseenOf(sampler, outputs).silent.length > 0 || watched.some((index) => !varies(joint, index));
}

/** The positions at which a handful of samples carry all the variance. */
export function thinOf(joint: JointEstimate): number[] {
  if (joint.freedom < MANY) return [];
  return joint.value.flatMap((_, index) => (varies(joint, index) && freedomOf(joint, index) < FEW ? [index] : []));
}

/** The outputs that were 0 throughout, and the coordinates that moved neither the objective nor any output. */
function unseenOf(
  { compiled, problem, resultShape }: Sampler,
  outputs: JointEstimate,
): { silent: number[]; idle: number[] } {
  const blanks = new Set(blanksOf(outputs));
  const all = range(0, compiled.width);
  const dimension = outputs.value.length / compiled.width - 1;
  const idle = range(0, dimension).filter((coordinate) =>
    all.every((output) => blanks.has(compiled.width + output * problem.dimension + coordinate)),
  );
  const shares = compiled.setup.requests?.filter(({ kind }) => kind === "shareAbove") ?? [];
  const counted = [...leavesOf(resultShape), ...shares].map(({ at }) => at);
  return { silent: counted.filter((output) => blanks.has(output)), idle };
}

/** Whether a model that draws has never shown it. */
function isConstant({ compiled, drawsPerCall }: Sampler, outputs: JointEstimate): boolean {
  const isFlat = (output: number): boolean => varianceOf(outputs, output) <= (1e-15 * outputs.value[output]!) ** 2;
  return drawsPerCall > 0 && outputs.freedom > 0 && range(0, compiled.width).every(isFlat);
}

export function constantWarning({ problem, work }: Sampler, where = ""): Warning {
  const causes = problem.longRun ? ", and so would a system that is unstable or stuck" : "";
  const message = `The result came out the same every time${where}. An event too rare for ${work} calls would look like that${causes}.`;
  return { code: "never-seen", message };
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
  const { silent, idle } = unseenOf(sampler, outputs);
  const doubts: Warning[] = [];
  if (silent.length > 0) {
    const names =
      silent
        .slice(0, NAMES_SHOWN)
        .map((output) => (sampler.outputs?.[output] ? `"${sampler.outputs[output]}"` : "The result"))
        .join(", ") + (silent.length > NAMES_SHOWN ? ` and ${silent.length - NAMES_SHOWN} more` : "");
    const message = `${names} came out as 0 every time. An event too rare for ${sampler.work} calls would look the same.`;
    doubts.push({ code: "never-seen", message });
  } else if (isConstant(sampler, outputs)) {
    doubts.push(constantWarning(sampler));
  }
  const labels = idle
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
