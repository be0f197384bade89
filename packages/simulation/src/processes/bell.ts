import type { Signal, Steps } from "./contract.ts";
import { Line } from "./line.ts";
import { checkAmount, refuseValue } from "./misuse.ts";
import type { Scheduler } from "./scheduler.ts";
import { SIGNAL, success } from "./task.ts";

/** A `Signal`. */
export class Bell implements Signal {
  private readonly scheduler: Scheduler;
  private readonly listeners = new Line();

  constructor(scheduler: Scheduler) {
    this.scheduler = scheduler;
  }

  wait(options?: { readonly patience?: number }): Steps<boolean> {
    const task = this.scheduler.caller("signal.wait");
    if (typeof options === "number")
      refuseValue("signal.wait", "the options", "a record such as { patience: 1 }", options);
    const patience = options?.patience ?? Infinity;
    checkAmount("signal.wait", "patience", patience);
    task.waitsFor = SIGNAL;
    this.listeners.append(task);
    this.scheduler.setTimer(task, patience);
    return success(task);
  }

  fire(): void {
    this.scheduler.wakeAll(this.listeners);
  }
}
