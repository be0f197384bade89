import type { Law } from "@monro/simulation";
import type { Expression } from "../ir/expression.ts";
import type { Program } from "../ir/program.ts";
import { bodiesOf, type Statement, type Term } from "../ir/statement.ts";
import type { Activity } from "./activity.ts";

/** In units of an addition. A loop that was not unrolled is taken to go round a fixed number of times. */
const weights = { variate: 12, call: 60, element: 3, rounds: 20, tapeEntry: 2, stretch: 8 };

/** The laws that are written out, and not called. */
const DRAW_COSTS: Readonly<Record<string, number>> = {
  uniform: 12,
  exponential: 12,
  bernoulli: 12,
  empirical: 15,
  weibull: 20,
  categorical: 25,
  normal: 30,
  lognormal: 60,
};

/** The operations of one call of the model, counted from its code. */
export interface Costs {
  readonly value: number;
  /** What the derivatives add, in forward mode and with a tape. */
  readonly forward: number;
  readonly tape: number;
}

/** `program` is `plain` with its linear statements. */
export function countCosts(plain: Program, program: Program, activity: Activity): Costs {
  const sweeps = [...program.outputs, program.score].filter((total) => activity.moves(total)).length;
  const overTerms = (cost: (term: Term, position: number) => number) =>
    total(program.call, (statement) =>
      (statement.kind === "linear" ? statement.terms : []).reduce((sum, term, i) => sum + cost(term, i), 0),
    );
  const forks = total(program.call, (statement) => (bodiesOf(statement).length > 0 ? 1 : 0));
  const recording = overTerms(({ coefficient }) => (typeof coefficient === "number" ? 0 : weights.tapeEntry));
  return {
    value: Math.max(1, total(plain.call, valueCost)),
    forward: activity.allowsForward
      ? overTerms((term, i) => termCost(term, i) * activity.coordinatesOf(term.source).length)
      : Infinity,
    tape: recording + sweeps * ((forks + 1) * weights.stretch + overTerms(termCost)),
  };
}

function termCost({ coefficient, source }: Term, position: number): number {
  const product = coefficient === 1 || coefficient === -1 ? 0 : 1;
  return product + Math.min(position, 1) + (source.kind === "element" ? weights.element : 0);
}

function total(body: readonly Statement[], cost: (statement: Statement) => number): number {
  return body.reduce((sum, statement) => {
    const share = statement.kind === "loop" ? weights.rounds : statement.kind === "if" ? 0.5 : 1;
    return bodiesOf(statement).reduce((within, inner) => within + share * total(inner, cost), sum + cost(statement));
  }, 0);
}

/** Without the bodies within it. */
export function valueCost(statement: Statement): number {
  if (statement.kind === "variate") return statement.draw ? drawCost(statement.draw.law) : weights.variate;
  return statement.kind === "assign" ? expressionCost(statement.value) : 0;
}

/** A whole draw, as a plain program would make it. */
function drawCost(law: Law): number {
  return DRAW_COSTS[law.name] ?? 3 * weights.call;
}

function expressionCost(expression: Expression): number {
  if (typeof expression === "number" || expression.kind === "variable") return 0;
  if (expression.kind === "call") return weights.call;
  return expression.kind === "operation" ? 1 : weights.element;
}
