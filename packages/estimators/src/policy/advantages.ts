import type { Recording } from "@monro/engines";
import { evaluator, type ValueFunction } from "./value-function.ts";
import { ValueSummer, type ValueSums } from "./value-sums.ts";

/** Says how much credit each call's score gets for an output. */
export interface Credits {
  /** Takes in the next recording. */
  read(recording: Recording): void;
  of(output: number): Float64Array;
}

/** Each replication's score is credited with its own output, less the mean of all so far. */
export class CentredOutputs implements Credits {
  readonly #totals: Float64Array;
  #calls = 0;
  #latest!: Recording;

  constructor(width: number) {
    this.#totals = new Float64Array(width);
  }

  read(recording: Recording): void {
    const width = this.#totals.length;
    for (let at = 0; at < recording.calls * width; at++) this.#totals[at % width]! += recording.outputs[at]!;
    this.#calls += recording.calls;
    this.#latest = recording;
  }

  of(output: number): Float64Array {
    const { calls, outputs } = this.#latest;
    const [width, mean] = [this.#totals.length, this.#totals[output]! / this.#calls];
    const credits = new Float64Array(calls);
    for (let call = 0; call < calls; call++) credits[call] = outputs[call * width + output]! - mean;
    return credits;
  }
}

/** The steps in a row of the value function's fit. One would lean on V's own errors, and many would add noise. */
const STEPS_PER_ROW = 8;

/**
 * Generalised advantage estimation (Schulman et al. 2016, equation 16): a step's score is credited with the temporal
 * differences h − mean + V(next) − V(now) from that step on, each faded once more than the one before.
 */
export class Advantages implements Credits {
  readonly #width: number;
  readonly #fade: number;
  readonly #watched: number;
  readonly #evaluate: ReturnType<typeof evaluator>;
  readonly #summer: ValueSummer;
  readonly #centred: CentredOutputs;
  readonly #row: Float64Array;
  #steps = 0;
  /** V before the latest recording, and after each of its steps. */
  #values: Float64Array;

  constructor(value: ValueFunction, width: number, fade: number) {
    this.#width = width;
    this.#fade = fade;
    this.#watched = value.watched.length;
    this.#evaluate = evaluator(value);
    this.#summer = new ValueSummer(value, width);
    this.#centred = new CentredOutputs(width);
    this.#row = new Float64Array(width);
    this.#values = new Float64Array(width);
  }

  read({ calls, outputs, states }: Recording): void {
    const [width, watched, row] = [this.#width, this.#watched, this.#row];
    const values = new Float64Array((calls + 1) * width);
    const differences = new Float64Array(calls * width);
    values.set(this.#values.subarray(-width));
    for (let call = 0; call < calls; call++) {
      this.#evaluate(states, call * watched, values, (call + 1) * width);
      // The state of `initial` is not read.
      if (this.#steps === 0) values.copyWithin(0, width, 2 * width);
      for (let output = 0, at = call * width; output < width; output++, at++) {
        differences[at] = outputs[at]! + values[at + width]! - values[at]!;
        row[output]! += outputs[at]!;
      }
      if (++this.#steps % STEPS_PER_ROW > 0) continue;
      this.#summer.add(STEPS_PER_ROW, row, 0, states, call * watched);
      for (let output = 0; output < width; output++) row[output] = 0;
    }
    this.#values = values;
    this.#centred.read({ calls, outputs: differences, states });
  }

  of(output: number): Float64Array {
    const credits = this.#centred.of(output);
    for (let call = credits.length - 2; call >= 0; call--) credits[call]! += this.#fade * credits[call + 1]!;
    return credits;
  }

  sums(): ValueSums {
    return this.#summer.sums();
  }
}
