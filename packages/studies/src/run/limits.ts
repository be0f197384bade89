import type { Sampler } from "@monro/estimators";
import { MonroError, type Problem } from "@monro/simulation";
import type { Probe } from "@monro/statistics";
import type { RunOptions } from "./run-contract.ts";

/** What a question spends, and demands, where the user does not say. An outside system's are in its smallest batches. */
export interface Defaults {
  readonly budget: ByKind;
  /** What an answer must rest on before its precision is believed, lest a rare event be missed. */
  readonly leastSamples: ByKind;
}

type ByKind = Readonly<Record<"replications" | "chain" | "outside", number>>;

/** When a run ends. */
export interface RunLimits {
  readonly budget: number;
  /** Unset where the budget is to be spent. */
  readonly precision: number | undefined;
  readonly leastSamples: number;
}

/** Where the user gives neither a budget nor a precision. */
export const DEFAULT_PRECISION = 0.01;
/** With a precision alone the budget is only a safeguard, this many times the default. */
const SAFEGUARD = 100;
/** A call with more draws than this is a long one, and the defaults shrink in proportion, down to the least share. */
const USUAL_DRAWS = 200;
const LEAST_SHARE = 1 / 50;

function kindOf({ longRun }: Problem): keyof ByKind {
  return longRun ? "chain" : "replications";
}

/** The budget, as far as it is known before the model is first called. */
export function plannedBudget({ budget, precision }: RunOptions, defaults: Defaults): (problem: Problem) => number {
  return (problem) => budget ?? defaults.budget[kindOf(problem)] * (precision === undefined ? 1 : SAFEGUARD);
}

/** As `plannedBudget`, but fails, before any run, for a model with nothing to differentiate. */
export function plannedForSlopes(options: RunOptions, defaults: Defaults): (problem: Problem) => number {
  return (problem) => {
    if (problem.dimension > 0) return plannedBudget(options, defaults)(problem);
    const held = problem.coordinates.some(({ kind }) => kind === "integer") ? "Integers have no derivative. " : "";
    const remedy = "Write one as { start, min, max }, or use `evaluate`.";
    throw new MonroError("input", `The model has no continuous free parameter. ${held}${remedy}`);
  };
}

/** The limits once the model has shown how heavy it is. That is counted, never timed, so that runs repeat. */
export function limitsOf(options: RunOptions, sampler: Sampler, wants: Probe["wants"], defaults: Defaults): RunLimits {
  const { budget, precision } = options;
  const { problem, hidesDraws, drawsPerCall } = sampler;
  const share = Math.max(LEAST_SHARE, Math.min(1, USUAL_DRAWS / drawsPerCall));
  const usual = hidesDraws
    ? defaults.budget.outside * sampler.leastWork(wants)
    : share * defaults.budget[kindOf(problem)];
  const allowed = Math.ceil(usual) * (precision === undefined ? 1 : SAFEGUARD);
  return {
    budget: budget ?? Math.min(plannedBudget(options, defaults)(problem), sampler.work + allowed),
    precision: budget === undefined ? (precision ?? DEFAULT_PRECISION) : precision,
    leastSamples:
      hidesDraws && !problem.longRun
        ? defaults.leastSamples.outside
        : Math.max(Math.sqrt(share) * defaults.leastSamples[kindOf(problem)], sampler.leastSamples),
  };
}
