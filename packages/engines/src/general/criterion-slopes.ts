import { NotCompilable, type Subject } from "../engine.ts";
import type { Scalar } from "./algebra.ts";
import { Derivatives } from "./derivatives/derivatives.ts";
import { RecordingLedger } from "./derivatives/recording.ts";
import { liftModel } from "./lift-model.ts";

/** Calls the model's `objective` or `constraints` with these means, at the theta being differentiated. */
export type CriterionCall = (name: "objective" | "constraints", mean: unknown) => unknown;

/**
 * The slopes that are not 0 of each number that `evaluate` lists, or nothing where the code cannot be followed. They are
 * keyed by variable: the continuous coordinates of theta, and then the means.
 */
export type CriterionSlopes = (
  theta: readonly number[],
  means: readonly number[],
  evaluate: (call: CriterionCall, means: readonly unknown[]) => readonly unknown[],
) => ReadonlyMap<number, number>[] | undefined;

/** Differentiates a model's objective and constraints by one reverse sweep each, however many parameters and means they read. */
export function criterionSlopes(subject: Subject): CriterionSlopes {
  const { dimension, model } = subject.problem;
  const algebra = new Derivatives();
  let lifted: ReturnType<typeof liftModel> | undefined;
  let isRefused = false;
  return (theta, means, evaluate) => {
    if (isRefused) return undefined;
    const ledger = new RecordingLedger(1, dimension + means.length);
    algebra.run = { ledger, drawMode: { scored: "none" }, scoreColumn: 0, discontinuities: [] };
    try {
      lifted ??= liftModel(subject, algebra);
      const p = lifted.parameters(theta.map((value, i) => (i < dimension ? ledger.variable(i, value) : value)));
      const tracked = means.map((mean, at) => ledger.variable(dimension + at, mean));
      const numbers = evaluate((name, mean) => lifted!.apply(model[name]!, mean, p), tracked);
      return numbers.map((number) => ledger.slopesOf(number as Scalar));
    } catch (thrown) {
      // A fault of the model's own comes up again, with its place, when differences are taken instead.
      isRefused = thrown instanceof NotCompilable;
      return undefined;
    }
  };
}
