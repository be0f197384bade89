import { type JointEstimate, pool, sum } from "@monro/statistics";
import { type Shape, slopesOf } from "../../../driver/slopes.ts";
import { workOf } from "../../../driver/task.ts";
import { combination, dot, minus, type Vector } from "../../../geometry/vectors.ts";
import type { Stage } from "./stage.ts";

/** Several stages as one observation at their mean point. */
export interface Pooled {
  readonly centre: Vector;
  readonly estimate: JointEstimate;
  readonly shape: Shape;
  readonly work: number;
  /** For each input, the derivatives of the estimate's values; `null` until all have been measured. */
  readonly inputSlopes: readonly Vector[] | null;
  /** The parts of the latest stage's own error. */
  readonly latestErrors: readonly Vector[];
  readonly drifting: boolean;
}

/** Whether two stages lie within the ellipsoid that has these half-axes. */
export function isWithin(window: Vector, one: Stage, other: Stage): boolean {
  return sum(minus(one.point, other.point).map((gap, i) => (gap / window[i]!) ** 2)) <= 1;
}

/** The stages near enough to the latest for one quadratic to fit them all. */
export function nearbyStages(stages: readonly Stage[], window: Vector): Stage[] {
  const latest = stages.at(-1)!;
  const isSound = (stage: Stage) => stage.estimate.freedom > 0 && (stage.settled || !latest.settled);
  return stages.filter((stage) => stage === latest || (isWithin(window, stage, latest) && isSound(stage)));
}

function sharesOf(parts: readonly { readonly work: number }[]): Vector {
  const total = workOf(parts);
  return parts.map(({ work }) => work / total);
}

function poolInputs(stages: readonly Stage[], inputs: number): readonly Vector[] | null {
  const effects = stages.flatMap(({ inputEffects }) => inputEffects);
  const byInput = Array.from({ length: inputs }, (_, input) => effects.filter((effect) => effect.input === input));
  if (byInput.some((own) => own.length === 0)) return null;
  return byInput.map((own) =>
    combination(
      own.map(({ slopes }) => slopes),
      sharesOf(own),
    ),
  );
}

/** Weighs stages by their work, never by their own variances, which would favour the lucky ones. */
export function poolStages(stages: readonly Stage[], inputs: number): Pooled {
  const shares = sharesOf(stages);
  const latest = stages.at(-1)!;
  const shape = { quantities: latest.quantities, dimension: latest.point.length };
  // Measured from the latest, a coordinate that never moved stays the same to the last bit.
  const back = combination(
    stages.map(({ point }) => minus(latest.point, point)),
    shares,
  );
  const centre = minus(latest.point, back);
  const pooled = pool(
    stages.map(({ estimate }) => estimate),
    shares,
  );

  // By the trapezoid rule, which is exact for a quadratic. The centre's own slope cancels over the stages.
  const rise = (quantity: number) => {
    const rises = stages.map(({ estimate, point }) =>
      dot(slopesOf(estimate.value, shape, quantity), minus(centre, point)),
    );
    return dot(rises, shares) / 2;
  };
  const value = pooled.value.map((mean, index) => (index < shape.quantities ? mean + rise(index) : mean));
  return {
    centre,
    estimate: { ...pooled, value },
    shape,
    work: workOf(stages),
    inputSlopes: poolInputs(stages, inputs),
    latestErrors: latest.estimate.errors,
    drifting: workOf(stages.filter(({ settled }) => !settled)) > workOf(stages) / 2,
  };
}
