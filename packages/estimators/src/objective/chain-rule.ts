import { resultShape } from "@monro/engines";
import { leavesOf, MonroError } from "@monro/simulation";
import { type JointEstimate, range, slopeIndex, varianceOf } from "@monro/statistics";
import { describeRequest } from "../percentiles/law-requests.ts";
import { pathTo } from "./criteria.ts";
import { type Column, Partials, type Vector } from "./partials.ts";
import { meansPerObservation, perObservation } from "./per-observation.ts";
import type { Quantities } from "./quantities.ts";

/** What is allowed for rounding in a slope, as a share of the terms that make it up. */
const ROUNDING = 1e-9;
/** The means that a message lists. */
const MEANS_SHOWN = 8;

/** Thrown where the objective or a constraint has no finite value or slope at the estimated means. */
export class UndefinedObjective extends MonroError {}

/** Some of the means that are read, for a message. Those of pooled results with no observations come first. */
function describeMeans({ subject }: Quantities, means: Vector, read: readonly number[]): string[] {
  const leaves = leavesOf(resultShape(subject)).filter(({ at }) => read.includes(at));
  const isEmpty = ({ at }: { at: number }): number => Number(Number.isNaN(means[at]));
  return leaves
    .sort((a, b) => isEmpty(b) - isEmpty(a))
    .slice(0, MEANS_SHOWN)
    .map(
      (leaf) => `${pathTo("mean", leaf)} = ${means[leaf.at]}${isEmpty(leaf) ? " (it has had no observations)" : ""}`,
    );
}

/** No anchor can stand in for a statistic of a law, so one of no observations leaves the objective undefined. */
function requireObservations({ requests, subject }: Quantities, theta: Vector, sums: JointEstimate): void {
  const missing = requests.find(({ at }) => Number.isNaN(sums.value[at]));
  if (!missing) return;
  throw new UndefinedObjective(
    "run",
    `${describeRequest(missing)} has no value at ${subject.problem.describe(theta)}: a pooled result that it needs has ` +
      "had no observations. Pool a value for every case, such as a wait of 0, or keep to settings that give some.",
  );
}

/** How the quantities and their slopes change, to first order, with the outputs' means and slopes. */
interface Sensitivity {
  readonly count: number;
  readonly dimension: number;
  readonly inMeans: readonly Column[];
  /** For each coordinate, how the slopes in it move with the means, as they do in a ratio. */
  readonly bends: readonly (readonly Column[])[];
}

/** Maps a change in the layout of the outputs' estimate to the layout of an observation. */
function changeOf({ count, dimension, inMeans, bends }: Sensitivity, change: Vector): number[] {
  const width = change.length / (1 + dimension);
  const from = count + width;
  const mapped = new Array<number>(from * (1 + dimension)).fill(0);
  for (let output = 0; output < width; output++) mapped[count + output] = change[output]!;
  for (let at = width; at < change.length; at++) mapped[count * (1 + dimension) + at] = change[at]!;
  for (const { of, quantities, slopes } of inMeans) {
    for (let at = 0; at < quantities.length; at++) {
      const [weight, into, source] = [slopes[at]!, from + quantities[at]! * dimension, width + of * dimension];
      mapped[quantities[at]!]! += weight * change[of]!;
      for (let coordinate = 0; coordinate < dimension; coordinate++)
        mapped[into + coordinate]! += weight * change[source + coordinate]!;
    }
  }
  for (let coordinate = 0; coordinate < bends.length; coordinate++) {
    for (const { of, quantities, slopes } of bends[coordinate]!) {
      for (let at = 0; at < quantities.length; at++)
        mapped[from + quantities[at]! * dimension + coordinate]! += slopes[at]! * change[of]!;
    }
  }
  return mapped;
}

/** The chain rule: Σ ∂quantity/∂mean × slope, plus what theta does to the quantity directly. */
function chain(sensitivity: Sensitivity, inTheta: readonly Column[], outputs: Vector): number[] {
  const { dimension } = sensitivity;
  const mapped = changeOf({ ...sensitivity, bends: [] }, outputs);
  const from = mapped.length / (1 + dimension);
  for (const { of, quantities, slopes } of inTheta)
    for (const [at, quantity] of quantities.entries())
      mapped[slopeIndex(from, dimension, quantity, of)]! += slopes[at]!;
  return mapped;
}

