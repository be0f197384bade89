import { NotCompilable } from "@monro/engines";
import { MonroError } from "@monro/simulation";
import type { Setup } from "../job.ts";
import type { Carried, Context, Method } from "../method.ts";
import { compiledModelUser } from "../running/compiled-model.ts";

/** One chain that goes on from theta to theta, on the calling thread, as a stream of small batches needs. */
export class CarriedChain {
  readonly method: Method;
  readonly setup: Setup;
  readonly #model: unknown;
  readonly #steps: number;
  /** How many engines have refused this chain. */
  #refusals = 0;
  #carried: Carried | undefined;

  constructor(model: unknown, setup: Setup, method: Method, steps: number) {
    this.#model = model;
    this.setup = setup;
    this.method = method;
    this.#steps = steps;
  }

  /** Throws NotCompilable where compiled code fails. If the fault is the model's, replay will then name the line. */
  next(theta: readonly number[], context: Context): ReturnType<Carried> {
    let engine = 0;
    try {
      return compiledModelUser(
        this.#model,
        this.setup,
      )((compiled) => {
        if (engine++ < this.#refusals) throw new NotCompilable("a faster engine refused", "the model");
        return this.#nextOn(theta, { ...context, compiled });
      });
    } catch (thrown) {
      const isFinal = this.setup.engine === "replay" || (thrown instanceof MonroError && thrown.code === "input");
      throw isFinal || thrown instanceof NotCompilable ? thrown : new NotCompilable(String(thrown), "the model");
    }
  }

  #nextOn(theta: readonly number[], context: Context): ReturnType<Carried> {
    try {
      this.#carried ??= this.method.carry!(context, this.#steps);
      const batch = this.#carried(theta, context);
      if (batch.measurement.estimate.value.every(Number.isFinite)) return batch;
      const place = context.compiled.problem.describe(theta);
      throw new MonroError("run", `A result or its derivative is not a finite number with ${place}.`);
    } catch (thrown) {
      [this.#refusals, this.#carried] = [this.#refusals + 1, undefined];
      throw thrown;
    }
  }
}
