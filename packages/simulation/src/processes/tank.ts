import { isNonNegative } from "../events/guards.ts";
import type { Level, Steps } from "./contract.ts";
import { Line } from "./line.ts";
import { checkAmount, refuseValue } from "./misuse.ts";
import type { Scheduler } from "./scheduler.ts";
import { finished, OTHERS } from "./task.ts";

function checkFits(call: string, amount: number, capacity: number): void {
  checkAmount(call, "amount", amount);
  if (!isNonNegative(capacity - amount))
    refuseValue(call, "amount", `finite and within the capacity, ${capacity}`, amount);
}

/** A `Level`. A task's amount is what it adds, so that of a getter is negative. */
export class Tank implements Level {
  readonly kind = "level";
  readonly scheduler: Scheduler;
  readonly name: string;
  amount: number;
  readonly putters = new Line();
  readonly getters = new Line();
  private readonly capacity: number;

  constructor(scheduler: Scheduler, amount: number, capacity: number, name: string) {
    checkAmount("sim.level", "capacity", capacity);
    checkFits("sim.level", amount, capacity);
    this.scheduler = scheduler;
    this.name = name;
    this.amount = amount;
    this.capacity = capacity;
  }

  put(amount: number): Steps<void> {
    checkFits("level.put", amount, this.capacity);
    return this.change("level.put", amount, this.putters);
  }

  get(amount: number): Steps<void> {
    checkFits("level.get", amount, this.capacity);
    return this.change("level.get", -amount, this.getters);
  }

  private change(call: string, amount: number, line: Line): Steps<void> {
    const task = this.scheduler.caller(call);
    if (line.first === undefined && this.allows(amount, line)) {
      this.amount += amount;
      this.scheduler.proceed(task);
      for (let goesOn = true; goesOn; ) goesOn = this.serveFirst(this.getters) || this.serveFirst(this.putters);
    } else {
      task.amount = amount;
      task.waitsFor = OTHERS;
      line.append(task);
    }
    return finished(task);
  }

  private allows(amount: number, line: Line): boolean {
    return line === this.getters ? this.amount + amount >= 0 : this.amount + amount <= this.capacity;
  }

  private serveFirst(line: Line): boolean {
    const task = line.first;
    if (task === undefined || !this.allows(task.amount, line)) return false;
    this.amount += task.amount;
    this.scheduler.wake(task);
    return true;
  }
}
