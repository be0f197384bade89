import type { Sampler } from "@monro/estimators";
import type { Limits } from "@monro/optimizer";
import type { Problem } from "@monro/simulation";
import { isOutside } from "../measure/measure-at-start.ts";
import type { RunOptions } from "../run-contract.ts";

const DEFAULT_PRECISION = 0.01;
const DEFAULT_BUDGET = { replications: 5e5, chain: 1e7 };
/** An outside system is slow, so its default budget is so many gradients. */
const OUTSIDE_GRADIENTS = 600;
/** With a precision alone the budget is only a safeguard, this many times the default. */
const SAFEGUARD = 100;
/** What an answer must rest on before its precision is believed, lest a rare event be missed. */
const LEAST_SAMPLES = { replications: 4000, chain: 1.5e5, outside: 150 };

/** The budget, as far as it is known before the model is first called. */
export function plannedBudget({ budget, precision }: RunOptions, { longRun }: Problem): number {
  return budget ?? DEFAULT_BUDGET[longRun ? "chain" : "replications"] * (precision === undefined ? 1 : SAFEGUARD);
}

export function limitsOf(options: RunOptions, sampler: Sampler): Limits {
  const { budget, precision } = options;
  const { problem } = sampler;
  const planned = plannedBudget(options, problem);
  const forOutside = OUTSIDE_GRADIENTS * sampler.leastWork("gradients") * (precision === undefined ? 1 : SAFEGUARD);
  return {
    budget: budget === undefined && isOutside(sampler) ? Math.min(planned, sampler.work + forOutside) : planned,
    precision: budget === undefined ? (precision ?? DEFAULT_PRECISION) : precision,
    leastSamples: LEAST_SAMPLES[problem.longRun ? "chain" : isOutside(sampler) ? "outside" : "replications"],
  };
}
