import { openProblem } from "../problem/open-problem.ts";
import type { Model, Outcome, ParameterDeclarations } from "./model.ts";

/**
 * Checks a model, infers the types of its parameters, state and outputs, and returns it unchanged.
 *
 * @example
 * ```ts
 * export default defineModel({
 *   parameters: { stock: { start: 5, min: 0 }, price: 3 },
 *   simulate: (p, random) => p.price * Math.min(p.stock, random.exponential(10)) - p.stock,
 *   goal: "maximize",
 * });
 * ```
 */
export function defineModel<Declared extends ParameterDeclarations, Returned extends Outcome, State = never>(
  model: Model<Declared, Returned, State>,
): Model<Declared, Returned, State> {
  openProblem(model);
  return model;
}
