import type { JointEstimate } from "./joint-estimate.ts";

type Vector = readonly number[];

function weightedSum(vectors: readonly (Vector | undefined)[], weights: Vector, length: number): number[] {
  const sum = new Array<number>(length).fill(0);
  vectors.forEach((vector, term) => {
    if (vector) for (let index = 0; index < length; index++) sum[index]! += weights[term]! * vector[index]!;
  });
  return sum;
}

function combineCentres(joints: readonly JointEstimate[], weights: Vector): Pick<JointEstimate, "value" | "bias"> {
  const { length } = joints[0]!.value;
  const values = joints.map(({ value }) => value);
  const biases = joints.map(({ bias }) => bias);
  return { value: weightedSum(values, weights, length), bias: weightedSum(biases, weights.map(Math.abs), length) };
}

/** Σ weight × estimate, for estimates made with common numbers, whose errors pair up by position. */
export function addPaired(joints: readonly JointEstimate[], weights: Vector): JointEstimate {
  const { length } = joints[0]!.value;
  const errors = Array.from({ length: Math.max(...joints.map((joint) => joint.errors.length)) }, (_, position) => {
    const parts = joints.map((joint) => joint.errors[position]);
    return weightedSum(parts, weights, length);
  });
  return { ...combineCentres(joints, weights), errors, freedom: Math.min(...joints.map(({ freedom }) => freedom)) };
}

/** Σ weight × estimate, for independent estimates of one layout. The weights are 1 unless given. */
export function addIndependent(joints: readonly JointEstimate[], weights: Vector = joints.map(() => 1)): JointEstimate {
  const errors = joints.flatMap((joint, term) => joint.errors.map((part) => part.map((e) => weights[term]! * e)));
  return { ...combineCentres(joints, weights), errors, freedom: Math.min(...joints.map(({ freedom }) => freedom)) };
}

/** The weighted average of independent estimates of the same numbers. Weigh them by their sample sizes. */
export function pool(joints: readonly JointEstimate[], sizes: Vector): JointEstimate {
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const weights = sizes.map((size) => size / total);
  // Satterthwaite's rule, with each term's variance in proportion to its weight.
  const freedom = 1 / joints.reduce((sum, joint, term) => sum + weights[term]! ** 2 / joint.freedom, 0);
  return { ...addIndependent(joints, weights), freedom };
}

/** The numbers at these positions, in this order. */
export function select(joint: JointEstimate, positions: Vector): JointEstimate {
  const pick = (vector: Vector): number[] => positions.map((position) => vector[position]!);
  return { value: pick(joint.value), errors: joint.errors.map(pick), freedom: joint.freedom, bias: pick(joint.bias) };
}

/** The share of an error that probes a function: small beside its curvature, large beside rounding. */
const PROBE = 1 / 64;

/** A smooth function of the numbers, with its error and bias by the delta method. */
export function transform(joint: JointEstimate, apply: (value: Vector) => Vector): JointEstimate {
  const along = (direction: Vector): number[] => {
    const above = apply(joint.value.map((value, index) => value + PROBE * direction[index]!));
    const below = apply(joint.value.map((value, index) => value - PROBE * direction[index]!));
    return above.map((high, index) => (high - below[index]!) / (2 * PROBE));
  };
  const value = apply(joint.value);
  const shifts = joint.bias.flatMap((size, source) =>
    size > 0 ? [along(joint.bias.map((_, index) => (index === source ? size : 0)))] : [],
  );
  const bias = value.map((_, index) => shifts.reduce((sum, shift) => sum + Math.abs(shift[index]!), 0));
  return { value, errors: joint.errors.map(along), freedom: joint.freedom, bias };
}
