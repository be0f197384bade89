import type { Conclusion, ErrorParts } from "@monro/optimizer";
import { estimateOf } from "@monro/statistics";
import { outcomeOf } from "../measure/by-name.ts";
import type { ErrorSources, Stopped } from "../run/run-contract.ts";
import type { Session } from "../run/session.ts";
import type { TuneResult } from "./tune-result.ts";

const NOTHING_RUN = {
  code: "too-short",
  message: "The run ended before one batch was done, so this is only the start.",
};

/** Names the driver's numbers as the model does. */
export function resultOf(conclusion: Conclusion, stopped: Stopped, { sampler, problem, summary }: Session): TuneResult {
  const { optimum, theta, improvement, quantities, errorParts, starts, history, warnings } = conclusion;
  const inputs = problem.coordinates.filter(({ kind }) => kind === "input");
  const sourcesOf = (parts: ErrorParts): ErrorSources => ({
    simulation: parts.simulation,
    inputs: Object.fromEntries(inputs.map(({ label }, input) => [label, parts.inputs[input]!])),
  });
  return {
    optimum: problem.byParameter(optimum),
    values: problem.byParameter(problem.withTexts(theta.slice(0, optimum.length))),
    improvement,
    ...outcomeOf(
      sampler,
      (index) => quantities[index] ?? { ...estimateOf(Number.NaN, 0, 0), interval: [-Infinity, Infinity] },
    ),
    stopped,
    ...summary(quantities.length > 0 ? warnings : [NOTHING_RUN]),
    goal: problem.goal,
    ...(inputs.length > 0 && {
      errorSources: {
        optimum: problem.byParameter(errorParts.optimum.map(sourcesOf)),
        objective: sourcesOf(errorParts.objective),
      },
    }),
    ...(starts.length > 1 && {
      starts: starts.map((start) => ({ ...start, optimum: problem.byParameter(start.optimum) })),
    }),
    history: history.map((point) => ({ ...point, optimum: problem.byParameter(point.optimum) })),
  };
}
