import { type Discontinuity, distinctDiscontinuities, NotCompilable } from "@monro/engines";
import { MonroError, type Problem, type Warning } from "@monro/simulation";
import { biasWarning } from "../choice/discontinuities.ts";
import type { Setup, Tally } from "../job.ts";
import type { Carried, CompiledModel, Context, Memory, Method, MethodOptions } from "../method.ts";
import { applyObjectiveNear } from "../objective/chain-rule.ts";
import { Quantities } from "../objective/quantities.ts";
import { compiledModelUser } from "../running/compiled-model.ts";
import { type FirstLook, firstLookKernel } from "../running/first-look.ts";
import { runGuarded } from "../running/guarded-job.ts";
import { fallbackWarning, firstLookJob, stateAfterFirstLook } from "../sampler/estimation-context.ts";
import { remember } from "../sampler/memory.ts";
import { meansKernel } from "../sampling/means-kernel.ts";
import { leastCalls } from "../sampling/shares.ts";

/** What one of monro's estimators says about one theta. */
export interface GradientEstimate {
  /** The objective's gradient, for each continuous free parameter. */
  readonly gradient: Readonly<Record<string, number | readonly number[]>>;
  /** The objective, from this batch alone. */
  readonly objective: number;
  /** Each constraint, from this batch alone. */
  readonly constraints: Readonly<Record<string, number>>;
  /** The calls of `simulate` or `step` spent on this record. */
  readonly work: number;
  /** Doubts that have arisen so far, such as a branch that biases this estimator. */
  readonly warnings: readonly Warning[];
}

type Later<Value> = Value | Promise<Value>;
type Batch = ReturnType<Carried>;

function andThen<Value, Result>(value: Later<Value>, next: (value: Value) => Later<Result>): Later<Result> {
  return value instanceof Promise ? value.then(next) : next(value);
}

/** One subscription to an estimator: successive small batches on the calling thread, at once where the model allows. */
export class GradientStream {
  readonly #model: unknown;
  readonly #problem: Problem;
  readonly #method: Method;
  #setup: Setup;
  #quantities: Quantities | undefined;
  /** How many engines have refused this stream's chain. */
  #refusals = 0;
  #carried: Carried | undefined;
  #memory: Memory = {};
  #batches = 0;
  #discontinuities: readonly Discontinuity[] = [];
  #warnings: readonly Warning[] = [];

  constructor(model: unknown, problem: Problem, method: Method, wanted: Omit<Setup, keyof FirstLook>) {
    this.#model = model;
    this.#problem = problem;
    this.#method = method;
    this.#setup = { ...wanted, outputs: null, outside: false };
  }

