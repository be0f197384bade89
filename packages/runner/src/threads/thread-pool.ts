import { availableParallelism } from "node:os";
import { setTimeout as delay } from "node:timers/promises";
import { MonroError } from "@monro/simulation";
import { bundledFile } from "../bundle.ts";
import { unlessAborted } from "../executor/abort.ts";
import { type Batch, failureOf, placeOfBatch, type Reply, timedOut, type WorkerPool } from "../executor/batch.ts";
import { millisecondsOf } from "../executor/local.ts";
import { identify } from "../fingerprint/identify.ts";

export interface ThreadData {
  readonly url: string;
  readonly fingerprint: string;
}

/** One without a batch only has the model loaded. */
export interface Task {
  readonly number: number;
  readonly batch?: Batch;
}

export interface ThreadPool extends WorkerPool {
  /** Resolves once the threads have loaded the model. */
  loadsTheSameModel(): Promise<boolean>;
}

/** A thread that waits for a child process cannot be ended, so closing waits only this many milliseconds. */
const LONGEST_CLOSING = 1000;

/** With more `lanes` than threads, each thread awaits several calls at once. */
export async function openThreads(model: unknown, url: URL, count: number, lanes = count): Promise<ThreadPool> {
  const most = Math.max(64, 4 * availableParallelism());
  if (count > most) {
    throw new MonroError(
      "input",
      `${count} threads would only fill the memory of this machine. Ask for at most ${most}.`,
    );
  }
  const perThread = Math.ceil(lanes / count);
  const { Piscina } = await import("piscina");
  const pool = new Piscina<Task, Reply>({
    filename: bundledFile("job-thread.js").href,
    workerData: { url: url.href, fingerprint: (await identify(model)).exact } satisfies ThreadData,
    minThreads: count,
    maxThreads: count,
    concurrentTasksPerWorker: perThread,
    // Otherwise an idle thread blocks, and a model's timers and sockets with it.
    atomics: "disabled",
    recordTiming: false,
    // The flags of the program, such as `--input-type` or its own loader, are not meant for these threads.
    execArgv: [],
  });
  const onBegun = new Map<number, () => void>();
  pool.on("message", (message) => onBegun.get(message?.begun)?.());
  // A thread that dies between batches is replaced, and has cost nothing.
  pool.on("error", () => {});
  let tasks = 0;

  async function send(batch: Batch, signal: AbortSignal): Promise<Reply> {
    const number = tasks++;
    const stop = new AbortController();
    const abandon = () => stop.abort();
    let timer: NodeJS.Timeout | undefined;
    signal.addEventListener("abort", abandon);
    onBegun.set(number, () => {
      timer = setTimeout(abandon, millisecondsOf(batch.timeout!));
    });
    try {
      // To stop a batch is to end its thread, so one that shares its thread is only left behind.
      if (perThread > 1) return await unlessAborted(pool.run({ number, batch }), stop.signal);
      return await pool.run({ number, batch }, { signal: stop.signal });
    } catch (error) {
      if (stop.signal.aborted) return failureOf(timedOut(model, batch));
      const cause = error instanceof Error ? error.message : String(error);
      return failureOf(new MonroError("run", `The model ended its thread${placeOfBatch(model, batch)}: ${cause}`));
    } finally {
      clearTimeout(timer);
      onBegun.delete(number);
      signal.removeEventListener("abort", abandon);
    }
  }

  return {
    lanes,
    leastBatch: 1,
    send,
    async loadsTheSameModel() {
      const replies = await Promise.all(Array.from({ length: count }, () => pool.run({ number: tasks++ })));
      return replies.every((reply) => "tallies" in reply);
    },
    close: () => Promise.race([pool.destroy(), delay(LONGEST_CLOSING, undefined, { ref: false })]),
  };
}
