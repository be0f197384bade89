import { isNonNegative } from "../events/guards.ts";
import { checkAmount, refuseValue } from "./misuse.ts";

export function checkRate(name: string, rate: number): void {
  checkAmount("sim.arrivals", name, rate);
  if (rate === Infinity) refuseValue("sim.arrivals", name, "finite", rate);
}

/**
 * Poisson arrivals whose rate changes by the period. It inverts the cumulative rate, where thinning would reject draws,
 * so that each arrival keeps its uniform and moves smoothly with the rates.
 */
export class RateSchedule {
  private readonly rates: ArrayLike<number>;
  private readonly period: number;
  /** The arrivals expected in one round of all the rates. */
  private readonly perCycle: number;
  /** The number of the period, from time 0, in which the latest arrival fell. */
  private index: number;

  constructor(rates: ArrayLike<number>, period: number, now: number) {
    if (rates === undefined || !(rates.length > 0)) refuseValue("sim.arrivals", "rates", "a list of numbers", rates);
    if (!Number.isFinite(period) || isNonNegative(-Math.min(period, Number.MIN_VALUE)))
      refuseValue("sim.arrivals", "period", "a finite number above 0", period);
    let total = 0;
    for (let i = 0; i < rates.length; i++) {
      checkRate("each of rates", rates[i]!);
      total += rates[i]!;
    }
    this.rates = rates;
    this.period = period;
    this.perCycle = total * period;
    this.index = now === 0 ? 0 : Math.floor(now / period);
  }

  /** The time from `now`, the latest arrival, until the cumulative rate has grown by `hazard`. */
  gap(now: number, hazard: number): number {
    const { rates, period } = this;
    let from = now;
    let left = hazard;
    for (let crossed = 1; ; crossed++) {
      const rate = rates[this.index % rates.length]!;
      const end = (this.index + 1) * period;
      const expected = rate * (end - from);
      if (left < expected) return Math.max(0, from - now + left / rate);
      left -= expected;
      this.index++;
      if (crossed === rates.length) {
        // Rates so low that whole cycles pass are not walked through one period at a time.
        const cycles = Math.floor(left / this.perCycle);
        if (!Number.isSafeInteger(this.index + cycles * rates.length)) return Infinity;
        left -= cycles * this.perCycle;
        this.index += cycles * rates.length;
      }
      from = this.index * period;
    }
  }
}
