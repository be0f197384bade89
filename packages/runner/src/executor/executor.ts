import type { RunJobs } from "@monro/estimators";
import type { Overrides, Warning } from "@monro/simulation";
import type { CallJournal } from "../checkpoint/checkpoint-contract.ts";

export interface ExecutorOptions extends Overrides {
  readonly model: unknown;
  /** Where the model came from. Without it, jobs cannot leave the calling thread. */
  readonly url?: URL | undefined;
  readonly threads?: number | undefined;
  readonly redis?: string | undefined;
  /** The most seconds that one batch of jobs may take. */
  readonly timeout?: number | undefined;
  /** For an outside simulator: the most calls in flight at once. Default: one for each thread. */
  readonly concurrency?: number | undefined;
  /** For an outside simulator: the further tries of a call that fails. */
  readonly retries?: number | undefined;
  readonly journal?: CallJournal | undefined;
  /** Once it aborts, `run` rejects with `Interrupted`. */
  readonly signal?: AbortSignal | undefined;
}

/** Where jobs run: on the calling thread, on threads or on workers. */
export interface Placement {
  readonly run: RunJobs;
  /** How many batches it can run at once, just now. */
  lanes(): number;
  close(): Promise<void>;
}

/** Runs the jobs of one study. Where they run never changes their tallies. */
export interface Executor {
  readonly run: RunJobs;
  /** What the calls so far give cause to doubt. */
  warnings(): Warning[];
  close(): Promise<void>;
}
