import type { Conclusion, ErrorParts } from "@monro/optimizer";
import type { Chosen } from "@monro/simulation";
import { type Estimate, estimateOf } from "@monro/statistics";
import { outcomeOf, valuesOf } from "../measure/by-name.ts";
import { unseenWarnings } from "../measure/doubts.ts";
import { requirementsAt } from "../measure/requirements.ts";
import type { ErrorSources, Stopped } from "../run/run-contract.ts";
import type { Session } from "../run/session.ts";
import type { Optimum, TuneResult } from "./tune-result.ts";

const NOTHING_RUN = {
  code: "too-short",
  message: "The run ended before one batch was done, so this is only the start.",
};

/** Names the driver's numbers as the model does. */
export function resultOf(conclusion: Conclusion, stopped: Stopped, { sampler, problem, summary }: Session): TuneResult {
  const { optimum, theta, improvement, start, quantities, errorParts, starts, history, warnings } = conclusion;
  const inputs = problem.coordinates.filter(({ kind }) => kind === "input");
  const sourcesOf = (parts: ErrorParts): ErrorSources => ({
    simulation: parts.simulation,
    inputs: Object.fromEntries(inputs.map(({ label }, input) => [label, parts.inputs[input]!])),
  });
  // A choice is typed only where the model is, so that code written for numbers alone still compiles.
  const named = (point: Conclusion["optimum"]) =>
    problem.byParameter(
      point.map(({ contenders, ...estimate }, i): Estimate | Chosen => {
        const { choices } = problem.coordinates[i]!;
        return choices
          ? { value: choices[estimate.value]!, contenders: contenders!.map((k) => choices[k]!) }
          : estimate;
      }),
    ) as Optimum;
  const outcomeAt = (point: readonly number[], known: readonly Estimate[]) => {
    const estimateAt = (index: number): Estimate =>
      known[index] ?? { ...estimateOf(Number.NaN, 0, 0), interval: [-Infinity, Infinity] };
    return { ...outcomeOf(sampler, estimateAt), ...requirementsAt(sampler, point, estimateAt) };
  };
  const isRandom = sampler.drawsPerCall > 0 || sampler.hidesDraws;
  const means = quantities.slice(sampler.meansFrom);
  const unseen = isRandom && means.length > 0 ? unseenWarnings(sampler, means, " at the answer") : [];
  return {
    optimum: named(optimum),
    values: valuesOf(problem, theta),
    improvement,
    ...outcomeAt(theta, quantities),
    ...(start && { start: { values: valuesOf(problem, start.theta), ...outcomeAt(start.theta, start.quantities) } }),
    stopped,
    ...summary(quantities.length > 0 ? [...warnings, ...unseen] : [NOTHING_RUN]),
    goal: problem.goal,
    ...(inputs.length > 0 && {
      errorSources: {
        optimum: problem.byParameter(errorParts.optimum.map(sourcesOf)),
        objective: sourcesOf(errorParts.objective),
      },
    }),
    ...(starts.length > 1 && {
      starts: starts.map((each) => ({ ...each, optimum: named(each.optimum) })),
    }),
    history: history.map((point) => ({ ...point, optimum: named(point.optimum) })),
  };
}
