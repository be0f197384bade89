import type { Estimate } from "@monro/statistics";
import type { InputEffect } from "./inputs/input-effects.ts";
import type { ErrorSources, RunOptions, RunSummary, Stopped } from "./run/run-contract.ts";

/** The options of `gradient`. */
export interface GradientOptions<Name extends string = string> extends RunOptions<Name> {
  /** Also estimate the second derivatives, with half of the work. */
  readonly hessian?: boolean;
  /** Also estimate how the objective moves with each fixed number. */
  readonly inputs?: boolean;
}

/** The answer of `gradient`. */
export interface GradientResult<Slopes = Record<string, Estimate | Estimate[]>> extends RunSummary {
  /** The objective's derivative in each continuous free parameter, at its start. */
  readonly gradient: Slopes;
  /** The objective there. */
  readonly objective: Estimate;
  /** Terms that add up to the gradient, where the estimator has several: `pathwise`, and `boundary` or `eventOrder`. */
  readonly parts?: Readonly<Record<string, Slopes>>;
  /** The second derivatives, if asked for. An element of a vector is named like `rates[2]`. */
  readonly hessian?: Readonly<Record<string, Readonly<Record<string, Estimate>>>>;
  /** The effect of each fixed number, if asked for, the largest first. An element of a list is named like `rates[2]`. */
  readonly inputs?: Readonly<Record<string, InputEffect>>;
  /** Whether a lower or a higher objective is better. */
  readonly goal?: "minimize" | "maximize";
  /** Why the run ended. */
  readonly stopped: Stopped;
  /** Where the errors come from, for a model with inputs given as `{ value, stderr }`. */
  readonly errorSources?: {
    readonly gradient: Readonly<Record<string, ErrorSources | ErrorSources[]>>;
    readonly objective: ErrorSources;
  };
}
