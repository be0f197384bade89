import { type GainRule, requirePositive } from "./gain-rule.ts";
import { harmonic, power } from "./power.ts";

/** A gain and a difference step that shrink together. */
export interface DifferenceSchedule {
  /** For `robbinsMonro`. */
  readonly gain: GainRule<null>;
  /** For the estimator: the half-width of its nth difference. */
  readonly step: (n: number) => number;
}

/** The sizes that a schedule starts from. */
export interface ScheduleOptions {
  /** The gain's scale. */
  readonly scale: number;
  /** The half-width of the first difference. */
  readonly step: number;
}

/**
 * The schedule of Kiefer and Wolfowitz (1952), for central differences: gain `scale / n` and step `step / n ** (1/6)`,
 * which balances bias against the noise of independent runs.
 */
export function kieferWolfowitz({ scale, step }: ScheduleOptions): DifferenceSchedule {
  requirePositive("kieferWolfowitz", "step", step);
  return { gain: harmonic(scale), step: (n) => step / n ** (1 / 6) };
}

/**
 * Spall's (1998) schedule for SPSA: gain `scale / (n + offset) ** 0.602` and step `step / n ** 0.101`, nearly the slowest
 * decay that converges. He advises a tenth of the planned iterations as the offset, whose default is 0.
 */
export function spsaSchedule(options: ScheduleOptions & { readonly offset?: number }): DifferenceSchedule {
  const { scale, step, offset = 0 } = options;
  requirePositive("spsaSchedule", "step", step);
  return { gain: power({ scale, exponent: 0.602, offset }), step: (n) => step / n ** 0.101 };
}
