import type { Process, Steps } from "./contract.ts";
import type { Line } from "./line.ts";
import type { Pool } from "./pool.ts";
import type { Scheduler } from "./scheduler.ts";

// What a task waits for. Those up to SIGNAL can be interrupted.
export const TIME = 0;
/** A unit, in `acquire`. */
export const UNIT = 1;
/** A unit, in `use`. */
export const SERVICE = 2;
/** The end of its time, in `use`. */
export const END_OF_SERVICE = 3;
export const SIGNAL = 4;
/** A store, a level or the end of another task. */
export const OTHERS = 5;
/** It is running, or will go on at this instant. */
export const NOTHING = 6;
export const ENDED = 7;

/** A process, as the scheduler sees it. It waits for one thing at a time, so a wait needs no record of its own. */
export class Task implements Process {
  readonly scheduler: Scheduler;
  readonly steps: Steps;
  readonly id: number;
  /** The id of the task that started it. A reference would keep every ancestor in memory. */
  readonly starter: number;
  waitsFor = NOTHING;
  /** The call that has not yet met its `yield*`. */
  call = "";
  /** Whether it was monro's code that last yielded. */
  isPaused = false;
  /** An interrupt came while it was about to go on, and is owed to its next wait. */
  owesInterrupt = false;
  /** How its wait ended. */
  succeeded = false;
  /** The time left of a wait or a use, or the amount to put or get. */
  amount = 0;

  /** When it goes on. Tasks that are due together may have times with different derivatives. */
  time = 0;
  /** Orders equal times. */
  ticket = 0;
  /** Its place among the timers, or −1. */
  slot = -1;
  /** Whether it is among those who go on at this instant. */
  hasTurn = false;
  nextTurn: Task | undefined = undefined;

  line: Line | undefined = undefined;
  ahead: Task | undefined = undefined;
  behind: Task | undefined = undefined;
  priority = 0;
  /** Orders equal priorities. */
  arrival = 0;
  /** The resource that it queues for or uses. */
  pool: Pool | undefined = undefined;
  /** Those who wait for its end. */
  followers: Line | undefined = undefined;

  constructor(scheduler: Scheduler, steps: Steps, id: number, starter: number) {
    this.scheduler = scheduler;
    this.steps = steps;
    this.id = id;
    this.starter = starter;
  }

  interrupt(): boolean {
    return this.scheduler.interrupt(this);
  }

  end(): Steps<void> {
    return this.scheduler.follow(this);
  }

  /** Notes that the latest call has met its `yield*`, and tells whether the task must now give way. */
  pauses(): boolean {
    this.call = "";
    this.isPaused = this.waitsFor !== NOTHING || this.hasTurn;
    return this.isPaused;
  }
}

// A call such as `sim.wait` does its work at once, and returns one of these. So a missing `yield*` can be noticed.

export function* finished(task: Task): Steps<void> {
  if (task.pauses()) yield;
}

export function* success(task: Task): Steps<boolean> {
  if (task.pauses()) yield;
  return task.succeeded;
}

export function* timeLeft(task: Task): Steps<number> {
  if (task.pauses()) yield;
  return task.amount;
}
