import { type Law, lawOf, laws, MonroError, RandomSource } from "@monro/simulation";
import { isScored } from "../../engine.ts";
import { type Element, element, type HostFunction, type Operand, Variable } from "../ir/expression.ts";
import type { JumpSite, VariateForm } from "../ir/statement.ts";
import { mapOptions, narrow, split } from "./choice.ts";
import { type Context, TRACED } from "./context.ts";
import { countStepsOf, writeCount } from "./count-steps.ts";
import { LawCalls } from "./law-calls.ts";
import { formulas, isPositive, type Variates } from "./law-formulas.ts";
import { itemsOf, lengthOf, readMember } from "./members.ts";
import { amongConstants } from "./storage.ts";
import {
  constant,
  isNumber,
  isPrimitive,
  isUndefined,
  nothing,
  operandOf,
  type Stream,
  scalar,
  scalarTypeOf,
  type Value,
} from "./value.ts";

/** The normal quantile is over a hundred operations, and a count's up to 40. Writing one out saves a call, and costs time in compiling. */
const MOST_INLINED_TRANSFORMS = 32;

/** Each shape is made for every variate of its stream, whether or not a draw takes it. */
const MOST_SHAPES_IN_BULK = 6;

/** Each goes to the host with its tag, and a function of WebAssembly takes at most 1,000 arguments. */
const MOST_TRACED_ARGUMENTS = 500;

/** One draw at one place in the code, under the draw mode being compiled. */
interface Draw {
  readonly context: Context;
  readonly law: Law;
  readonly stream: string;
  readonly next: Variates;
  readonly scored: boolean;
  readonly impossible: () => Error;
}

/** Lowers a call of a method of `random`. */
export function callRandom(context: Context, stream: Stream, method: string, args: readonly Value[]): Value {
  const [first = nothing] = args;
  if (method === "stream") return mapOptions(context, first, (name) => openStream(context, stream, name));
  if (method === "draw") return split(context, first, (law) => drawUserLaw(context, stream, law, args.slice(1)));
  if (!Object.hasOwn(laws, method)) context.refuse(`it calls random.${method}`);
  const draw = openDraw(context, stream, laws[method as keyof typeof laws]);
  if (method === "empirical") return drawEmpirical(draw, first);
  if (method === "categorical") {
    const weights = numbersOf(context, itemsOf(context, first));
    return scalar(drawTraced(draw, weights) ?? drawCategorical(draw, weights));
  }

  const complete = Array.from({ length: draw.law.arity }, (_, i) =>
    isUndefined(args[i] ?? nothing) ? constant(draw.law.defaults?.[i]) : args[i]!,
  );
  const operands = numbersOf(context, complete);
  const value =
    drawTraced(draw, operands) ??
    drawByFormula(draw, operands) ??
    drawGamma(draw, operands) ??
    drawByLaw(draw, operands);
  if (draw.law.discrete && !draw.scored) watch(draw, "discrete-draw", operands);
  return scalar(value, method === "bernoulli" ? "boolean" : "number");
}

function drawUserLaw(context: Context, stream: Stream, law: Value, args: readonly Value[]): Value {
  if (law.kind !== "constant") context.refuse("a law is not defined outside the model");
  const [draw, operands] = [openDraw(context, stream, lawOf(law.value)), numbersOf(context, args)];
  return scalar(drawTraced(draw, operands) ?? drawByLaw(draw, operands));
}

function openStream(context: Context, parent: Stream, name: Value): Value {
  const { number, around = [] } =
    name.kind === "scalar" ? { number: name.variable, around: ["", ""] } : name.kind === "text" ? name : {};
  const named = (known: number) => openStream(context, parent, constant(around.join(String(known))));
  const several =
    number !== undefined &&
    around.length > 0 &&
    scalarTypeOf(name) !== "boolean" &&
    amongConstants(context, number, named);
  if (several) return several;
  const isName =
    isPrimitive(name) && (typeof name.value === "number" || (typeof name.value === "string" && name.value !== ""));
  if (!isName) context.refuse("the name of a stream is not a fixed text");
  context.itemUses++;
  return { kind: "stream", name: new RandomSource({ seed: 0, batch: 0 }, parent.name).stream(String(name.value)).name };
}

function openDraw(context: Context, stream: Stream, law: Law): Draw {
  const place = context.place();
  const variate = (form: VariateForm, repeats = false) => {
    const target = new Variable();
    context.code.emit({ kind: "variate", target, stream: stream.name, form, repeats });
    return target;
  };
  const weibull = (shape: number) => {
    const shapes = context.weibullShapes.get(stream.name) ?? new Set();
    if (!shapes.has(shape) && shapes.size === MOST_SHAPES_IN_BULK) return undefined;
    context.weibullShapes.set(stream.name, shapes.add(shape));
    return { unit: variate(shape), hazard: variate("exponential", true) };
  };
  const inline = (transform: HostFunction, arg: Operand) =>
    context.inlinedTransforms++ < MOST_INLINED_TRANSFORMS
      ? operandOf(context.inline(constant(transform), nothing, [scalar(arg)]))
      : context.code.call(transform, arg);
  return {
    context,
    law,
    stream: stream.name,
    next: { uniform: () => variate("uniform"), exponential: () => variate("exponential"), weibull, inline },
    scored: context.drawMode !== undefined && isScored(context.drawMode, stream.name, law),
    impossible: () => new MonroError("run", `random.${law.name} has an impossible argument at ${place()}.`),
  };
}

