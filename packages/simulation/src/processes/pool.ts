import { refuseEvent } from "../events/guards.ts";
import type { Resource, Steps } from "./contract.ts";
import { Line, outranks } from "./line.ts";
import { checkAmount, checkCount, refuseValue } from "./misuse.ts";
import type { Scheduler } from "./scheduler.ts";
import { END_OF_SERVICE, ENDED, SERVICE, success, type Task, timeLeft, UNIT } from "./task.ts";
import { watching } from "./watcher.ts";

function removeAt(tasks: Task[], index: number): void {
  const last = tasks.pop()!;
  if (index < tasks.length) tasks[index] = last;
}

function indexIn(tasks: readonly Task[], task: Task | undefined): number {
  let index = tasks.length - 1;
  while (index >= 0 && tasks[index] !== task) index--;
  return index;
}

/** A `Resource`. */
export class Pool implements Resource {
  readonly kind = "resource";
  readonly scheduler: Scheduler;
  readonly name: string;
  capacity: number;
  readonly line = new Line();
  /** A task for each unit got by `acquire`. */
  readonly holders: Task[] = [];
  /** The tasks that are being served in `use`. */
  readonly users: Task[] = [];
  private readonly openedAt: number;
  private accountedAt: number;
  /** The integrals over time of `busy`, `waiting` and the units that are there. */
  private busyTime = 0;
  private waitingTime = 0;
  private unitTime = 0;

  constructor(scheduler: Scheduler, capacity: number, name: string) {
    checkCount("sim.resource", "capacity", capacity);
    this.scheduler = scheduler;
    this.name = name;
    this.capacity = capacity;
    this.openedAt = scheduler.now;
    this.accountedAt = scheduler.now;
  }

  get busy(): number {
    return this.holders.length + this.users.length;
  }

  get waiting(): number {
    return this.line.length;
  }

  get utilisation(): number {
    this.account();
    return this.busyTime / Math.max(this.unitTime, Number.MIN_VALUE);
  }

  get meanWaiting(): number {
    this.account();
    return this.waitingTime / Math.max(this.accountedAt - this.openedAt, Number.MIN_VALUE);
  }

  acquire(options?: { readonly priority?: number; readonly patience?: number }): Steps<boolean> {
    const task = this.request("resource.acquire", options);
    const patience = options?.patience ?? Infinity;
    checkAmount("resource.acquire", "patience", patience);
    if (this.busy < this.capacity) {
      this.holders.push(task);
      this.scheduler.proceed(task);
    } else {
      task.waitsFor = UNIT;
      this.line.insertByRank(task);
      this.scheduler.setTimer(task, patience);
    }
    return success(task);
  }

  release(): void {
    const { holders } = this;
    const task = this.scheduler.current;
    let index = indexIn(holders, task);
    for (let other = 0; index < 0 && other < holders.length; other++) {
      if (task === undefined || holders[other]!.id === task.starter || holders[other]!.waitsFor === ENDED)
        index = other;
    }
    if (index < 0) {
      const what = this.name === "" ? "the resource" : `"${this.name}"`;
      refuseEvent(
        `resource.release: this process holds no unit of ${what}. Release once for each acquire that gave true.`,
      );
    }
    if (holders[index] !== task) watching.watcher?.handedOver?.(this);
    this.account();
    removeAt(holders, index);
    this.admit();
  }

  use(time: number, options?: { readonly priority?: number; readonly preempt?: boolean }): Steps<number> {
    const task = this.request("resource.use", options);
    checkAmount("resource.use", "time", time);
    task.amount = time;
    if (this.busy < this.capacity || (options?.preempt && this.preemptFor(task))) this.serve(task);
    else this.awaitService(task);
    return timeLeft(task);
  }

  setCapacity(capacity: number): void {
    checkCount("resource.setCapacity", "capacity", capacity);
    this.account();
    this.capacity = capacity;
    this.admit();
  }

  endService(task: Task): void {
    this.account();
    removeAt(this.users, indexIn(this.users, task));
    this.admit();
  }

  /** Brings the time averages up to now. It comes before every change. */
  account(): void {
    const elapsed = this.scheduler.now - this.accountedAt;
    this.accountedAt = this.scheduler.now;
    this.waitingTime += this.line.length * elapsed;
    if (this.capacity === Infinity) return;
    const { busy } = this;
    this.busyTime += busy * elapsed;
    // A unit that is held beyond a lowered capacity is there until it is given back.
    this.unitTime += Math.max(this.capacity, busy) * elapsed;
  }

  private request(call: string, options: { readonly priority?: number } | undefined): Task {
    const task = this.scheduler.caller(call);
    if (typeof options === "number") refuseValue(call, "the options", "a record such as { priority: 1 }", options);
    const priority = options?.priority ?? 0;
    if (typeof priority !== "number" || Number.isNaN(priority)) refuseValue(call, "priority", "a number", priority);
    task.pool = this;
    task.priority = priority;
    task.arrival = this.scheduler.nextTicket();
    this.account();
    return task;
  }

  private admit(): void {
    while (this.line.first !== undefined && this.busy < this.capacity) {
      const task = this.line.first;
      if (task.waitsFor === UNIT) {
        this.holders.push(task);
        this.scheduler.wake(task);
      } else {
        this.line.remove(task);
        this.serve(task);
      }
    }
  }

  private serve(task: Task): void {
    task.waitsFor = END_OF_SERVICE;
    this.users.push(task);
    this.scheduler.setTimer(task, task.amount);
  }

  private awaitService(task: Task): void {
    task.waitsFor = SERVICE;
    this.line.insertByRank(task);
  }

  /** Sends the user of the lowest rank back to the line, if the task outranks it and it is not done at this instant. */
  private preemptFor(task: Task): boolean {
    const { users } = this;
    if (users.length === 0 || this.capacity === 0) return false;
    let lowest = 0;
    for (let index = 1; index < users.length; index++) if (outranks(users[lowest]!, users[index]!)) lowest = index;
    const loser = users[lowest]!;
    if (loser.hasTurn || !outranks(task, loser)) return false;
    removeAt(users, lowest);
    this.scheduler.cancelTimer(loser);
    loser.amount = loser.time - this.scheduler.now;
    this.awaitService(loser);
    return true;
  }
}
