export type Vector = readonly number[];

/** A symmetric positive definite map that turns a gradient into a step: the inverse of a Hessian, or a stand-in. */
export interface Metric {
  (gradient: Vector): number[];
  /** Its diagonal, where it has nothing else. */
  readonly weights?: Vector;
}

export function filled(length: number, value: number): number[] {
  return new Array<number>(length).fill(value);
}

export function dot(left: Vector, right: Vector): number {
  let total = 0;
  for (let index = 0; index < left.length; index++) total += left[index]! * right[index]!;
  return total;
}

/** base + factor × direction */
export function along(base: Vector, direction: Vector, factor = 1): number[] {
  const result = base.slice();
  for (let index = 0; index < result.length; index++) result[index]! += factor * direction[index]!;
  return result;
}

export function minus(left: Vector, right: Vector): number[] {
  return along(left, right, -1);
}

export function scaled(vector: Vector, factor: number): number[] {
  const result = vector.slice();
  for (let index = 0; index < result.length; index++) result[index]! *= factor;
  return result;
}

/** The product of each element with its counterpart. */
export function times(left: Vector, right: Vector): number[] {
  return left.map((value, index) => value * right[index]!);
}

/** Σ weight × vector. There must be at least one. */
export function combination(vectors: readonly Vector[], weights: Vector): number[] {
  const total = filled(vectors[0]!.length, 0);
  vectors.forEach((vector, term) => {
    for (let index = 0; index < total.length; index++) total[index]! += weights[term]! * vector[index]!;
  });
  return total;
}

export function diagonalMetric(weights: Vector): Metric {
  return Object.assign((gradient: Vector) => times(gradient, weights), { weights });
}

export function matrixMetric(rows: readonly Vector[]): Metric {
  return (gradient) => rows.map((row) => dot(row, gradient));
}

export function clamp(value: number, least: number, most: number): number {
  return Math.min(Math.max(value, least), most);
}

export function median(numbers: Vector): number {
  return numbers.toSorted((a, b) => a - b)[numbers.length >> 1]!;
}
