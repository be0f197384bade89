import type { RunJobs } from "@monro/estimators";

export interface ExecutorOptions {
  readonly model: unknown;
  /** Where the model came from. Without it, jobs cannot leave the calling thread. */
  readonly url?: URL | undefined;
  readonly threads?: number | undefined;
  readonly redis?: string | undefined;
  /** The most seconds that one batch of jobs may take. */
  readonly timeout?: number | undefined;
  /** Once it aborts, `run` rejects with `Interrupted`. */
  readonly signal?: AbortSignal | undefined;
}

/** Runs the jobs of one study. Where they run never changes their tallies. */
export interface Executor {
  readonly run: RunJobs;
  close(): Promise<void>;
}
