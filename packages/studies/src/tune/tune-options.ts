import type { OperatorOptions } from "@monro/estimators";
import type { Estimator, GainRule } from "@monro/optimizer";
import { MonroError, type Problem } from "@monro/simulation";
import type { RunOptions } from "../run/run-contract.ts";
import { refuseOption } from "../run/run-options.ts";

/** Makes an estimator for a model. It must take its random numbers from `options.seed`. */
// biome-ignore lint/suspicious/noExplicitAny: a user's function may ask for any type of model and of parameters.
export type EstimatorMaker = (model: any, options: OperatorOptions & { readonly seed: number }) => Estimator<any>;

/** What `tune` accepts. */
export interface TuneOptions<Name extends string = string> extends Omit<RunOptions<Name>, "estimator"> {
  /** An estimator's name, or a function that makes its operator: one from `monro/estimators`, or your own. Default: `"auto"`. */
  readonly estimator?: string | EstimatorMaker;
  /** Runs the classical recursion in place of the automatic search: with this gain over n, or with this rule. */
  readonly gain?: number | GainRule;
  /** How many starts to search from: the model's own, and others spread over the bounds. Default: 1. */
  readonly starts?: number;
  /** A file that keeps the run's state. If it exists, the run goes on from there, and may have a larger budget. */
  readonly checkpoint?: string;
}

export const TUNE_OPTIONS = ["estimator", "gain", "starts", "checkpoint"] satisfies (keyof TuneOptions)[];

const MOST_STARTS = 1000;

export function checkTuneOptions({ estimator = "auto", gain, starts = 1, checkpoint }: TuneOptions): void {
  if (typeof estimator !== "string" && typeof estimator !== "function")
    refuseOption("estimator", "text or a function", estimator);
  const isRule = typeof gain === "object" && typeof gain?.init === "function" && typeof gain.update === "function";
  if (gain !== undefined && !isRule && !(typeof gain === "number" && gain > 0 && gain < Infinity))
    refuseOption("gain", "a positive number or a rule such as harmonic(0.1)", gain);
  if (!(Number.isInteger(starts) && starts >= 1 && starts <= MOST_STARTS))
    refuseOption("starts", `a whole number from 1 to ${MOST_STARTS}`, starts);
  if (checkpoint !== undefined && !(typeof checkpoint === "string" && checkpoint !== ""))
    refuseOption("checkpoint", "the path of a file", checkpoint);
  if (gain !== undefined && starts > 1) {
    throw new MonroError("input", "The classical recursion runs from one start. Leave out either gain or starts.");
  }
}

/** Refuses, before any run, a model that these options cannot tune. */
export function checkTunable({ coordinates }: Problem, { gain }: TuneOptions): void {
  if (coordinates.every(({ kind }) => kind === "input")) {
    throw new MonroError(
      "input",
      "The model has no free parameter to tune. Declare one as { start, min, max }, or use evaluate for these settings.",
    );
  }
  const integer = coordinates.find(({ kind }) => kind === "integer");
  if (gain !== undefined && integer) {
    throw new MonroError(
      "input",
      `The classical recursion cannot move the integer ${integer.label}. Fix that, or leave out gain.`,
    );
  }
}
