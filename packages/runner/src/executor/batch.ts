import { type Job, runJob, type Setup, type Tally } from "@monro/estimators";
import { MonroError, openProblem } from "@monro/simulation";

/** Jobs that travel together to a thread or a worker. Plain data. */
export interface Batch {
  readonly setup: Setup;
  readonly jobs: readonly Job[];
  /** The most seconds that it may take, once it has begun. */
  readonly timeout?: number | undefined;
}

/** An error loses its class on the way between threads, so a failure travels as data. */
export interface Failure {
  readonly failure: { readonly code: MonroError["code"]; readonly message: string };
}

export type Reply = { readonly tallies: readonly Tally[]; readonly milliseconds: number } | Failure;

/** Somewhere other than the calling thread, where batches run side by side. */
export interface WorkerPool {
  /** How many batches it can run at once. */
  readonly lanes: number;
  /** The milliseconds of work that make a batch worth sending. */
  readonly leastBatch: number;
  /** Once `signal` aborts, the reply is not wanted and may never come. */
  send(batch: Batch, signal: AbortSignal): Promise<Reply>;
  close(): Promise<void>;
}

export async function runBatch(model: unknown, { setup, jobs }: Batch): Promise<Reply> {
  const start = performance.now();
  try {
    const tallies: Tally[] = [];
    for (const job of jobs) tallies.push(await runJob(model, setup, job));
    return { tallies, milliseconds: performance.now() - start };
  } catch (error) {
    return failureOf(error);
  }
}

export function errorOf({ failure }: Failure): MonroError {
  return new MonroError(failure.code, failure.message);
}

export function failureOf(error: unknown): Failure {
  const code = error instanceof MonroError ? error.code : "run";
  return { failure: { code, message: error instanceof Error ? error.message : String(error) } };
}

/** The parameter values of a batch's first job, for messages. */
export function placeOfBatch(model: unknown, { setup, jobs }: Batch): string {
  const values = openProblem(model, setup).describe(jobs[0]?.theta ?? []);
  return values === "" ? "" : ` at ${values}`;
}

export function timedOut(model: unknown, batch: Batch): MonroError {
  return new MonroError(
    "run",
    `The model timed out${placeOfBatch(model, batch)}: a batch did not end within the timeout of ${batch.timeout} s. ` +
      "Look for a loop that never ends or a promise that never settles, or raise --timeout.",
  );
}
