import { setMaxListeners } from "node:events";
import { availableParallelism } from "node:os";
import { runInNewContext } from "node:vm";
import { MonroError, restoringWatcher } from "@monro/simulation";
import { hasOwnFiles } from "../bundle.ts";
import { executorAt, isAsync } from "../outside/outside-calls.ts";
import { openThreads } from "../threads/thread-pool.ts";
import type { WorkerPool } from "./batch.ts";
import { Costs } from "./costs.ts";
import { dispatchTo } from "./dispatch.ts";
import type { Executor, ExecutorOptions, Placement } from "./executor.ts";
import { onCallingThread, type Stopwatch } from "./local.ts";
import { threadsWhereTheyPay } from "./threads-where-they-pay.ts";

export async function openExecutor(options: ExecutorOptions): Promise<Executor> {
  // Each call in flight listens to it.
  if (options.signal) setMaxListeners(0, options.signal);
  return executorAt(await place(options), options);
}

/** Chooses where a study's jobs run: on the calling thread, on threads or on Redis workers. */
async function place(options: ExecutorOptions): Promise<Placement> {
  const { model, url, threads, redis, timeout, concurrency } = options;
  const here = onCallingThread(options, stopwatch);
  const at = (pool: WorkerPool): Placement => ({
    run: dispatchTo(pool, new Costs(), options),
    lanes: () => pool.lanes,
    close: () => pool.close(),
  });

  if (url === undefined && (redis !== undefined || (threads ?? 1) > 1)) {
    throw new MonroError(
      "input",
      `${redis === undefined ? "Threads" : "Workers"} load the model from its file, so give its URL in place of the ` +
        'object: new URL("./model.ts", import.meta.url).',
    );
  }
  if (redis !== undefined) {
    if (threads !== undefined) {
      throw new MonroError("input", "With --redis the workers do the work: give --threads to each `monro worker`.");
    }
    const { RedisPool } = await import("../redis/redis-pool.ts");
    return at(new RedisPool(options, redis, here));
  }
  // Calls that are awaited need no threads to run side by side.
  const staysHere = concurrency !== undefined && threads === undefined && isAsync(model);
  if (url !== undefined && hasOwnFiles && !staysHere) {
    // Runs of a real system would disturb each other.
    const count = threads ?? ((model as { repeatable?: unknown }).repeatable === false ? 1 : availableParallelism());
    // Only a thread can be ended wherever it hangs.
    if (timeout !== undefined || (threads ?? 1) > 1) return at(await openThreads(model, url, count, concurrency));
    if (count > 1) return threadsWhereTheyPay(options, () => openThreads(model, url, count, concurrency));
  }
  return { run: here, lanes: () => 1, async close() {} };
}

const stopwatch: Stopwatch = (start, milliseconds) => {
  try {
    return restoringWatcher(() => runInNewContext("start()", { start }, { timeout: milliseconds }));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return undefined;
    throw error;
  }
};
