import { MonroError } from "@monro/simulation";
import { type JointEstimate, varianceOf } from "@monro/statistics";
import { Partials, type Vector } from "./partials.ts";
import type { Quantities } from "./quantities.ts";

/** The step for the change of a slope with a mean, as a share of that mean's size. */
const CURVATURE_STEP = 2 ** -10;
/** What is allowed for rounding in a slope, as a share of the terms that make it up. */
const ROUNDING = 1e-9;

/** Thrown where the objective or a constraint has no finite value or slope at the estimated means. */
export class UndefinedObjective extends MonroError {}

function undefinedAt(
  quantities: Quantities,
  theta: Vector,
  means: Vector,
  quantity: number,
  fault: string,
): UndefinedObjective {
  const { problem, outputs } = quantities.subject;
  const shown = means.map((mean, output) => `${outputs ? `mean.${outputs[output]}` : "mean"} = ${mean}`);
  return new UndefinedObjective(
    "run",
    `${quantities.nameOf(quantity)} ${fault} at ${shown.join(", ")}, ${problem.describe(theta)}.`,
  );
}

/** How the quantities and their slopes change, to first order, with the outputs' means and slopes. */
interface Sensitivity {
  /** `[output][quantity]` */
  readonly inMeans: readonly Vector[];
  /** `[output][quantity * dimension + coordinate]`: how a slope moves with a mean, as it does in a ratio. */
  readonly bends: readonly Vector[];
}

/** Maps a change in the layout of the outputs' estimate to the quantities' values and slopes. */
function changeOf({ inMeans, bends }: Sensitivity, change: Vector): { values: number[]; slopes: number[] } {
  const [width, count] = [inMeans.length, inMeans[0]!.length];
  const dimension = change.length / width - 1;
  const values = new Array<number>(count).fill(0);
  const slopes = new Array<number>(count * dimension).fill(0);
  for (let output = 0; output < width; output++) {
    for (let quantity = 0; quantity < count; quantity++) {
      const weight = inMeans[output]![quantity]!;
      values[quantity]! += weight * change[output]!;
      for (let coordinate = 0; coordinate < dimension; coordinate++) {
        const at = quantity * dimension + coordinate;
        slopes[at]! +=
          weight * change[width + output * dimension + coordinate]! + (bends[output]?.[at] || 0) * change[output]!;
      }
    }
  }
  return { values, slopes };
}

/** The chain rule: Σ ∂quantity/∂mean × slope, plus what theta does to the quantity directly. */
function chain(inMeans: readonly Vector[], inTheta: readonly Vector[], outputs: Vector): number[] {
  const dimension = inTheta.length;
  const { slopes } = changeOf({ inMeans, bends: [] }, outputs);
  return slopes.map((slope, at) => slope + inTheta[at % dimension]![Math.floor(at / dimension)]!);
}

function sizesOf(rows: readonly Vector[]): Vector[] {
  return rows.map((row) => row.map(Math.abs));
}

/**
 * From the outputs' means and slopes to those of the objective, the constraints and the outputs, in this order, by the
 * chain rule and the delta method. `anchor` gives the means at which to take the objective's derivatives: a small
 * batch's own means are correlated with its slopes, and would bias the product.
 */
export function applyObjective(
  quantities: Quantities,
  theta: Vector,
  outputs: JointEstimate,
  anchor?: Vector,
): JointEstimate {
  const width = quantities.subject.outputs?.length ?? 1;
  const dimension = outputs.value.length / width - 1;
  const means = anchor ?? outputs.value.slice(0, width);
  const meanSizes = means.map((mean, output) => Math.max(Math.abs(mean), Math.sqrt(varianceOf(outputs, output))) || 1);
  const partials = new Partials(quantities, theta, meanSizes);
  const centre = partials.at(means);
  const [inMeans, inTheta] = [partials.inMeans(means), partials.inTheta(means, dimension)];
  centre.forEach((value, quantity) => {
    const smooth = [...inMeans, ...inTheta].every((partial) => Number.isFinite(partial[quantity]));
    if (!Number.isFinite(value)) throw undefinedAt(quantities, theta, means, quantity, `is ${value}`);
    if (!smooth) throw undefinedAt(quantities, theta, means, quantity, "has no finite derivative");
  });

  const slopesAt = (near: Vector): Vector =>
    chain(partials.inMeans(near), partials.inTheta(near, dimension), outputs.value);
  const bends = dimension > 0 && outputs.freedom > 0 ? partials.inMeans(means, slopesAt, CURVATURE_STEP) : [];
  const layOut = ({ values, slopes }: { values: number[]; slopes: number[] }, own: Vector): number[] =>
    values.concat(own.slice(0, width), slopes, own.slice(width));

  const fromAnchor = changeOf(
    { inMeans, bends: [] },
    means.map((mean, output) => outputs.value[output]! - mean),
  );
  const values = centre.map((value, quantity) => value + fromAnchor.values[quantity]!);
  const bias = changeOf({ inMeans: sizesOf(inMeans), bends: sizesOf(bends) }, outputs.bias);
  const termSizes = chain(sizesOf(inMeans), sizesOf(inTheta), outputs.value.map(Math.abs));
  bias.slopes = bias.slopes.map((allowance, at) => allowance + ROUNDING * termSizes[at]!);
  return {
    value: layOut({ values, slopes: chain(inMeans, inTheta, outputs.value) }, outputs.value),
    errors: outputs.errors.map((part) => layOut(changeOf({ inMeans, bends }, part), part)),
    freedom: outputs.freedom,
    bias: layOut(bias, outputs.bias),
  };
}

/** Tries a second anchor where the first fails: a small batch may miss a rare output, and so leave a ratio undefined. */
export function applyObjectiveNear(
  quantities: Quantities,
  theta: Vector,
  outputs: JointEstimate,
  [anchor, fallback]: readonly [Vector | undefined, Vector | undefined],
): JointEstimate {
  try {
    return applyObjective(quantities, theta, outputs, anchor);
  } catch (thrown) {
    if (!(thrown instanceof UndefinedObjective)) throw thrown;
    return applyObjective(quantities, theta, outputs, fallback);
  }
}
