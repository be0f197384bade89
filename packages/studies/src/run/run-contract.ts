import type { Labels, Warning } from "@monro/simulation";

/** How far a run has come. */
export interface Progress {
  /** The work spent so far. */
  readonly work: number;
  /** The most that the run may spend. */
  readonly budget: number;
}

/** What every question about a model accepts. */
export interface RunOptions<Name extends string = string> {
  /** Any whole number. The same seed and budget give the same result, bit for bit. Default: 1. */
  readonly seed?: number;
  /** The most calls of `simulate` or `step` to spend. Given alone, it is spent. */
  readonly budget?: number;
  /** Stop once each interval's half-width is within this share of its value or, near 0, of its scale. */
  readonly precision?: number;
  /** New values for fixed parameters, or new starts for free ones. */
  readonly set?: { readonly [Key in Name]?: unknown };
  /** An earlier result of `tune`, or the path of its JSON, whose `values` become the starts. */
  readonly from?: string | object;
  /** Free parameters to hold at these values. */
  readonly fix?: { readonly [Key in Name]?: unknown };
  /** The gradient estimator. Default: `"auto"`. */
  readonly estimator?: string;
  /** Picks a variant of a named estimator. */
  readonly estimatorOptions?: Readonly<Record<string, number | string | boolean>>;
  /** `"replay"` turns the compiler off. */
  readonly engine?: "compiled" | "replay";
  /** A generator of seedrandom, such as `"alea"`, in place of the default. */
  readonly generator?: string;
  /** How many threads run a model that is given as a file URL. By default, all cores where that pays. */
  readonly threads?: number;
  /** The Redis server where `monro worker` processes wait. */
  readonly redis?: string;
  /** Fail when one batch on a thread or worker takes more seconds than this. */
  readonly timeout?: number;
  /** For an `async` model: the most calls in flight at once. It never changes the result. Default: one for each thread. */
  readonly concurrency?: number;
  /** For an `async` model: the further tries of a call that fails, each after a longer wait. Default: 3. */
  readonly retries?: number;
  /** Aborting it ends the run with its result so far, and `stopped: "interrupted"`. */
  readonly signal?: AbortSignal;
  /** Called now and then as the run goes. */
  readonly onProgress?: (progress: Progress) => void;
}

/** What every result of a run says about the run. */
export interface RunSummary {
  /** The gradient estimator that was used. */
  readonly estimator: string;
  /** Why that one, in a sentence. */
  readonly reason: string;
  /** Whether the model was compiled, or called as written. */
  readonly engine: "compiled" | "replay";
  /** For a compiled model: `"general"` if any of the work was beyond the fast compiler. `check` says why. */
  readonly compiler?: "fast" | "general";
  /** The calls of `simulate` or `step` that were spent. */
  readonly work: number;
  /** The seed that repeats the run. */
  readonly seed: number;
  /** Doubts about the result. */
  readonly warnings: readonly Warning[];
  /** The model's labels and units, where it has any. */
  readonly labels?: Labels;
}

/** Standard errors whose squares add up to the square of an estimate's own. */
export interface ErrorSources {
  /** The part that a larger budget would shrink. */
  readonly simulation: number;
  /** The part that each uncertain input causes. Correlated inputs share their joint part. */
  readonly inputs: Readonly<Record<string, number>>;
}

/** Why a run ended. */
export type Stopped = "precision" | "converged" | "budget" | "interrupted";

/** The options of a run that also apply where monro writes the model itself, from a file of data. */
export type DecisionRunOptions = Pick<
  RunOptions,
  "seed" | "budget" | "precision" | "estimator" | "estimatorOptions" | "signal" | "onProgress"
>;

/** The names of a model's parameters, and of their parts such as `rates[2]` and `age.max`. Any text for a URL. */
export type ParameterName<Subject> = Subject extends { readonly parameters: infer Declared }
  ? `${keyof Declared & string}${"" | `[${number}]` | `.${string}`}`
  : string;
