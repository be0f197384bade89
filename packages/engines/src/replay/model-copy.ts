import { MonroError, type ParameterValues, type Problem, RandomSource, showValue } from "@monro/simulation";
import type { RunPlan, Subject } from "../engine.ts";
import { type OutputReader, outputReader, resultShape } from "./outputs.ts";
import { modelFailure } from "./user-place.ts";

interface Chain {
  readonly state: unknown;
  readonly random: boolean;
}

/** Every job makes copies, and a reader takes as long to make as many calls do. */
const readers = new WeakMap<Subject, OutputReader>();

/** One `p` serves many calls, so a change to it would leak from each into the next. Fixed lists are the user's own. */
function frozenParameters(problem: Problem, theta: readonly number[]): ParameterValues {
  const p = problem.parametersAt(theta);
  for (const { parameter, element } of problem.coordinates) if (element === 0) Object.freeze(p[parameter]);
  return Object.freeze(p);
}

function requireChangeable(state: unknown): unknown {
  if (typeof state !== "number") return state;
  const cause = `initial returned the number ${showValue(state)}, which step cannot change`;
  throw new MonroError("input", `${cause}. Return a record, such as { value: ${showValue(state)} }`);
}

/** The user's own functions at one theta, with their own random source and, for a chain, their own state. */
export class ModelCopy {
  readonly random: RandomSource;
  /** Those of the latest call. */
  readonly outputs: Float64Array;
  /** Those of each pooled result of the latest call, at the position of its sum. The model may change them later. */
  readonly observations: ArrayLike<number>[] = [];
  readonly #subject: Subject;
  readonly #read: OutputReader;
  #theta: readonly number[];
  #p: ParameterValues;
  #replication: number;
  #chain: Chain | undefined;

  constructor(subject: Subject, { theta, key, first }: RunPlan) {
    this.random = new RandomSource(key);
    this.outputs = new Float64Array(subject.outputs?.length ?? 1);
    this.#subject = subject;
    if (!readers.has(subject)) readers.set(subject, outputReader(resultShape(subject), this.doer));
    this.#read = readers.get(subject)!;
    this.#theta = theta;
    this.#p = frozenParameters(subject.problem, theta);
    this.#replication = first;
  }

  moveTo(theta: readonly number[]): void {
    this.#theta = theta;
    this.#p = frozenParameters(this.#subject.problem, theta);
  }

  /** The name of the function whose result is an output. */
  get doer(): string {
    return this.#subject.problem.longRun ? "step" : "simulate";
  }

  /** Makes the next replication or step, and gives its result unchecked. */
  call(): unknown {
    const { model, longRun } = this.#subject.problem;
    if (longRun) this.#chain ??= this.#startChain();
    else this.random.startReplication(this.#replication++);
    this.random.meter.startCall();
    try {
      return longRun ? model.step!(this.#chain!.state, this.#p, this.random) : model.simulate!(this.#p, this.random);
    } catch (thrown) {
      throw this.failure(thrown);
    }
  }

  /** Waits for the result of a call that may be a promise. */
  async settle(result: unknown): Promise<unknown> {
    try {
      return await result;
    } catch (thrown) {
      throw this.failure(thrown);
    }
  }

  /** Checks the result of a call, and keeps it in `outputs`. */
  read(result: unknown): void {
    try {
      this.#read(result, this);
    } catch (thrown) {
      throw this.failure(thrown);
    }
  }

  regenerates(): boolean {
    try {
      return Boolean(this.#subject.problem.model.regenerates?.(this.#chain!.state));
    } catch (thrown) {
      throw this.failure(thrown, "regenerates");
    }
  }

  /** Restates what was thrown with the user's line and this copy's parameter values. */
  failure(thrown: unknown, doer = this.doer): Error {
    return modelFailure(thrown, doer, this.#subject.problem, this.#theta);
  }

  /** The chain's own state, once it has started. */
  get state(): unknown {
    return this.#chain?.state;
  }

  /** Whether `initial` drew anything, once the chain has started. */
  get startedAtRandom(): boolean {
    return this.#chain?.random ?? false;
  }

  #startChain(): Chain {
    this.random.startReplication(this.#replication);
    this.random.meter.startCall();
    try {
      const state = requireChangeable(this.#subject.problem.model.initial!(this.#p, this.random));
      return { state, random: this.random.draws > 0 };
    } catch (thrown) {
      throw this.failure(thrown, "initial");
    }
  }
}
