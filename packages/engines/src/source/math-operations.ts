/** A smooth function of one or two numbers. One of a single number ignores `b`. */
export interface Operation {
  readonly name: string;
  apply(a: number, b: number): number;
  slopeInA(a: number, b: number, result: number): number;
  slopeInB(a: number, b: number, result: number): number;
}

type Slope = Operation["slopeInA"];

const flat: Slope = () => 0;

function operation(apply: Operation["apply"], slopeInA: Slope, slopeInB: Slope = flat): Operation {
  return { name: apply.name, apply, slopeInA, slopeInB };
}

/** `Math.pow`. At a = 0 the formulas give 0 · ∞ where the function is constant. */
export const power: Operation = operation(
  Math.pow,
  (a, b) => (b === 0 ? 0 : b * a ** (b - 1)),
  (a, _b, result) => (result === 0 ? 0 : result * Math.log(a)),
);

/** `%`, which is a − b·trunc(a/b), between its roundings. */
export const remainder: Operation = operation(
  (a, b) => a % b,
  () => 1,
  (a, b, result) => Math.round((result - a) / b),
);

const operations: readonly Operation[] = [
  power,
  operation(Math.sqrt, (_a, _b, result) => 0.5 / result),
  operation(Math.cbrt, (_a, _b, result) => 1 / (3 * result * result)),
  operation(Math.exp, (_a, _b, result) => result),
  operation(Math.expm1, (a) => Math.exp(a)),
  operation(Math.log, (a) => 1 / a),
  operation(Math.log1p, (a) => 1 / (1 + a)),
  operation(Math.log2, (a) => Math.LOG2E / a),
  operation(Math.log10, (a) => Math.LOG10E / a),
  operation(Math.sin, (a) => Math.cos(a)),
  operation(Math.cos, (a) => -Math.sin(a)),
  operation(Math.tan, (_a, _b, result) => 1 + result * result),
  operation(Math.asin, (a) => 1 / Math.sqrt(1 - a * a)),
  operation(Math.acos, (a) => -1 / Math.sqrt(1 - a * a)),
  operation(Math.atan, (a) => 1 / (1 + a * a)),
  operation(Math.sinh, (a) => Math.cosh(a)),
  operation(Math.cosh, (a) => Math.sinh(a)),
  operation(Math.tanh, (_a, _b, result) => 1 - result * result),
  operation(Math.asinh, (a) => 1 / Math.hypot(a, 1)),
  operation(Math.acosh, (a) => 1 / Math.sqrt(a * a - 1)),
  operation(Math.atanh, (a) => 1 / (1 - a * a)),
  // Rounding to single precision is taken for the identity, as rounding to double precision is.
  operation(Math.fround, () => 1),
  operation(
    Math.atan2,
    (a, b) => b / (a * a + b * b),
    (a, b) => -a / (a * a + b * b),
  ),
  operation(
    Math.hypot,
    (a, _b, result) => (result === 0 ? 0 : a / result),
    (_a, b, result) => (result === 0 ? 0 : b / result),
  ),
];

/**
 * The differentiable functions of `Math`, by identity; `apply.length` is the number of arguments. Two need more care:
 * `hypot` takes any number of arguments, and `atan2(a, b)` jumps where a changes sign while b < 0.
 */
export const mathOperations: ReadonlyMap<unknown, Operation> = new Map(operations.map((entry) => [entry.apply, entry]));

/** The functions of `Math` that round, by identity. Each is constant between the points `offset + k`, k whole. */
export const roundingOffsets: ReadonlyMap<unknown, number> = new Map([
  [Math.floor, 0],
  [Math.ceil, 0],
  [Math.trunc, 0],
  [Math.round, 0.5],
]);
