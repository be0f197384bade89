import type { Executor, ExecutorOptions } from "./executor.ts";
import { openLocal } from "./local.ts";

export async function openExecutor(options: ExecutorOptions): Promise<Executor> {
  return openLocal(options);
}
