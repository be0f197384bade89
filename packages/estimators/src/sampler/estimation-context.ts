import { distinctDiscontinuities, NotCompilable } from "@monro/engines";
import { MonroError, type Problem, type Warning } from "@monro/simulation";
import type { Probe } from "@monro/statistics";
import { type Relevance, relevanceOf } from "../choice/unread-outputs.ts";
import type { Job, RunJobs, Setup, Tally } from "../job.ts";
import type { CompiledModel, Context, Design, Measurement, Memory, Method, MethodOptions } from "../method.ts";
import { findLawRequests } from "../percentiles/law-requests.ts";
import { withStatistics } from "../percentiles/with-statistics.ts";
import type { RareState } from "../rare/rare-state.ts";
import { compiledModelUser } from "../running/compiled-model.ts";
import { type FirstLook, type FirstLookDetail, firstLookKernel } from "../running/first-look.ts";
import { type Mismatch, repeatKernel } from "../running/repeat-check.ts";
import { type Later, type Steps, waitFor } from "../steps.ts";
import { CarriedChain } from "./carried-chain.ts";
import { remember } from "./memory.ts";

/** A measurement, with what it cost and what it met. */
export interface Trial extends Measurement, Relevance {
  readonly work: number;
  readonly operations: number;
}

/** All that an estimation context knows. Plain data. */
export interface EstimationState {
  readonly setup: Setup;
  /** The outputs of the model's first call. */
  readonly sample: readonly number[];
  /** The draws of that call. */
  readonly draws: number;
  readonly work: number;
  readonly memory: Memory;
  /** Unset until rare branches have been looked for. */
  readonly rare?: RareState | undefined;
  /** Why the model runs on replay, unless that was the user's wish. */
  readonly fallback?: Warning | undefined;
  /** What kept the first job that ran on the general compiler off the fast one. */
  readonly detour?: Tally["detour"];
  /** Whether the model runs a `Simulation`. */
  readonly processes?: boolean;
  readonly deadlock?: Warning | undefined;
  readonly idleState?: Warning | undefined;
}

export interface EstimationRequest {
  readonly model: unknown;
  /** The most that the whole run may spend. */
  readonly budget: number;
  readonly runJobs: (...batch: Parameters<RunJobs>) => Later<Tally[]>;
  /** Where the model is first looked at, if not at its start. */
  readonly start?: readonly number[] | undefined;
  /** Set where small batches are asked for one after another, on the calling thread. */
  readonly stream?: { readonly calls: number; optionsAt(batch: number): MethodOptions } | undefined;
  /** Told of all the work so far, as it is done. */
  readonly onWork?: ((work: number) => void) | undefined;
}

/** Thrown where a job met code that no compiler can follow. */
export class Refusal extends NotCompilable {
  readonly kernel: string;

  constructor(kernel: string, { reason, place }: NonNullable<Tally["refusal"]>) {
    super(reason, place);
    this.kernel = kernel;
  }
}

/** Batches from here up are for looks at a model that no study asked for. */
const OWN_BATCHES = 2 ** 40;

/** The share of the budget for which a state must stay as it is before a warning says so. */
const IDLE_SHARE = 1 / 100;
/** The calls for finding a deadlock. The most finds one that comes in 1 run in 50 with a chance of 98%. */
const DEADLOCK_SEARCH = { share: 0.02, most: 200 };

/** The model's first call, and any more that a model with processes may get. */
function firstLookJob(theta: readonly number[], budget: number): Job<FirstLookDetail> {
  const work = Math.min(DEADLOCK_SEARCH.most, Math.ceil(DEADLOCK_SEARCH.share * budget));
  return {
    kernel: firstLookKernel.name,
    theta,
    batch: OWN_BATCHES,
    first: 0,
    work,
    detail: { steps: Math.floor(IDLE_SHARE * budget) },
  };
}

/** Replay's slopes are differences across a tiny nudge, and are off by up to this share. */
const NUDGE_ERROR = 1e-6;

function allowForNudge(measurement: Measurement, { engine, width }: CompiledModel): Measurement {
  if (engine.kind === "compiled") return measurement;
  const { value, bias } = measurement.estimate;
  const widened = bias.map((allowance, at) => allowance + (at < width ? 0 : NUDGE_ERROR * Math.abs(value[at]!)));
  return { ...measurement, estimate: { ...measurement.estimate, bias: widened } };
}

/** One model under study: it runs jobs, keeps the account of their work, and remembers what they taught. */
export class EstimationContext {
  state: EstimationState;
  compiled!: CompiledModel;
  readonly request: EstimationRequest;
  #chain: CarriedChain | undefined;

  constructor(request: EstimationRequest, state: EstimationState) {
    this.request = request;
    this.state = state;
    try {
      this.compiled = compiledModelUser(request.model, state.setup)((compiled) => compiled);
    } catch (thrown) {
      if (!(thrown instanceof NotCompilable)) throw thrown;
      this.fallBack(thrown);
    }
  }

  /** Calls the model once to see what it returns, and compiles it where that can serve. */
  static *open(
    request: EstimationRequest,
    problem: Problem,
    wanted: Omit<Setup, keyof FirstLook>,
  ): Steps<EstimationContext> {
    const job = firstLookJob(request.start ?? problem.start, request.budget);
    const [tally] = yield* waitFor(
      request.runJobs({ ...wanted, engine: "replay", outputs: null, outside: false }, [job]),
    );
    return new EstimationContext(request, stateAfterFirstLook(problem, job.theta, wanted, tally as Tally<FirstLook>));
  }

  context(options: MethodOptions = {}): Context {
    return { compiled: this.compiled, options, memory: this.state.memory, serial: this.request.stream !== undefined };
  }