function numbersOf(context: Context, values: readonly Value[]): Operand[] {
  return values.map((value) => operandOf(narrow(context, value, isNumber, "an argument of a draw is not a number")));
}

function watch(
  { context, law }: Draw,
  kind: JumpSite["kind"],
  operands: readonly Operand[],
  when?: () => Operand,
): void {
  context.watch(kind, operands, when, `random.${law.name}`);
}

function addToScore(
  { context }: Draw,
  sources: readonly (Operand | Element)[],
  slopeIn: (position: number) => Operand,
): void {
  const { score, code } = context;
  if (sources.every((source) => typeof source === "number")) return;
  code.differentiate(score, [score, ...sources], (i) => (i === 0 ? 1 : slopeIn(i - 1)));
}

/** The boundary term must see each draw and be able to change it, so its programs leave the whole draw to the host. */
function drawTraced({ context, law, stream }: Draw, args: readonly Operand[]): Operand | undefined {
  if (context.drawMode !== TRACED) return undefined;
  if (args.length > MOST_TRACED_ARGUMENTS) context.refuse("a draw has too many weights to trace");
  const [target, site] = [new Variable(), context.site("discrete-draw", `random.${law.name}`)!];
  context.code.emit({ kind: "variate", target, stream, form: "uniform", repeats: false, draw: { site, law, args } });
  return target;
}

/** The slope in a gamma's shape is slow to find, and is not wanted where only the scale moves. */
function drawGamma(draw: Draw, [shape, scale]: readonly Operand[]): Operand | undefined {
  if (draw.law !== laws.gamma || draw.scored) return undefined;
  const { code } = draw.context;
  code.require(isPositive(code, scale!), draw.impossible);
  return code.compute("multiply", scale!, drawByLaw(draw, [shape!, 1]));
}

function drawByFormula(draw: Draw, args: readonly Operand[]): Operand | undefined {
  const { code } = draw.context;
  const formula = formulas[draw.law.name]?.(code, draw.next, ...args);
  if (formula === undefined) return undefined;
  code.require(formula.valid, draw.impossible);
  if (!draw.scored) return formula.value;
  const score = formula.score();
  addToScore(draw, args, (i) => score[i]!);
  if (formula.supportMoves) watch(draw, "moving-support", args, formula.supportMoves);
  return code.compute("hold", formula.value);
}

function drawByLaw(draw: Draw, args: readonly Operand[]): Operand {
  const { context, law } = draw;
  const { code } = context;
  const calls = new LawCalls(code, law, args);
  code.require(calls.valid(), draw.impossible);
  const uniform = draw.next.uniform();
  const steps = context.inlinedTransforms < MOST_INLINED_TRANSFORMS ? countStepsOf(law, args) : undefined;
  if (steps) context.inlinedTransforms++;
  const value = steps ? writeCount(code, steps, uniform, () => calls.quantile(uniform)) : calls.quantile(uniform);
  if (draw.scored) {
    addToScore(draw, args, (i) => calls.score(i, value));
    for (const [i, arg] of args.entries()) watch(draw, "moving-support", [arg], () => calls.supportMoves(i));
  } else if (!law.discrete && context.drawMode !== undefined) {
    code.differentiate(value as Variable, args, (i) => calls.slope(i, uniform, value));
  }
  return value;
}

/** The index is the number of partial sums that fall short, which takes no branch to count. */
function drawCategorical(draw: Draw, weights: readonly Operand[]): Operand {
  const { context } = draw;
  const { code } = context;
  const sums: Operand[] = [];
  for (const weight of weights) sums.push(code.compute("add", sums.at(-1) ?? 0, weight));
  const total = sums.at(-1) ?? 0;
  let valid = isPositive(code, total);
  for (const weight of weights) valid = code.compute("and", valid, code.compute("atMost", 0, weight));
  code.require(valid, draw.impossible);

  // A sum of 0 falls short even of a target that has underflowed.
  const target = code.compute("max", code.compute("multiply", draw.next.uniform(), total), Number.MIN_VALUE);
  const index = sums
    .slice(0, -1)
    .reduce((count, sum) => code.compute("addInts", count, code.compute("less", sum, target)), 0);
  if (!draw.scored) watch(draw, "discrete-draw", weights);
  else if (typeof total !== "number") {
    const drawn = element(context.tableOf(weights), index);
    const slopes = [code.compute("divide", 1, code.snapshot(drawn)), code.compute("divide", -1, total)];
    addToScore(draw, [drawn, total], (i) => slopes[i]!);
    for (const weight of weights) watch(draw, "moving-support", [weight], () => code.compute("equal", weight, 0));
  }
  return code.compute("toFloat", index);
}

function drawEmpirical(draw: Draw, values: Value): Value {
  const { context, next } = draw;
  const { code } = context;
  const count = lengthOf(context, values);
  if (count === 0) context.refuse("random.empirical has no values");
  const traced = drawTraced(draw, [count]);
  if (traced !== undefined) return readMember(context, values, scalar(traced));
  const rank = code.compute("ceil", code.compute("multiply", next.uniform(), count));
  return readMember(context, values, scalar(code.compute("subtract", rank, 1)));
}
