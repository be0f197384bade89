import { openProblem } from "../problem/open-problem.ts";
import type { Model, ModelDefinition, Outcome, ParameterDeclarations } from "./model.ts";
import type { Nested } from "./shape.ts";

/** What `constraints` may return. */
type Constraints = Exclude<Nested<number | Float64Array>, number>;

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
export function defineModel<
  Declared extends ParameterDeclarations,
  Returned extends Outcome,
  State = never,
  Limits extends Constraints = Readonly<Record<string, number>>,
>(model: ModelDefinition<Declared, Returned, State, Limits>): Model<Declared, Returned, State, Limits> {
  openProblem(model);
  return model;
}
