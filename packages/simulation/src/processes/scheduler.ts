import { isNonNegative, refuseEvent } from "../events/guards.ts";
import type { Steps } from "./contract.ts";
import { Line } from "./line.ts";
import { refuseBareYield, refuseUnawaited, refuseValue } from "./misuse.ts";
import { END_OF_SERVICE, ENDED, finished, NOTHING, OTHERS, SERVICE, Task, TIME } from "./task.ts";
import { Timers } from "./timers.ts";
import { Turns } from "./turns.ts";
import { watching } from "./watcher.ts";

/** So many calls at one instant are taken for an endless loop. More would take seconds to refuse, fewer bar large models. */
const MOST_CALLS_AT_ONCE = 2_000_000;

/** As in `isNonNegative`, `Math.min` keeps a span that is above 0 from counting as a comparison that may jump. */
function isSpan(time: number): boolean {
  return Math.min(time, Number.MIN_VALUE) === Number.MIN_VALUE;
}

/** The clock, and the order in which tasks go on. */
export class Scheduler {
  now = 0;
  /** The task that is running. */
  current: Task | undefined = undefined;
  readonly timers = new Timers();
  private readonly turns = new Turns();
  private tickets = 0;
  private callsToCheck = MOST_CALLS_AT_ONCE;
  private checkedAt = 0;

  nextTicket(): number {
    return ++this.tickets;
  }

  start(steps: Steps): Task {
    this.countCall();
    const task = new Task(this, steps, this.nextTicket(), this.current === undefined ? 0 : this.current.id);
    task.time = this.now;
    this.turns.appendUrgent(task);
    watching.watcher?.called?.(task);
    return task;
  }

  run(until: number): void {
    if (this.current !== undefined) refuseEvent("sim.run was called inside a process. Use yield* sim.wait(…) there.");
    if (typeof until !== "number" || !isNonNegative(until - this.now))
      refuseValue("sim.run", "until", `a time from now on, which is ${this.now}`, until);
    const { heap } = this.timers;
    const { turns } = this;
    watching.watcher?.moved?.(this);
    while (turns.first !== undefined || (heap.length > 0 && heap[0]!.time < until)) {
      this.resume(turns.first === undefined ? this.advance() : turns.shift());
      watching.watcher?.moved?.(this);
    }
    if (until !== Infinity) {
      this.now = until;
      this.takeTimersDueAt(until);
    }
    watching.watcher?.moved?.(this);
  }

  /** The running task, at the start of a call that needs `yield*`. */
  caller(call: string): Task {
    const task = this.current;
    if (task === undefined) refuseEvent(`${call} works only inside a process of its own simulation, after yield*.`);
    if (task.call !== "") refuseUnawaited(task.call);
    task.call = call;
    this.countCall();
    watching.watcher?.called?.(task);
    return task;
  }

  /** The task's turn comes after this delay, unless it is woken before. */
  setTimer(task: Task, delay: number): void {
    task.time = this.now + delay;
    if (delay === Infinity) return;
    task.ticket = this.nextTicket();
    if (isSpan(delay)) this.timers.add(task);
    else this.turns.append(task);
  }

  cancelTimer(task: Task): void {
    if (task.slot >= 0) this.timers.remove(task);
  }

  /** The running task got what it asked for. It goes on after those who are already due. */
  proceed(task: Task): void {
    task.succeeded = true;
    task.time = this.now;
    if (this.turns.first !== undefined) this.turns.append(task);
  }

  /** A task in a line gets what it waited for. */
  wake(task: Task): void {
    task.line!.remove(task);
    this.cancelTimer(task);
    task.waitsFor = NOTHING;
    task.succeeded = true;
    task.time = this.now;
    if (!task.hasTurn) this.turns.append(task);
  }

  wakeAll(line: Line): void {
    while (line.first !== undefined) this.wake(line.first);
  }

  interrupt(task: Task): boolean {
    if (task === this.current) refuseEvent("process.interrupt: a process cannot interrupt itself.");
    if (task.waitsFor === ENDED || task.waitsFor === OTHERS) return false;
    if (task.waitsFor === NOTHING) {
      task.owesInterrupt = true;
      return true;
    }
    if (task.waitsFor !== SERVICE) task.amount = task.time - this.now;
    task.time = this.now;
    this.cancelTimer(task);
    this.turns.appendUrgent(task);
    this.stopWaiting(task);
    return true;
  }

  /** Makes the running task wait for the end of another. */
  follow(leader: Task): Steps<void> {
    const task = this.caller("process.end");
    if (task === leader) refuseEvent("process.end: a process cannot wait for its own end.");
    if (leader.waitsFor !== ENDED) {
      leader.followers ??= new Line();
      leader.followers.append(task);
      task.waitsFor = OTHERS;
    }
    return finished(task);
  }

  private advance(): Task {
    const task = this.timers.shift();
    this.takeTimersDueAt(task.time);
    return task;
  }

  /** They get their turns at once, ahead of whatever is set off at that time. */
  private takeTimersDueAt(time: number): void {
    const { heap } = this.timers;
    while (heap.length > 0 && !isSpan(heap[0]!.time - time)) this.turns.append(this.timers.shift());
  }

  private resume(task: Task): void {
    this.now = task.time;
    if (task.waitsFor !== NOTHING) {
      task.amount = 0;
      this.stopWaiting(task);
    }
    this.current = task;
    task.isPaused = false;
    const isDone = task.steps.next().done;
    if (!isDone && !task.isPaused) refuseBareYield(task.call);
    if (task.call !== "") refuseUnawaited(task.call);
    this.current = undefined;
    if (isDone) {
      task.waitsFor = ENDED;
      if (task.followers !== undefined) this.wakeAll(task.followers);
    } else if (task.owesInterrupt) {
      task.owesInterrupt = false;
      this.interrupt(task);
    }
  }

  /** Its time has run out, or it was interrupted. */
  private stopWaiting(task: Task): void {
    const { waitsFor } = task;
    task.waitsFor = NOTHING;
    task.succeeded = false;
    if (waitsFor === TIME) return;
    if (waitsFor === END_OF_SERVICE) task.pool!.endService(task);
    else {
      if (waitsFor <= SERVICE) task.pool!.account();
      task.line!.remove(task);
    }
  }

  private countCall(): void {
    if (--this.callsToCheck > 0) return;
    if (!isSpan(this.now - this.checkedAt))
      refuseEvent(
        `Processes loop with no time passing: the clock stays at ${this.now}. Each loop needs a wait above 0.`,
      );
    this.callsToCheck = MOST_CALLS_AT_ONCE;
    this.checkedAt = this.now;
  }
}
