import type { Buffer } from "./buffer.ts";
import type { Pool } from "./pool.ts";
import type { Scheduler } from "./scheduler.ts";
import type { Tank } from "./tank.ts";
import type { Task } from "./task.ts";

export type Part = Pool | Buffer<unknown> | Tank;

/** Looks on while a model runs as written, and changes nothing. */
export interface Watcher {
  opened?(part: Part): void;
  /** A task was started, or made a call that needs `yield*`. The user's line is on the stack. */
  called?(task: Task): void;
  /** The state may have changed: a task is about to go on or has just done so, or a run has ended. */
  moved?(scheduler: Scheduler): void;
  /** A unit was released by another process than the one that acquired it. */
  handedOver?(pool: Pool): void;
  recorded?(name: string, time: number, value: number): void;
}

/** It is empty whenever a compiler reads it, so compiled code holds no trace of it. */
export const watching: { watcher: Watcher | undefined } = { watcher: undefined };

function both(...watchers: Watcher[]): Watcher {
  const hooks = ["opened", "called", "moved", "handedOver", "recorded"] as const;
  const tellAll = (hook: keyof Watcher, args: unknown[]): void => {
    for (const watcher of watchers) if (watcher[hook]) Reflect.apply(watcher[hook], watcher, args);
  };
  return Object.fromEntries(hooks.map((hook) => [hook, (...args: unknown[]) => tellAll(hook, args)]));
}

/** Does some work, which must not be asynchronous, with every simulation in it watched. */
export function watch<Result>(watcher: Watcher, work: () => Result): Result {
  return restoringWatcher(() => {
    watching.watcher = watching.watcher ? both(watching.watcher, watcher) : watcher;
    return work();
  });
}

/**
 * Ends every watch that the work began. A timeout of `node:vm` skips all `finally` blocks within it, so it must stand
 * inside this: a watcher that stayed would keep every later model with processes from compiling.
 */
export function restoringWatcher<Result>(work: () => Result): Result {
  const outer = watching.watcher;
  try {
    return work();
  } finally {
    watching.watcher = outer;
  }
}
