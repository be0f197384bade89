import { MonroError } from "../errors.ts";
import { LateMisuse } from "./misuse.ts";
import type { Task } from "./task.ts";
import { type Watcher, watch } from "./watcher.ts";

/** What the work throws while it is watched. */
function failureOf(watcher: Watcher, work: () => unknown): unknown {
  try {
    watch(watcher, work);
  } catch (thrown) {
    return thrown;
  }
  return undefined;
}

/**
 * Restates a model's failure with the line at fault, where that is a missing `yield*`. Keeping a stack for every call
 * would make models many times as slow. So the work is repeated to find the culprit's last call, and again to fail there.
 */
export function placingMisuse(thrown: unknown, work: () => unknown): unknown {
  if (!(thrown instanceof Error && thrown.cause instanceof LateMisuse)) return thrown;
  const lastCalls = new WeakMap<Task, number>();
  let calls = 0;
  let latest: Task | undefined;
  failureOf(
    {
      called(task) {
        lastCalls.set(task, ++calls);
        latest = task;
      },
    },
    work,
  );
  const culprit = latest?.scheduler.current;
  let callsLeft = culprit && lastCalls.get(culprit);
  if (callsLeft === undefined) return thrown;
  const { message } = thrown.cause;
  const called = (): void => {
    if (--callsLeft! === 0) throw new MonroError("run", message);
  };
  const placed = failureOf({ called }, work);
  return callsLeft === 0 ? placed : thrown;
}
