import type { Warning } from "../errors.ts";
import type { Line } from "./line.ts";
import { Pool } from "./pool.ts";
import type { Scheduler } from "./scheduler.ts";
import { ENDED, SERVICE, type Task } from "./task.ts";
import type { Part, Watcher } from "./watcher.ts";

/** Of a model with more processes than this, some have surely ended, and they need not all be kept. */
const MOST_KEPT_TASKS = 1000;

/** It queues for a unit, and no timer will end that. */
const queuesForGood = (task: Task): boolean =>
  task.line !== undefined && task.waitsFor <= SERVICE && task.slot < 0 && !task.hasTurn;

/**
 * Looks for processes that can never go on. A server that waits at an empty store when the work is done is no such
 * sign, and nor is a queue at closing time.
 */
export class DeadlockWatcher implements Watcher {
  /** The calls that processes have made. */
  calls = 0;
  #parts: Part[] = [];
  #tasks: Task[] = [];
  readonly #handedOver = new WeakSet<Pool>();

  opened(part: Part): void {
    this.#parts.push(part);
  }

  called(task: Task): void {
    this.calls++;
    if (task.call === "" && this.#tasks.length < MOST_KEPT_TASKS) this.#tasks.push(task);
  }

  handedOver(pool: Pool): void {
    this.#handedOver.add(pool);
  }

  /** After a replication, which it then forgets. */
  afterReplication(): Warning | undefined {
    const schedulers = new Set(this.#tasks.map((task) => task.scheduler));
    const warning = this.afterStep() ?? [...schedulers].map((each) => this.#afterLastEvent(each)).find(Boolean);
    this.#parts = [];
    this.#tasks = [];
    return warning;
  }

  /** Finds resources whose every unit is held by a process that has ended, or that queues for one of them. */
  afterStep(): Warning | undefined {
    const pools = this.#parts.filter((part) => part instanceof Pool);
    const stuck = new Set(pools.filter((pool) => pool.holders.length > 0 && pool.users.length === 0));
    const mayRelease = (task: Task) => task.waitsFor !== ENDED && !(queuesForGood(task) && stuck.has(task.pool!));
    for (let size = -1; size !== stuck.size; ) {
      size = stuck.size;
      for (const pool of stuck) {
        if (pool.waiting === 0 || this.#handedOver.has(pool) || pool.holders.some(mayRelease)) stuck.delete(pool);
      }
    }
    const cause = "Every unit is held by a process that waits there too, or that ended without release()";
    return stuck.size > 0 ? warningOf([...stuck][0]!.scheduler, [...stuck], cause) : undefined;
  }

  /** With no event left, the signs are a queue for units that exist, several full stores, or that no process has ended. */
  #afterLastEvent(scheduler: Scheduler): Warning | undefined {
    const tasks = this.#tasks.filter((task) => task.scheduler === scheduler);
    if (scheduler.timers.heap.length > 0 || tasks.some((task) => task.hasTurn)) return undefined;
    const parts = this.#parts.filter((part) => part.scheduler === scheduler);
    const queued = parts.filter((part) => part instanceof Pool && part.capacity > 0 && part.waiting > 0);
    const full = parts.filter((part) => !(part instanceof Pool) && part.putters.length > 0);
    // Arrivals at a rate of 0 wait in no line, and leave servers idle with good reason.
    const allWait = tasks.every((task) => task.line !== undefined);
    if (queued.length === 0 && full.length < 2 && !allWait) return undefined;
    const waitedFor = parts.filter((part) => linesOf(part).some((line) => line.length > 0));
    return warningOf(scheduler, waitedFor, "No event is left that could wake them");
  }
}

const linesOf = (part: Part): Line[] => (part instanceof Pool ? [part.line] : [part.putters, part.getters]);

function warningOf({ now }: Scheduler, parts: readonly Part[], cause: string): Warning {
  const places = parts.slice(0, 4).map((part) => {
    const count = linesOf(part).reduce((sum, line) => sum + line.length, 0);
    return `${count} at ${part.name === "" ? `an unnamed ${part.kind}` : `the ${part.kind} "${part.name}"`}`;
  });
  const where = places.join(", ") || "at signals, or for each other's end";
  const stuck = `At time ${Number(now.toPrecision(4))} a run ended with processes stuck: ${where}`;
  return { code: "deadlock", message: `${stuck}. ${cause}. That looks like a deadlock; \`monro trace\` shows a run.` };
}
