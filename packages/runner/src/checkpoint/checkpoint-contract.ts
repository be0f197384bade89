import type { Job, Setup, Tally } from "@monro/estimators";

/** Keeps each finished call of an outside simulator, so that a resumed run need not make it again. */
export interface CallJournal {
  find(setup: Setup, call: Job): Tally | undefined;
  keep(setup: Setup, call: Job, tally: Tally): void;
}

/** What makes one run the continuation of another. */
export interface RunIdentity {
  /** The model, or its file. */
  readonly model: object | URL;
  /** The options that shape the result, by name, with their defaults filled in. The budget is not among them. */
  readonly settings: Readonly<Record<string, unknown>>;
}

/** The place where a run keeps its state, which is plain data and may hold any number. */
export interface Checkpoint<State> {
  /** What an earlier process left. */
  readonly saved: State | undefined;
  readonly journal: CallJournal;
  /** Notes a state, which must never change afterwards. The file is written a few times a second, and at the end. */
  save(state: State): void;
}
