import { Interrupted, type Job, type RunJobs, runJob, type Setup, type Tally } from "@monro/estimators";
import { unlessAborted } from "./abort.ts";
import { timedOut } from "./batch.ts";
import type { ExecutorOptions } from "./executor.ts";

/** How many milliseconds of jobs may pass before timers, signals and messages get a turn. */
const LONGEST_TURN = 20;

/** Calls `start` and gives its result, or `undefined` if it had to be stopped after so many milliseconds. */
export type Stopwatch = <Result>(start: () => Result, milliseconds: number) => Result | undefined;

/** Runs jobs on the calling thread. Without a `stopwatch`, a timeout ends only a model that waits. */
export function onCallingThread({ model, timeout, signal }: ExecutorOptions, stopwatch?: Stopwatch): RunJobs {
  let turnStart = performance.now();
  const runOne = async (setup: Setup, job: Job): Promise<Tally> => {
    if (performance.now() - turnStart > LONGEST_TURN) {
      await new Promise((resolve) => (globalThis.setImmediate ?? setTimeout)(resolve));
      turnStart = performance.now();
    }
    if (signal?.aborted) throw new Interrupted();
    const start = () => runJob(model, setup, job);
    if (timeout === undefined) return unlessAborted(start(), signal);

    const failure = () => timedOut(model, { setup, jobs: [job], timeout });
    const running = stopwatch ? stopwatch(start, millisecondsOf(timeout)) : start();
    if (running === undefined) throw failure();
    let timer: ReturnType<typeof setTimeout> | undefined;
    const expiry = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(failure()), millisecondsOf(timeout));
    });
    return unlessAborted(Promise.race([running, expiry]), signal).finally(() => clearTimeout(timer));
  };

  return async (setup, jobs, onWork) => {
    const tallies: Tally[] = [];
    for (const job of jobs) {
      const tally = await runOne(setup, job);
      onWork?.(tally.work);
      tallies.push(tally);
    }
    return tallies;
  };
}

/** Timers take whole milliseconds below 2^31. */
export function millisecondsOf(seconds: number): number {
  return Math.min(Math.ceil(seconds * 1000), 2 ** 31 - 1);
}