  /** Goes on with the model's own functions. */
  fallBack(refusal: NotCompilable): void {
    this.state = { ...this.state, fallback: fallbackWarning(refusal) };
    this.changeSetup({ engine: "replay" });
  }

  changeSetup(changes: Partial<Setup>): void {
    const setup = { ...this.state.setup, ...changes };
    this.state = { ...this.state, setup };
    this.compiled = compiledModelUser(this.request.model, setup)((compiled) => compiled);
  }

  /** Runs jobs and charges their work. Where it rejects, nothing has changed. */
  *run(jobs: readonly Job[]): Steps<Tally[]> {
    const { runJobs, onWork } = this.request;
    let done = this.state.work;
    const tallies = yield* waitFor(
      runJobs(this.state.setup, jobs, (work) => {
        done += work;
        onWork?.(done);
      }),
    );
    const refused = tallies.findIndex(({ refusal }) => refusal);
    if (refused >= 0) throw new Refusal(jobs[refused]!.kernel, tallies[refused]!.refusal!);
    this.state = { ...this.state, work: tallies.reduce((sum, { work }) => sum + work, this.state.work) };
    const detour = this.state.detour ?? tallies.find((tally) => tally.detour)?.detour;
    if (detour) this.state = { ...this.state, detour };
    onWork?.(this.state.work);
    return tallies;
  }

  /** Does a task again on replay if compiled code refuses it. */
  *orOnReplay<Result>(task: () => Steps<Result>): Steps<Result> {
    try {
      return yield* task();
    } catch (thrown) {
      if (!(thrown instanceof NotCompilable) || this.compiled.engine.kind === "replay") throw thrown;
      this.fallBack(thrown);
      return yield* task();
    }
  }

  /** Carries out designs side by side, and learns from them. */
  *attempt(designs: readonly Design[]): Steps<Trial[]> {
    const remaining = yield* this.run(designs.flatMap(({ jobs }) => jobs));
    return designs.map((design) => {
      const tallies = remaining.splice(0, design.jobs.length);
      const measurement = allowForNudge(withStatistics(this.context(), design).conclude(tallies), this.compiled);
      const work = tallies.reduce((sum, tally) => sum + tally.work, 0);
      const operations = tallies.reduce((sum, tally) => sum + tally.operations, 0);
      this.state = { ...this.state, memory: remember(this.state.memory, measurement, this.compiled.width, work) };
      const met = distinctDiscontinuities(tallies.flatMap(({ discontinuities }) => discontinuities));
      const theta = design.jobs[0]?.theta ?? this.compiled.problem.start;
      return { ...measurement, work, operations, ...relevanceOf(met, this.compiled, theta, this.state.memory.mean!) };
    });
  }

  /** A stream's next batch, from the chain that it carries across thetas. */
  carryOn(method: Method, options: MethodOptions, theta: readonly number[]): Trial {
    const { setup, memory } = this.state;
    if (this.#chain?.method !== method || this.#chain.setup !== setup)
      this.#chain = new CarriedChain(this.request.model, setup, method, this.request.stream!.calls);
    const { measurement, work, discontinuities = [] } = this.#chain.next(theta, this.context(options));
    const learned = remember(memory, measurement, this.compiled.width, work);
    this.state = { ...this.state, work: this.state.work + work, memory: learned };
    return {
      ...measurement,
      work,
      operations: work,
      ...relevanceOf(discontinuities, this.compiled, theta, learned.mean!),
    };
  }

  /** A probe at the start, with random numbers that no study uses. */
  ownProbe(look: number, work: number): Probe {
    return {
      theta: this.request.start ?? this.compiled.problem.start,
      work,
      batch: OWN_BATCHES + look,
      wants: "gradients",
    };
  }

  /** Fails where the model gives two results for the same random numbers. */
  *requireRepeatable(work: number): Steps<void> {
    const { problem } = this.compiled;
    if (!problem.repeatable) return;
    const { theta, batch } = this.ownProbe(0, work);
    const [tally] = yield* this.run([{ kernel: repeatKernel.name, theta, batch, first: 1, work, detail: null }]);
    const mismatch = tally!.notes as Mismatch;
    if (!mismatch) return;
    const [first, second] = mismatch.map((outputs) => outputs.join(", "));
    throw new MonroError(
      "input",
      `The model is not repeatable: with the same random numbers and ${problem.describe(theta)}, it returned ${first} ` +
        `and then ${second}. Take all randomness from \`random\`, not from Math.random or the clock, and keep no state ` +
        "between calls. If monro cannot control the system's randomness, add `repeatable: false` to the model.",
    );
  }
}

/** The state of an estimation context that has called its model once. */
function stateAfterFirstLook(
  problem: Problem,
  theta: readonly number[],
  wanted: Omit<Setup, keyof FirstLook>,
  tally: Tally<FirstLook>,
): EstimationState {
  const { draws, randomStart, processes, deadlock, idleState, ...look } = tally.notes!;
  const engine = look.outside || !problem.repeatable ? "replay" : wanted.engine;
  const memory = { ...(randomStart && { randomStart }) };
  const { requests, outputs, sample } = findLawRequests({ problem, ...look }, theta, tally.blocks[0]!.sums);
  const setup = { ...wanted, ...look, engine, outputs, ...(requests.length > 0 && { requests }) };
  return {
    setup,
    sample,
    draws,
    work: tally.work,
    memory,
    ...(processes && { processes, deadlock }),
    ...(idleState && { idleState }),
  };
}

function fallbackWarning({ message, place }: NotCompilable): Warning {
  return {
    code: "not-compiled",
    message: `The model runs on replay, which is slower and cannot see its branches: ${message} (${place}).`,
  };
}
