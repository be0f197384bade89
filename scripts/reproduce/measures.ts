import { type Estimate, evaluate, type GradientOptions, type GradientResult, gradient } from "monro";
import type { ModelEstimator, OperatorOptions } from "monro/estimators";
import { lastValueFrom, map, range, toArray } from "rxjs";
import type { Case } from "./cases/case.ts";
import type { Line } from "./table.ts";

/** An estimator as a table names it, how to ask for it, and its budget at effort 1. */
export interface Recipe extends Pick<GradientOptions, "estimator" | "estimatorOptions"> {
  readonly name: string;
  readonly budget: number;
}

export type Operator = (model: object, options: OperatorOptions) => ModelEstimator;

/** A seed of its own for each line, so that the lines of a table are independent. */
export function seedOf(...names: readonly unknown[]): number {
  return [...JSON.stringify(names)].reduce((hash, letter) => (hash * 31 + letter.charCodeAt(0)) % 2 ** 31, 0);
}

export function gradientOf(
  { model, set, label }: Case,
  { name, budget, ...choice }: Recipe,
  effort: number,
  hessian = false,
): Promise<GradientResult> {
  return gradient(model, { ...choice, set, hessian, budget: Math.round(budget * effort), seed: seedOf(label, name) });
}

/** The line for a case's derivative. */
export function derivativeLine(problem: Case, recipe: Recipe, fields: Partial<Line> = {}): Line {
  return {
    row: problem.label,
    estimator: recipe.name,
    exact: problem.derivative,
    scale: problem.scale ?? Math.max(Math.abs(problem.derivative), Math.abs(problem.mean)),
    measure: async (effort) => (await gradientOf(problem, recipe, effort)).gradient[problem.parameter] as Estimate,
    ...fields,
  };
}

/** The lines of every case under every recipe. */
export function derivativeLines(problems: readonly Case[], ...recipes: readonly Recipe[]): Line[] {
  return problems.flatMap((problem) => recipes.map((recipe) => derivativeLine(problem, recipe)));
}

/** So many records of an estimator's stream at the case's parameters: the objective and its derivative. */
export function streamOf(
  { model, set, parameter, label }: Case,
  operator: Operator,
  options: OperatorOptions,
  count: number,
): Promise<{ objective: number; slope: number }[]> {
  return lastValueFrom(
    range(Math.ceil(count)).pipe(
      map(() => ({})),
      operator(model, { seed: seedOf(label, options), set, ...options }),
      map(({ objective, gradient }) => ({ objective, slope: gradient[parameter] as number })),
      toArray(),
    ),
  );
}

export function meanOf(samples: readonly number[]): Pick<Estimate, "value" | "stderr"> {
  const value = samples.reduce((sum, sample) => sum + sample, 0) / samples.length;
  const squares = samples.reduce((sum, sample) => sum + (sample - value) ** 2, 0);
  return { value, stderr: Math.sqrt(squares / (samples.length - 1) / samples.length) };
}

/** The line for the variance of one replication's derivative. */
export function varianceLine(
  problem: Case,
  name: string,
  exact: number,
  operator: Operator,
  options: OperatorOptions = {},
): Line {
  return {
    row: problem.label,
    estimator: `variance of ${name}`,
    meanSquare: true,
    exact,
    async measure(effort) {
      const records = await streamOf(problem, operator, { ...options, batch: 1 }, 1e5 * effort);
      return meanOf(records.map(({ slope }) => (slope - problem.derivative) ** 2));
    },
  };
}

/** The line for the mean of a model at a theta. */
export function meanLine(model: object, theta: number, estimator: string, exact: number): Line {
  const row = `θ = ${theta}`;
  const measure: Line["measure"] = async (effort) =>
    (await evaluate(model, { set: { theta }, budget: Math.round(1e6 * effort), seed: seedOf(row, estimator) }))
      .objective;
  return { row, estimator, exact, measure };
}
