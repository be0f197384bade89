import { DrawMeter } from "@monro/simulation";
import type { Variable } from "../ir/expression.ts";

/** Counts the draws of each call on a machine. Its program does not say when a call starts, but only, at a refill, which it is in. */
export class CallMeter {
  readonly call: Variable;
  #meter = new DrawMeter();
  #latest = -1;

  constructor(call: Variable) {
    this.call = call;
  }

  /** Comes before each routine that draws, since their calls are numbered afresh. */
  restart(meter: DrawMeter): void {
    this.#meter = meter;
    this.#latest = -1;
  }

  add(call: number, draws: number): void {
    if (call !== this.#latest) this.#meter.startCall();
    this.#latest = call;
    this.#meter.add(draws);
  }
}
