import { LEAST_SHAPE_FOR_ROOT, normalQuantile } from "@monro/simulation";
import type { HostFunction, Operand } from "../ir/expression.ts";
import type { Emitter } from "./emitter.ts";

/** A draw written out, so that it costs no call of its law. */
export interface Formula {
  /** Whether the arguments are possible, as an int. */
  readonly valid: Operand;
  /** The same operations in the same order as the law's `quantile`. */
  readonly value: Operand;
  /** ∂ log density / ∂ argument. Where it is not finite, as when a scale is 0, the run is left to another engine. */
  score(): Operand[];
  /** Whether a change of an argument changes the support, as an int. */
  supportMoves?(): Operand;
}

export interface Variates {
  uniform(): Operand;
  exponential(): Operand;
  /** A unit Weibull and its exponential; nothing where the stream makes too many forms for another to pay. */
  weibull(shape: number): { unit: Operand; hazard: Operand } | undefined;
  /** Writes out one of the functions by which the laws transform a variate. */
  inline(transform: HostFunction, variate: Operand): Operand;
}

type Write = (code: Emitter, next: Variates, ...args: Operand[]) => Formula | undefined;

const finite = (code: Emitter, x: Operand): Operand => code.compute("less", code.compute("abs", x), Infinity);
const all = (code: Emitter, ...tests: Operand[]): Operand => tests.reduce((a, b) => code.compute("and", a, b));
const over = (code: Emitter, a: Operand, b: Operand): Operand =>
  code.compute("multiply", a, code.compute("divide", 1, b));

export function isPositive(code: Emitter, x: Operand): Operand {
  return all(code, code.compute("less", 0, x), code.compute("less", x, Infinity));
}

function normal(code: Emitter, next: Variates, mean: Operand, sd: Operand): Formula {
  const z = next.inline(normalQuantile, next.uniform());
  return {
    valid: all(code, finite(code, mean), finite(code, sd), code.compute("atMost", 0, sd)),
    value: code.compute("add", mean, code.compute("multiply", sd, z)),
    score: () => [over(code, z, sd), over(code, code.compute("subtract", code.compute("multiply", z, z), 1), sd)],
  };
}

/** By the name of the law. One that is missing, or gives nothing, is called instead. */
export const formulas: Readonly<Record<string, Write | undefined>> = {
  normal,

  lognormal(code, next, mu, sigma) {
    const logarithm = normal(code, next, mu, sigma);
    return { ...logarithm, value: code.call(Math.exp, logarithm.value) };
  },

  exponential(code, next, mean) {
    const unit = next.exponential();
    return {
      valid: code.compute("atMost", 0, mean),
      value: code.compute("multiply", mean, unit),
      score: () => [over(code, code.compute("subtract", unit, 1), mean)],
    };
  },

  uniform(code, next, low, high) {
    const width = code.compute("subtract", high, low);
    const above = code.compute("multiply", width, next.uniform());
    return {
      valid: all(code, finite(code, low), finite(code, high), code.compute("atMost", low, high)),
      value: low === 0 && high === 1 ? above : code.compute("add", low, above),
      score: () => [over(code, 1, width), over(code, -1, width)],
      supportMoves: () => 1,
    };
  },

  weibull(code, next, shape, scale) {
    if (typeof shape !== "number" || !(shape >= LEAST_SHAPE_FOR_ROOT && shape < Infinity)) return undefined;
    const square = shape === 2 ? next.exponential() : undefined;
    const drawn = square === undefined ? next.weibull(shape) : { unit: code.compute("sqrt", square), hazard: square };
    if (drawn === undefined) return undefined;
    const { unit, hazard } = drawn;
    const value = code.compute("multiply", scale, unit);
    return {
      valid: isPositive(code, scale),
      value: shape === 2 ? value : code.compute("max", value, Number.MIN_VALUE),
      score: () => [0, code.compute("multiply", code.compute("subtract", hazard, 1), over(code, shape, scale))],
    };
  },

  bernoulli(code, next, p) {
    const failure = code.compute("subtract", 1, p);
    const success = code.compute("less", failure, next.uniform());
    return {
      valid: all(code, code.compute("atMost", 0, p), code.compute("atMost", p, 1)),
      value: code.compute("toFloat", success),
      score: () => [code.compute("select", success, over(code, 1, p), over(code, -1, failure))],
      supportMoves: () => code.compute("or", code.compute("equal", p, 0), code.compute("equal", p, 1)),
    };
  },
};
