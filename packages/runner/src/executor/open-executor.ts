import { availableParallelism } from "node:os";
import { runInNewContext } from "node:vm";
import { MonroError } from "@monro/simulation";
import { hasOwnFiles } from "../bundle.ts";
import { openThreads } from "../threads/thread-pool.ts";
import type { WorkerPool } from "./batch.ts";
import { Costs } from "./costs.ts";
import { dispatchTo } from "./dispatch.ts";
import type { Executor, ExecutorOptions } from "./executor.ts";
import { onCallingThread, type Stopwatch } from "./local.ts";
import { threadsWhereTheyPay } from "./threads-where-they-pay.ts";

/** Chooses where a study's jobs run: on the calling thread, on threads or on Redis workers. */
export async function openExecutor(options: ExecutorOptions): Promise<Executor> {
  const { model, url, threads, redis, timeout } = options;
  const at = (pool: WorkerPool): Executor => ({
    run: dispatchTo(pool, new Costs(), options),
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
    return at(new RedisPool(model, redis));
  }
  if (url !== undefined && hasOwnFiles) {
    // Runs of a real system would disturb each other.
    const count = threads ?? ((model as { repeatable?: unknown }).repeatable === false ? 1 : availableParallelism());
    // Only a thread can be ended wherever it hangs.
    if (timeout !== undefined || (threads ?? 1) > 1) return at(await openThreads(model, url, count));
    if (count > 1) return threadsWhereTheyPay(options, () => openThreads(model, url, count));
  }
  return { run: onCallingThread(options, stopwatch), async close() {} };
}

const stopwatch: Stopwatch = (start, milliseconds) => {
  try {
    return runInNewContext("start()", { start }, { timeout: milliseconds });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return undefined;
    throw error;
  }
};
