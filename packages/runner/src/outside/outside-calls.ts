import { Interrupted, type Job, type RunJobs, type Setup, splitJob, type Tally } from "@monro/estimators";
import { MonroError, openProblem, type Warning } from "@monro/simulation";
import { unlessAborted } from "../executor/abort.ts";
import type { Executor, ExecutorOptions, Placement } from "../executor/executor.ts";
import { FailureRecord } from "./failure-record.ts";

/** If one call in fifty fails by chance, a run of 10,000 calls then gets through 998 times in 1,000. */
const DEFAULT_RETRIES = 3;
/** The wait before a further try doubles each time. The first rides out a blip, and the last a restart. In milliseconds. */
const BACK_OFF = { first: 100, most: 30_000 };
/** Calls that are quicker than this many milliseconds travel in groups, as the way to a thread would cost more than they. */
const LEAST_TRIP = 10;
/** Where groups grow this large, splitting a job costs a good share of what its calls do, so it is left whole. */
const QUICK_GROUP = 16;

/** Runs an outside simulator's jobs call by call: side by side, again where they fail, and never twice where they are kept. */
class OutsideCalls {
  readonly failures = new FailureRecord();
  readonly #placement: Placement;
  readonly #options: ExecutorOptions;
  #groupSize = 1;
  /** Not where calls are limited or kept one by one, nor once one has failed. */
  #mayGroup: boolean;

  constructor(placement: Placement, options: ExecutorOptions) {
    this.#placement = placement;
    this.#options = options;
    this.#mayGroup = options.concurrency === undefined && options.journal === undefined;
  }

  /** Tallies are joined in the order of the jobs, so the order in which calls end changes nothing. */
  async run(setup: Setup, jobs: readonly Job[], onWork?: (work: number) => void): Promise<Tally[]> {
    // Sketches of single calls differ from those of whole jobs, and the clock must not shape a result.
    const isSketched = jobs.some(({ detail }) => (detail as { sketched?: unknown } | null)?.sketched);
    const whole = this.#groupSize >= QUICK_GROUP && !isSketched && (await this.#runTogether(setup, jobs, onWork));
    if (whole) return whole;
    const { longRun } = openProblem(this.#options.model, setup);
    const splits = jobs.map((job) => splitJob(job, longRun));
    const tallies = await this.#runAll(
      setup,
      splits.flatMap(({ calls }) => calls),
      onWork,
    );
    let taken = 0;
    return splits.map(({ calls, join }) => {
      taken += calls.length;
      return join(tallies.slice(taken - calls.length, taken));
    });
  }

  /** After a failure it starts nothing more, lets the calls in flight end, and throws the error of the earliest call. */
  async #runAll(setup: Setup, calls: readonly Job[], onWork?: (work: number) => void): Promise<Tally[]> {
    const { concurrency, journal } = this.#options;
    const tallies = calls.map((call) => journal?.find(setup, call));
    const waiting = [...calls.keys()].filter((at) => tallies[at] === undefined);
    for (const tally of tallies) if (tally) onWork?.(tally.work);
    const inFlight = new Set<Promise<void>>();
    let failure: { at: number; error: unknown } | undefined;

