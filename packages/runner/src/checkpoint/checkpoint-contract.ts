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
  /** Notes the present state. It is cheap: the file is written a few times a second at most, and at the end. */
  save(state: State): void;
}
