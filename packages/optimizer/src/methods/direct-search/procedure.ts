import type { Probe } from "@monro/statistics";
import type { Vector } from "../../geometry/vectors.ts";

/** The objective and then each constraint on a mean, as one probe saw them. `null` where the model failed. */
export type Outcome = Vector | null;

/** A search on values, written as plain code that yields the probes which it needs and is given their outcomes. */
export type Procedure<Result> = Generator<readonly Probe[], Result, readonly Outcome[]>;

/** The outcomes that a procedure has been given, round by round. It is plain data, and stands for the procedure's state. */
export type Transcript = readonly (readonly Outcome[])[];

type Step<Result> = IteratorResult<readonly Probe[], Result>;

/** A procedure is paused here under its transcript, so that it is run from its start only after a checkpoint. */
const paused = new WeakMap<Transcript, { procedure: Procedure<unknown>; step: Step<unknown> }>();

/** Where a procedure stands after a transcript; `undefined` if that does not fit it, as one of another release may not. */
export function stepAfter<Result>(open: () => Procedure<Result>, transcript: Transcript): Step<Result> | undefined {
  const known = paused.get(transcript);
  if (known) return known.step as Step<Result>;
  const procedure = open();
  let step = procedure.next([]);
  for (const outcomes of transcript) {
    if (step.done || step.value.length !== outcomes.length) return undefined;
    step = procedure.next(outcomes);
  }
  paused.set(transcript, { procedure, step });
  return step;
}

export function extended(transcript: Transcript, outcomes: readonly Outcome[]): Transcript {
  const longer = [...transcript, outcomes];
  const procedure = paused.get(transcript)?.procedure;
  paused.delete(transcript);
  if (procedure) paused.set(longer, { procedure, step: procedure.next(outcomes) });
  return longer;
}

/** Runs procedures side by side, so that their probes share rounds. */
export function* together<Result>(procedures: readonly Procedure<Result>[]): Procedure<Result[]> {
  let steps = procedures.map((procedure) => procedure.next([]));
  while (steps.some(({ done }) => !done)) {
    const outcomes = [...(yield steps.flatMap((step) => (step.done ? [] : step.value)))];
    steps = steps.map((step, k) => (step.done ? step : procedures[k]!.next(outcomes.splice(0, step.value.length))));
  }
  return steps.map(({ value }) => value as Result);
}