    const runGroup = async (group: readonly number[]) => {
      try {
        const found = await this.#runGroup(
          setup,
          group.map((at) => calls[at]!),
        );
        for (const [index, at] of group.entries()) {
          tallies[at] = found[index];
          journal?.keep(setup, calls[at]!, found[index]!);
          onWork?.(found[index]!.work);
        }
      } catch (error) {
        if (!(failure && failure.at < group[0]!)) failure = { at: group[0]!, error };
      }
    };
    for (let next = 0; (next < waiting.length && !failure) || inFlight.size > 0; ) {
      while (next < waiting.length && !failure && inFlight.size < (concurrency ?? this.#placement.lanes())) {
        const group = waiting.slice(next, next + this.#groupSize);
        next += group.length;
        const flight: Promise<void> = runGroup(group).then(() => void inFlight.delete(flight));
        inFlight.add(flight);
      }
      await Promise.race(inFlight);
    }
    if (failure) throw failure.error;
    return tallies as Tally[];
  }

  async #runGroup(setup: Setup, calls: readonly Job[]): Promise<Tally[]> {
    const start = performance.now();
    const tallies = (calls.length > 1 && (await this.#runTogether(setup, calls))) || [];
    for (const call of calls.slice(tallies.length)) tallies.push(await this.#runWithRetries(setup, call));
    const fitting = Math.floor((LEAST_TRIP * calls.length) / (performance.now() - start));
    this.#groupSize = this.#mayGroup ? Math.max(1, Math.min(2 * this.#groupSize, fitting)) : 1;
    return tallies;
  }

  /** Gives nothing after a failure that may pass. Nothing tells which call has failed, so it counts for the first. */
  async #runTogether(
    setup: Setup,
    jobs: readonly Job[],
    onWork?: (work: number) => void,
  ): Promise<Tally[] | undefined> {
    try {
      const tallies = await this.#placement.run(setup, jobs, onWork);
      for (const { theta, work } of jobs) this.failures.noteSuccesses(theta, work);
      return tallies;
    } catch (error) {
      if (this.#options.retries === 0 || !mayPass(error)) throw error;
      this.#noteFailure(jobs[0]!, error);
      return undefined;
    }
  }

  #noteFailure({ theta }: Job, { message }: Error): void {
    this.failures.noteFailure(theta, message);
    this.#mayGroup = false;
    this.#groupSize = 1;
  }

  async #runWithRetries(setup: Setup, call: Job): Promise<Tally> {
    const { retries = DEFAULT_RETRIES, signal } = this.#options;
    for (let failed = 0; ; failed++) {
      try {
        const [tally] = await this.#placement.run(setup, [call]);
        this.failures.noteSuccesses(call.theta, 1);
        return tally!;
      } catch (error) {
        // Ctrl-C also ends the programs that the model has started.
        if (signal?.aborted) throw new Interrupted();
        if (!mayPass(error) || retries === 0) throw error;
        if (failed === retries) {
          const advice = `That call failed ${failed + 1} times in a row. If it may yet succeed, raise --retries.`;
          throw new MonroError("run", `${error.message} ${advice}`, { cause: error.cause });
        }
        if (failed === 0) this.#noteFailure(call, error);
      }
      await pause(Math.min(BACK_OFF.most, BACK_OFF.first * 2 ** failed), signal);
    }
  }
}

/** Bad input stays bad, and a server or a worker that is away has had its time. */
function mayPass(error: unknown): error is MonroError {
  return error instanceof MonroError && error.code === "run" && !/^(Redis at|No worker) /.test(error.message);
}

function pause(milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
  let timer: ReturnType<typeof setTimeout>;
  const over = new Promise<void>((resolve) => {
    timer = setTimeout(resolve, milliseconds);
  });
  return unlessAborted(over, signal).finally(() => clearTimeout(timer));
}

export function isAsync(model: unknown): boolean {
  return (model as { simulate?: object } | null)?.simulate?.constructor?.name === "AsyncFunction";
}

/** An executor that treats an outside simulator as one, and hands the jobs of any other model straight on. */
export function executorAt(placement: Placement, options: ExecutorOptions): Executor {
  const { model, retries } = options;
  const outside = new OutsideCalls(placement, options);
  // Until the model's first call has ended, nothing but its declaration and the user's options can tell.
  const isOutside = (setup: Setup, jobs: readonly Job[]) =>
    setup.outside || isAsync(model) || (retries !== undefined && jobs[0]?.kernel === "first-look");
  const run: RunJobs = (setup, jobs, onWork) =>
    isOutside(setup, jobs) ? outside.run(setup, jobs, onWork) : placement.run(setup, jobs, onWork);
  const warnings = (): Warning[] => outside.failures.warnings(() => openProblem(model, options));
  return { run, warnings, close: () => placement.close() };
}
