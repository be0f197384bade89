import type { Random } from "../random/random.ts";
import { checkRate, RateSchedule } from "./arrivals.ts";
import { Bell } from "./bell.ts";
import { Buffer } from "./buffer.ts";
import type { ArrivalRate, Level, Process, Resource, Signal, Steps, Store } from "./contract.ts";
import { checkAmount, refuseValue } from "./misuse.ts";
import { Pool } from "./pool.ts";
import { Scheduler } from "./scheduler.ts";
import { Tank } from "./tank.ts";
import { TIME, timeLeft } from "./task.ts";
import { watching } from "./watcher.ts";

/**
 * A discrete-event simulation written as processes: generators that wait, with `yield*`, for time to pass or for a
 * resource. The compilers follow this class as they do a user's own code, so derivatives flow through its times.
 *
 * @example
 * ```ts
 * const sim = new Simulation();
 * const server = sim.resource(1, "server");
 * sim.arrivals(random.stream("arrivals"), 1, function* () {
 *   yield* server.use(random.exponential(p.service));
 * });
 * sim.run(480);
 * return server.meanWaiting;
 * ```
 */
export class Simulation {
  private readonly scheduler = new Scheduler();

  /** The time on the clock, which starts at 0. */
  get now(): number {
    return this.scheduler.now;
  }

  /**
   * Runs until no event is left or the clock reaches `until`. Events at exactly that time are left for the next run.
   * Events at one time happen in the order in which they were scheduled.
   */
  run(until = Infinity): void {
    this.scheduler.run(until);
  }

  /** Starts a process at this instant, as soon as the running one waits or the run begins. */
  start(process: Steps): Process {
    if (typeof process !== "object" || process === null || typeof process.next !== "function")
      refuseValue("sim.start", "the process", "what a function* returns, as in sim.start(customer())", process);
    return this.scheduler.start(process);
  }

  /** Lets time pass. Gives 0, or the time that was left if the process was interrupted. */
  wait(time: number): Steps<number> {
    const task = this.scheduler.caller("sim.wait");
    checkAmount("sim.wait", "time", time);
    task.waitsFor = TIME;
    this.scheduler.setTimer(task, time);
    return timeLeft(task);
  }

  /** Units to queue for. The name is for `trace` and for messages. */
  resource(capacity: number, name = ""): Resource {
    const pool = new Pool(this.scheduler, capacity, name);
    watching.watcher?.opened?.(pool);
    return pool;
  }

  /** A buffer of items, empty at first. With a capacity of 0, each `put` waits for a `get`. */
  store<Item>(capacity = Infinity, name = ""): Store<Item> {
    const buffer = new Buffer<Item>(this.scheduler, capacity, name);
    watching.watcher?.opened?.(buffer);
    return buffer;
  }

  /** A quantity that starts at `amount`. */
  level(amount: number, capacity = Infinity, name = ""): Level {
    const tank = new Tank(this.scheduler, amount, capacity, name);
    watching.watcher?.opened?.(tank);
    return tank;
  }

  /** Something for processes to wait for. */
  signal(): Signal {
    return new Bell(this.scheduler);
  }

  /** Starts `process()` at Poisson times, with one uniform for each. Interrupt the result to stop the arrivals. */
  arrivals(random: Random, rate: ArrivalRate, process: () => Steps): Process {
    if (typeof process !== "function")
      refuseValue(
        "sim.arrivals",
        "the process",
        "a function*, not yet called, as in sim.arrivals(random, 1, customer)",
        process,
      );
    if (typeof rate === "object") {
      return this.start(this.scheduledArrivals(random, new RateSchedule(rate.rates, rate.period, this.now), process));
    }
    checkRate("rate", rate);
    return this.start(this.steadyArrivals(random, 1 / rate, process));
  }

  /** Notes a value for `trace`. In any other run it does nothing. */
  record(name: string, value: number): void {
    watching.watcher?.recorded?.(name, this.scheduler.now, value);
  }

  private *steadyArrivals(random: Random, meanGap: number, process: () => Steps): Steps<void> {
    while ((yield* this.wait(random.exponential(meanGap))) === 0) this.start(process());
  }

  private *scheduledArrivals(random: Random, schedule: RateSchedule, process: () => Steps): Steps<void> {
    while ((yield* this.wait(schedule.gap(this.now, random.exponential(1)))) === 0) this.start(process());
  }
}
