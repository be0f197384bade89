import { NotCompilable, type Subject } from "../engine.ts";
import type { Scalar } from "./algebra.ts";
import { Derivatives } from "./derivatives/derivatives.ts";
import { RecordingLedger } from "./derivatives/recording.ts";
import { liftModel } from "./lift-model.ts";

/** Calls the model's `objective` or `constraints` with these means, at the theta being differentiated. */
export type CriterionCall = (name: "objective" | "constraints", mean: unknown) => unknown;

/** The gradient in theta of each number that `evaluate` lists, or nothing where the code cannot be followed. */
export type CriterionSlopes = (
  theta: readonly number[],
  evaluate: (call: CriterionCall) => readonly unknown[],
) => Float64Array[] | undefined;

/** Differentiates a model's objective and constraints in its parameters by one reverse sweep each, however many those are. */
export function criterionSlopes(subject: Subject): CriterionSlopes {
  const { dimension, model } = subject.problem;
  const algebra = new Derivatives();
  let lifted: ReturnType<typeof liftModel> | undefined;
  let isRefused = false;
  return (theta, evaluate) => {
    if (isRefused) return undefined;
    const ledger = new RecordingLedger(1, dimension);
    algebra.run = { ledger, drawMode: { scored: "none" }, scoreColumn: 0, discontinuities: [] };
    try {
      lifted ??= liftModel(subject, algebra);
      const p = lifted.parameters(theta.map((value, i) => (i < dimension ? ledger.variable(i, value) : value)));
      return evaluate((name, mean) => lifted!.apply(model[name]!, mean, p)).map((number) =>
        ledger.gradientOf(number as Scalar),
      );
    } catch (thrown) {
      // A fault of the model's own comes up again, with its place, when differences are taken instead.
      isRefused = thrown instanceof NotCompilable;
      return undefined;
    }
  };
}