function sizesOf(columns: readonly Column[]): Column[] {
  return columns.map((column) => ({ ...column, slopes: column.slopes.map(Math.abs) }));
}

function bendsOf(partials: Partials, inMeans: readonly Column[], slopes: Vector, width: number): Column[][] {
  const dimension = slopes.length / width - 1;
  const bending = partials.bending(inMeans);
  return range(0, bending.length > 0 ? dimension : 0).map((coordinate) => {
    const rates = range(0, width).map((output) => slopes[slopeIndex(width, dimension, output, coordinate)]!);
    return partials.bends(bending, coordinate, rates);
  });
}

/**
 * From the outputs' means and slopes to those of the objective, the constraints and the outputs, in this order, by the
 * chain rule and the delta method. `anchor` gives the means at which to take the objective's derivatives: a small
 * batch's own means are correlated with its slopes, and would bias the product.
 */
export function applyObjective(
  quantities: Quantities,
  theta: Vector,
  sums: JointEstimate,
  anchor?: Vector,
): JointEstimate {
  requireObservations(quantities, theta, sums);
  const [count, width] = [quantities.meansFrom, quantities.slopesFrom - quantities.meansFrom];
  const dimension = sums.value.length / width - 1;
  const perCall = anchor ?? sums.value.slice(0, width);
  const outputs = perObservation(quantities.pooled, sums, perCall);
  const means = meansPerObservation(quantities.pooled, perCall);
  const read = quantities.argumentsAt(means, theta, dimension);
  const meanSizes = means.map(() => 1);
  for (const at of read.outputs)
    meanSizes[at] = Math.max(Math.abs(means[at]!), Math.sqrt(varianceOf(outputs, at))) || 1;
  const partials = new Partials(quantities, theta, means, meanSizes, read);
  const [inMeans, inTheta] = [partials.inMeans(), partials.inTheta()];
  const refuse = (quantity: number, fault: string): never => {
    const where = [...describeMeans(quantities, means, read.outputs), quantities.subject.problem.describe(theta)];
    throw new UndefinedObjective("run", `${quantities.nameOf(quantity)} ${fault} at ${where.join(", ")}.`);
  };
  for (const [quantity, value] of partials.centre.entries())
    if (!Number.isFinite(value)) refuse(quantity, `is ${value}`);
  for (const { quantities: moved, slopes } of [...inMeans, ...inTheta]) {
    const rough = slopes.findIndex((slope) => !Number.isFinite(slope));
    if (rough >= 0) refuse(moved[rough]!, "has no finite derivative");
  }

  const bends = dimension > 0 && outputs.freedom > 0 ? bendsOf(partials, inMeans, outputs.value, width) : [];
  const sensitivity = { count, dimension, inMeans, bends };
  const value = chain(sensitivity, inTheta, outputs.value);
  for (const [quantity, centre] of partials.centre.entries()) value[quantity] = centre;
  for (const { of, quantities: moved, slopes } of inMeans)
    for (const [at, quantity] of moved.entries()) value[quantity]! += slopes[at]! * (outputs.value[of]! - means[of]!);

  const sizes = { count, dimension, inMeans: sizesOf(inMeans), bends: bends.map(sizesOf) };
  const bias = changeOf(sizes, outputs.bias);
  const termSizes = chain(sizes, sizesOf(inTheta), outputs.value.map(Math.abs));
  for (let at = count + width; at < count + width + count * dimension; at++) bias[at]! += ROUNDING * termSizes[at]!;
  return { value, errors: outputs.errors.map((part) => changeOf(sensitivity, part)), freedom: outputs.freedom, bias };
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
    // A pooled result with no observations gets the fallback's mean, which is that of another point.
    const isBorrowed = quantities.pooled.some(({ at }) => outputs.value[at + 1] === 0);
    return applyObjective(quantities, theta, isBorrowed ? { ...outputs, freedom: 0 } : outputs, fallback);
  }
}
