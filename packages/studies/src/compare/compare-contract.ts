import type { TableFile, TableOptions } from "@monro/data";
import type { Estimate } from "@monro/statistics";
import type { Requirements } from "../measure/requirements.ts";
import type { RunOptions, RunSummary, Stopped } from "../run/run-contract.ts";

/** What `compare` accepts. The options of a table apply where `designs` is one. */
export interface CompareOptions<Name extends string = string> extends RunOptions<Name>, TableOptions {
  /** Each design's name and its settings, as for `set`; or a table with a row for each design. */
  readonly designs?: Readonly<Record<string, { readonly [Key in Name]?: unknown }>> | TableFile;
  /** Designs as text, such as `"more: triage=2 rates=1,2"`. They come before those of `designs`. */
  readonly design?: string | readonly string[];
}

/** What is known of one design. */
export interface ComparedDesign<Mean = Estimate | Record<string, Estimate>, Limits = Readonly<Record<string, Estimate>>>
  extends Requirements {
  /** The value of each parameter that any design sets. */
  readonly values: Readonly<Record<string, unknown>>;
  /** The objective of this design. */
  readonly objective: Estimate;
  /** Its objective minus the first design's, from the runs in which both had the same random numbers. */
  readonly difference: Estimate;
  /** Each constraint's value, which is at most 0 where it is met. */
  readonly constraints: Limits;
  /** The expected outputs, in the shape that the model returns. */
  readonly mean: Mean;
  /** Whether the system is stable, and the estimate of each constraint is at most 0. */
  readonly feasible: boolean;
  /** The calls that this design got. One that was dropped early has few, and wide intervals. */
  readonly work: number;
}

/** The answer of `compare`. */
export interface CompareResult<Mean = Estimate | Record<string, Estimate>, Limits = Readonly<Record<string, Estimate>>>
  extends RunSummary {
  /** Each design, by its name. */
  readonly designs: Readonly<Record<string, ComparedDesign<Mean, Limits>>>;
  /** The name of the first design, from which the differences are taken. */
  readonly first: string;
  /** The name of the best design that meets the constraints; `null` where none does. */
  readonly best: string | null;
  /** The designs that were not ruled out, the most promising first. They hold the truly best 19 times in 20. */
  readonly contenders: readonly string[];
  /** Whether a lower or a higher objective is better. */
  readonly goal: "minimize" | "maximize";
  /** Why the run ended. */
  readonly stopped: Stopped;
}
