import {
  type Estimate,
  estimateOf,
  freedomOf,
  type JointEstimate,
  spanning,
  sum,
  varianceOf,
  Z95,
} from "@monro/statistics";
import { clamp, dot, matrixMetric, times, type Vector } from "../geometry/vectors.ts";

/** A number that the driver has estimated, with all that its interval is made of. */
export interface Figure {
  readonly value: number;
  /** From the value to the middle of its interval: an answer that backs away from a constraint is off centre. */
  readonly shift: number;
  readonly stderr: number;
  /** 0 where the error is unknown. */
  readonly freedom: number;
  readonly bias: number;
  /** The part of the bias that is the spacing of slight kinks, which no work can shrink. */
  readonly spacing?: number;
  /** The derivative with respect to each input; `null` where those are yet to be measured. */
  readonly inputSlopes: Vector | null;
  /** For a choice: the positions of the texts that have not been ruled out, the value first. */
  readonly contenders?: readonly number[];
}

/** With fewer degrees of freedom an error is itself too rough to rely on: Student's t then widens it by over a sixth. */
export const LEAST_FREEDOM = 8;

export function unknownFigure(value: number): Figure {
  return { value, shift: 0, stderr: 0, freedom: 0, bias: 0, inputSlopes: null };
}

/** A figure whose interval is given outright. */
export function rangeFigure(value: number, low: number, high: number): Figure {
  if (!Number.isFinite(high - low)) return unknownFigure(value);
  return {
    value,
    shift: (low + high) / 2 - value,
    stderr: 0,
    freedom: Infinity,
    bias: (high - low) / 2,
    inputSlopes: [],
  };
}

export function figureOf(joint: JointEstimate, index: number, inputSlopes: Vector | null): Figure {
  const stderr = Math.sqrt(varianceOf(joint, index));
  return {
    value: joint.value[index]!,
    shift: 0,
    stderr,
    freedom: freedomOf(joint, index),
    bias: joint.bias[index]!,
    inputSlopes,
  };
}

/** The half-width of the interval that simulation alone leaves. */
export function halfWidthOf({ value, stderr, freedom, bias }: Figure): number {
  return Z95 * estimateOf(value, stderr, freedom, bias).stderr;
}

/** The figure, widened to hold these values too. */
export function holding(figure: Figure, values: readonly number[]): Figure {
  const [half, middle] = [halfWidthOf(figure), figure.value + figure.shift];
  const [low, high] = [Math.min(middle - half, ...values), Math.max(middle + half, ...values)];
  if (!(high - low > 2 * half)) return figure;
  return { ...figure, shift: (low + high) / 2 - figure.value, bias: figure.bias + (high - low) / 2 - half };
}

/** The ends of the intervals of rival values, each of which is taken to be as uncertain as the figure is. */
export function around(figure: Figure, values: readonly number[]): number[] {
  const half = halfWidthOf(figure);
  return values.flatMap((value) => [value - half, value + half]);
}

/** Each input's part of a figure's variance, by Glynn's (1987, §2) rule g′Σg. Correlated inputs share their joint term. */
export function inputVariances({ inputSlopes }: Figure, covariance: readonly Vector[]): Vector {
  if (!inputSlopes) return covariance.map(() => Infinity);
  if (inputSlopes.length === 0 || covariance.length === 0) return covariance.map(() => 0);
  const total = Math.max(0, dot(inputSlopes, matrixMetric(covariance)(inputSlopes)));
  const alone = times(inputSlopes, inputSlopes).map((square, i) => square * covariance[i]![i]!);
  const apart = sum(alone);
  return alone.map((variance) => (apart > 0 ? (total * variance) / apart : 0));
}

/** The interval from simulation and inputs together, cut to what is possible. */
export function estimateOfFigure(
  figure: Figure,
  covariance: readonly Vector[],
  min = -Infinity,
  max = Infinity,
): Estimate {
  const fromInputs = Z95 * Math.sqrt(sum(inputVariances(figure, covariance)));
  const halfWidth = Math.hypot(halfWidthOf(figure), fromInputs);
  const { value, shift } = figure;
  const low = clamp(value + shift - halfWidth, min, value);
  const high = clamp(value + shift + halfWidth, value, max);
  return spanning(value, low, high);
}

export function negated(figure: Figure): Figure {
  return { ...figure, value: 0 - figure.value, shift: -figure.shift };
}
