import { availableParallelism } from "node:os";
import { setTimeout as delay } from "node:timers/promises";
import { openProblem } from "@monro/simulation";
import type { WorkerPool } from "../executor/batch.ts";
import { fingerprintOf } from "../fingerprint/fingerprint.ts";
import { loadModel } from "../loading/load-model.ts";
import { openThreads } from "../threads/thread-pool.ts";
import { ignore, Link } from "./link.ts";
import { CALL_INTERVAL, callSchema, readMessage } from "./protocol.ts";
import { Runs } from "./runs.ts";

export interface ServeOptions {
  readonly url: URL;
  readonly redis: string;
  /** Default: one for each core. */
  readonly threads?: number | undefined;
  /** For an `async` model: how many calls may be in flight at once. Default: one for each thread. */
  readonly concurrency?: number | undefined;
  /** Serving ends when it aborts. */
  readonly signal: AbortSignal;
  /** Is told, in a sentence, what the worker does. */
  tell(news: string): void;
}

/** Lends this machine to every run of the same model on a Redis server. */
export async function serve({
  url,
  redis,
  threads = availableParallelism(),
  concurrency,
  signal,
  tell,
}: ServeOptions): Promise<void> {
  const link = new Link(redis);
  let pool: WorkerPool | undefined;
  try {
    const model = await loadModel(url);
    openProblem(model, {});
    // The model runs on threads, so that this one can keep its locks however long a batch takes.
    pool = await openThreads(model, url, threads, concurrency);
    await link.opened(signal);
    if (signal.aborted) return;
    const runs = new Runs(link, pool, fingerprintOf(model), tell);
    await link.listen(undefined, (text) => runs.hear(readMessage(callSchema, text)));
    tell(`Waiting for runs at ${link.name}, with ${threads} ${threads === 1 ? "thread" : "threads"}.`);
    while (!signal.aborted && !link.isHopeless) {
      await delay(CALL_INTERVAL, undefined, { signal }).then(() => runs.keepWatch(), ignore);
    }
    if (link.isHopeless) throw link.failure();
    await Promise.race([runs.leaveAll(), delay(1000, undefined, { ref: false })]);
  } finally {
    link.close();
    await pool?.close();
  }
}
