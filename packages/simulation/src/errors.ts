/** The one kind of failure that monro raises. */
export class MonroError extends Error {
  override readonly name: string = "MonroError";
  /** `"input"` when the model, a file or an option is at fault before any run; `"run"` when a run failed. */
  readonly code: "input" | "run";

  constructor(code: "input" | "run", message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** A doubt about a result. Programs may rely on `code`; `message` is for people. */
export interface Warning {
  /** The kind of doubt, such as `"too-short"`. */
  readonly code: string;
  /** What is in doubt, and what to do about it. */
  readonly message: string;
}
