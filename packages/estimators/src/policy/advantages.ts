import type { Recording } from "@monro/engines";
import { shaper, type ValueFunction } from "./value-function.ts";
import { ValueSummer, type ValueSums } from "./value-sums.ts";

/** Says how much credit each call's score gets for an output. */
export interface Credits {
  /** Takes in the next recording. */
  read(recording: Recording): void;
  of(output: number): Float64Array;
}

/** The sum of one of a recording's outputs. */
export function totalOf({ calls, outputs }: Recording, width: number, output: number): number {
  let total = 0;
  for (let at = output; at < calls * width; at += width) total += outputs[at]!;
  return total;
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
    for (let output = 0; output < width; output++) this.#totals[output]! += totalOf(recording, width, output);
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

/**
 * Generalised advantage estimation (Schulman et al. 2016, equation 16): a step's score is credited with the temporal
 * differences h − mean + V(next) − V(now) from that step on, each faded once more than the one before.
 */
export class Advantages implements Credits {
  readonly #fade: number;
  readonly #shape: ReturnType<typeof shaper>;
  readonly #summer: ValueSummer;
  readonly #centred: CentredOutputs;

  constructor(value: ValueFunction, width: number, fade: number) {
    this.#fade = fade;
    this.#shape = shaper(value, width);
    this.#summer = new ValueSummer(value, width);
    this.#centred = new CentredOutputs(width);
  }

  read(recording: Recording): void {
    this.#summer.read(recording, recording.calls, 1);
    this.#centred.read({ ...recording, outputs: this.#shape(recording, recording.calls) });
  }

  of(output: number): Float64Array {
    const credits = this.#centred.of(output);
    const fade = this.#fade;
    for (let call = credits.length - 2; call >= 0; call--) credits[call]! += fade * credits[call + 1]!;
    return credits;
  }

  sums(): ValueSums {
    return this.#summer.sums();
  }
}
