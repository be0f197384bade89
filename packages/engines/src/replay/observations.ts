import type { ModelCopy } from "./model-copy.ts";

/** Is told of every observation of some outputs: one in each call, or any number for a pooled result. */
export interface Observer {
  readonly outputs: readonly number[];
  /** `index` is the output's place among those observed. The observation's derivatives start at `from` in `slopes`. */
  add(index: number, value: number, weight: number, slopes: Float64Array, from: number): void;
}

function observationsOf(copy: ModelCopy, output: number): ArrayLike<number> {
  return copy.observations[output] ?? [copy.outputs[output]!];
}

/** Gathers the observations of one call, and their derivatives from nudged copies of the model. */
export class CallObservations {
  readonly #observer: Observer;
  readonly #dimension: number;
  #values: ArrayLike<number>[] = [];
  readonly #slopes: Float64Array[];

  constructor(observer: Observer, dimension: number) {
    this.#observer = observer;
    this.#dimension = dimension;
    this.#slopes = observer.outputs.map(() => new Float64Array(0));
  }

  begin(base: ModelCopy): void {
    this.#values = this.#observer.outputs.map((output, index) => {
      const values = observationsOf(base, output);
      const room = values.length * this.#dimension;
      if (this.#slopes[index]!.length < room) this.#slopes[index] = new Float64Array(2 * room);
      // The nudged calls may fill the same list again.
      return this.#dimension > 0 ? Array.prototype.slice.call(values) : values;
    });
  }

  /** Where the nudge has changed the number of observations it has crossed a jump, which is no derivative. */
  differ(coordinate: number, copy: ModelCopy, nudge: number): void {
    for (const [index, values] of this.#values.entries()) {
      const [nudged, slopes] = [observationsOf(copy, this.#observer.outputs[index]!), this.#slopes[index]!];
      for (let i = 0; i < values.length; i++)
        slopes[i * this.#dimension + coordinate] =
          nudged.length === values.length ? (nudged[i]! - values[i]!) / nudge : 0;
    }
  }

  end(): void {
    for (let index = 0; index < this.#values.length; index++) {
      const values = this.#values[index]!;
      for (let i = 0; i < values.length; i++)
        this.#observer.add(index, values[i]!, 1, this.#slopes[index]!, i * this.#dimension);
    }
  }
}
