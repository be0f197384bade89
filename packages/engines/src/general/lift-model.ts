import type { ParameterValues, Problem, RandomSource } from "@monro/simulation";
import { NotCompilable, type Subject } from "../engine.ts";
import { resultShape } from "../replay/outputs.ts";
import { readFunction } from "../source/read-function.ts";
import { type Algebra, isScalar, type LiftedModel, numberOf, type Scalar, type Tracked } from "./algebra.ts";
import { type OutputReader, outputReader } from "./output-reader.ts";
import { copyState } from "./runtime/copy-state.ts";
import { TrackedRandom } from "./runtime/random.ts";
import { Runtime } from "./runtime/runtime.ts";

type ModelFunction = (this: unknown, ...values: unknown[]) => unknown;

class Lifted implements LiftedModel {
  readonly #problem: Problem;
  readonly #runtime: Runtime;
  readonly #random: TrackedRandom;
  readonly #readOutputs: OutputReader;
  readonly #model: object;
  readonly #advance: ModelFunction;
  readonly #initial: ModelFunction | undefined;
  readonly #fixed: ParameterValues;

  constructor(subject: Subject, algebra: Algebra) {
    const { problem } = subject;
    const { model } = problem;
    this.#problem = problem;
    this.#runtime = new Runtime(algebra);
    this.#random = new TrackedRandom(this.#runtime.tracker);
    this.#model = this.#runtime.outside.bringLazily(model);
    this.#advance = this.#lift((model.step ?? model.simulate)!);
    this.#initial = model.initial && this.#lift(model.initial);
    this.#readOutputs = outputReader(resultShape(subject), algebra);
    const p = problem.parametersAt(problem.start);
    this.#fixed = Object.fromEntries(
      Object.entries(p).map(([name, value]) => [name, this.#runtime.outside.bring(value)]),
    );
  }

  parameters(theta: readonly Scalar[]): ParameterValues {
    const all = this.#problem.byParameter(this.#problem.withTexts(theta));
    for (const value of Object.values(all)) if (Array.isArray(value)) Object.freeze(value);
    return Object.freeze({ ...this.#fixed, ...all });
  }

  simulate(p: ParameterValues, random: RandomSource, into: Scalar[]): void {
    let result: unknown;
    this.#enter(random);
    try {
      result = this.#advance.call(this.#model, p, this.#random);
    } catch (thrown) {
      this.#fail(thrown);
    }
    this.#leave(result, into);
  }

  step(state: unknown, p: ParameterValues, random: RandomSource, into: Scalar[]): void {
    let result: unknown;
    this.#enter(random);
    try {
      result = this.#advance.call(this.#model, state, p, this.#random);
    } catch (thrown) {
      this.#fail(thrown);
    }
    this.#leave(result, into);
  }

  initial(p: ParameterValues, random: RandomSource): unknown {
    this.#enter(random);
    return this.#guarded(() => this.#initial!.call(this.#model, p, this.#random));
  }

  apply(fn: object, ...args: unknown[]): unknown {
    this.#runtime.tracker.refusal = undefined;
    return this.#guarded(() => this.#lift(fn).apply(this.#model, args));
  }

  regenerates(state: unknown): boolean {
    const { tracker, outside } = this.#runtime;
    const test = outside.bring(this.#problem.model.regenerates) as ModelFunction | undefined;
    // The answer changes no result, so what it compares is no discontinuity.
    tracker.isWatching = false;
    try {
      const answer = this.#guarded(() => test?.call(this.#model, state));
      return Boolean(isScalar(answer) ? numberOf(answer) : answer);
    } finally {
      tracker.isWatching = true;
    }
  }

  copyState(state: unknown, convert: (tracked: Tracked) => Scalar): unknown {
    return copyState(state, convert, this.#isShared, this.#refuseState);
  }

  #isShared = (value: object): boolean => value instanceof TrackedRandom || this.#runtime.outside.holds(value);

  #refuseState = (reason: string): never => {
    throw new NotCompilable(reason, () => {
      const source = readFunction(this.#problem.model.initial!);
      return source.placeOf(source.node);
    });
  };

  /** What cannot be lifted is brought in as a stand-in that refuses any use, such as reading its name. */
  #lift(fn: object): ModelFunction {
    const lifted = this.#runtime.outside.bring(fn) as ModelFunction;
    Reflect.get(lifted, "name");
    return lifted;
  }

  #enter(random: RandomSource): void {
    this.#runtime.tracker.refusal = undefined;
    this.#runtime.tracker.random = random;
    this.#runtime.tracker.keptDraws = 0;
    random.meter.startCall();
  }

  #leave(result: unknown, into: Scalar[]): void {
    const { tracker } = this.#runtime;
    if (tracker.refusal !== undefined) throw tracker.refusal;
    if (!this.#readOutputs(result, into)) tracker.refuse("the model returns something other than it did at first");
  }

  #guarded(call: () => unknown): unknown {
    try {
      const result = call();
      if (this.#runtime.tracker.refusal !== undefined) throw this.#runtime.tracker.refusal;
      return result;
    } catch (thrown) {
      return this.#fail(thrown);
    }
  }

  #fail(thrown: unknown): never {
    const { tracker } = this.#runtime;
    tracker.rethrowRefusal(tracker.refusal ?? thrown);
    throw thrown;
  }
}

/**
 * Rewrites a model's functions so that the algebra follows its numbers. The functions that they call are rewritten
 * when first reached, so NotCompilable may be thrown here or by any later call.
 */
export function liftModel(subject: Subject, algebra: Algebra): LiftedModel {
  return new Lifted(subject, algebra);
}