  next(theta: readonly number[], calls: number, options: MethodOptions): Later<GradientEstimate> {
    return andThen(this.#quantities ? 0 : this.#lookFirst(theta), (opening) =>
      andThen(this.#measure(theta, calls, options), (batch) => this.#record(theta, options, batch, opening)),
    );
  }

  /** Gives the work that it took. */
  #lookFirst(theta: readonly number[]): Later<number> {
    const job = firstLookJob(theta);
    return andThen(runGuarded(this.#model, { ...this.#setup, engine: "replay" }, firstLookKernel, job), (tally) => {
      const { setup, sample, work } = stateAfterFirstLook(this.#problem, this.#setup, tally as Tally<FirstLook>);
      this.#setup = setup;
      this.#quantities = new Quantities({ problem: this.#problem, outputs: setup.outputs }, sample);
      return work;
    });
  }

  #measure(theta: readonly number[], calls: number, options: MethodOptions): Later<Batch> {
    try {
      const onCompiled = compiledModelUser(this.#model, this.#setup);
      let engine = 0;
      return onCompiled((compiled) => {
        if (engine++ < this.#refusals) throw new NotCompilable("a faster engine refused", "the model");
        return this.#measureOn(compiled, theta, calls, options);
      });
    } catch (thrown) {
      if (this.#setup.engine === "replay" || (thrown instanceof MonroError && thrown.code === "input")) throw thrown;
      // If the fault is the model's, its own functions will fail in their turn and name the line.
      this.#warn(
        fallbackWarning(thrown instanceof NotCompilable ? thrown : new NotCompilable(String(thrown), "the model")),
      );
      this.#setup = { ...this.#setup, engine: "replay" };
      [this.#refusals, this.#carried] = [0, undefined];
      return this.#measure(theta, calls, options);
    }
  }

  #measureOn(compiled: CompiledModel, theta: readonly number[], calls: number, options: MethodOptions): Later<Batch> {
    const context: Context = { compiled, options, memory: this.#memory, serial: true };
    const obstacle = this.#method.obstacle?.(context);
    if (obstacle) throw new MonroError("input", `The estimator ${this.#method.name} cannot run here: ${obstacle}.`);
    if (!(compiled.problem.longRun && this.#method.carry) || compiled.setup.outside)
      return this.#measureAfresh(context, theta, calls);
    try {
      this.#carried ??= this.#method.carry(context, calls);
      const batch = this.#carried(theta, context);
      if (batch.measurement.estimate.value.every(Number.isFinite)) return batch;
      throw new MonroError(
        "run",
        `A result or its derivative is not a finite number with ${compiled.problem.describe(theta)}.`,
      );
    } catch (thrown) {
      [this.#refusals, this.#carried] = [this.#refusals + 1, undefined];
      throw thrown;
    }
  }

  #measureAfresh(context: Context, theta: readonly number[], calls: number): Later<Batch> {
    const work = Math.ceil(this.#method.leastWork(context) * Math.max(1, calls / leastCalls(context)));
    const design = this.#method.design(context, { theta, work, batch: this.#batches, wants: "gradients", rough: true });
    const kernels = [meansKernel, ...this.#method.kernels];
    const ran = design.jobs.reduce<Later<Tally[]>>(
      (earlier, job) =>
        andThen(earlier, (tallies) => {
          const kernel = kernels.find(({ name }) => name === job.kernel)!;
          return andThen(runGuarded(this.#model, this.#setup, kernel, job), (tally) => {
            if (tally.refusal) throw new NotCompilable(tally.refusal.reason, tally.refusal.place);
            return [...tallies, tally];
          });
        }),
      [],
    );
    return andThen(ran, (tallies) => ({
      measurement: design.conclude(tallies),
      work: tallies.reduce((sum, tally) => sum + tally.work, 0),
      discontinuities: tallies.flatMap(({ discontinuities }) => discontinuities),
    }));
  }

  #warn(warning: Warning): void {
    this.#warnings = [...this.#warnings.filter(({ code }) => code !== warning.code), warning];
  }

  #record(theta: readonly number[], options: MethodOptions, batch: Batch, opening: number): GradientEstimate {
    const { measurement, work, discontinuities = [] } = batch;
    const quantities = this.#quantities!;
    const { constraintNames, slopesFrom, subject } = quantities;
    const width = subject.outputs?.length ?? 1;
    const earlier = this.#memory.mean;
    this.#memory = remember(this.#memory, measurement, width, work);
    this.#batches++;
    for (const warning of measurement.warnings ?? []) this.#warn(warning);
    const met =
      discontinuities.length > 0 && this.#method.drawMode?.(options)
        ? distinctDiscontinuities([...this.#discontinuities, ...discontinuities])
        : [];
    if (met.length > this.#discontinuities.length) {
      this.#discontinuities = met;
      this.#warn(biasWarning(this.#method.name, met));
    }

    const outputs = { ...measurement.estimate, errors: [], freedom: 0 };
    const { value } = applyObjectiveNear(quantities, theta, outputs, [earlier, this.#memory.mean]);
    return {
      gradient: this.#problem.byParameter(value.slice(slopesFrom, slopesFrom + this.#problem.dimension)),
      objective: value[0]!,
      constraints: Object.fromEntries(constraintNames.map((name, index) => [name, value[1 + index]!])),
      work: work + opening,
      warnings: this.#warnings,
    };
  }
}
