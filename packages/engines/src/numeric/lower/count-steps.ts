import { type Law, laws } from "@monro/simulation";
import { type Operand, Variable } from "../ir/expression.ts";
import { assign } from "../ir/statement.ts";
import type { Emitter } from "./emitter.ts";

/** The quantile function of a count, between its tails: its first value, and the last uniform before each rise by 1. */
export interface CountSteps {
  readonly first: number;
  readonly edges: readonly number[];
}

/** The share of draws at either end that is left to the law. Its call then adds about as much as one comparison. */
const TAIL = 1 / 128;
/** So many comparisons cost well under a call of the law, and serve a Poisson count up to a mean of about 10. */
const MOST_EDGES = 16;

/**
 * The steps of a built-in discrete law whose arguments are known, if they are few. Each edge is found by bisection on the
 * law's own `quantile`, down to adjacent floats, so the values are the law's in every bit.
 */
export function countStepsOf(law: Law, args: readonly Operand[]): CountSteps | undefined {
  const isBuiltIn = laws[law.name as keyof typeof laws] === law;
  if (!isBuiltIn || !law.discrete || !args.every((arg) => typeof arg === "number")) return undefined;
  const packed = Float64Array.from(args);
  const first = law.quantile(TAIL, packed);
  const length = law.quantile(1 - TAIL, packed) - first;
  if (!(length <= MOST_EDGES)) return undefined;
  const edges = Array.from({ length }, (_, rises) => {
    let [low, high] = [TAIL, 1 - TAIL];
    for (let middle = 1 / 2; low < middle && middle < high; middle = (low + high) / 2) {
      if (law.quantile(middle, packed) <= first + rises) low = middle;
      else high = middle;
    }
    return low;
  });
  return { first, edges };
}

/** Counts the edges below a uniform, which takes no search and no branch that is hard to predict. */
export function writeCount(
  code: Emitter,
  { first, edges }: CountSteps,
  uniform: Operand,
  byLaw: () => Operand,
): Operand {
  const count = new Variable();
  const isBetween = code.compute("and", code.compute("less", TAIL, uniform), code.compute("less", uniform, 1 - TAIL));
  const counted = () =>
    edges.reduce<Operand>((rises, edge) => code.compute("addInts", rises, code.compute("less", edge, uniform)), 0);
  code.branch(
    isBetween,
    () => code.emit(assign(count, code.compute("add", first, code.compute("toFloat", counted())))),
    () => code.emit(assign(count, byLaw())),
  );
  return code.snapshot(count);
}
