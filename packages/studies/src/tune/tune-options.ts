import { MonroError, type Problem } from "@monro/simulation";
import type { RunOptions } from "../run/run-contract.ts";
import { refuseOption } from "../run/run-options.ts";

/** What `tune` accepts. */
export interface TuneOptions<Name extends string = string> extends RunOptions<Name> {
  /** Runs the classical recursion, with this gain over n, in place of the automatic one. */
  readonly gain?: number;
  /** How many starts to search from: the model's own, and others spread over the bounds. Default: 1. */
  readonly starts?: number;
  /** A file that keeps the run's state. If it exists, the run goes on from there, and may have a larger budget. */
  readonly checkpoint?: string;
}

export const TUNE_OPTIONS = ["gain", "starts", "checkpoint"] satisfies (keyof TuneOptions)[];

const MOST_STARTS = 1000;

export function checkTuneOptions({ gain, starts = 1, checkpoint }: TuneOptions): void {
  if (gain !== undefined && !(Number.isFinite(gain) && gain > 0)) refuseOption("gain", "a positive number", gain);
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
