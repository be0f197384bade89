import { MonroError } from "@monro/simulation";
import { scaled } from "../geometry/vectors.ts";
import { type GainRule, requirePositive } from "./gain-rule.ts";

/** The gain that a function gives for each n. */
export function scheduled(gainAt: (n: number) => number): GainRule<null> {
  return { init: () => null, update: (_, gradient, { n }) => ({ step: scaled(gradient, gainAt(n)), state: null }) };
}

/**
 * The gain `scale / n` of Robbins and Monro (1951). It is best when `scale` is the inverse of the curvature at the
 * optimum, slow below half of that, and wild at first when far above it.
 */
export function harmonic(scale: number): GainRule<null> {
  requirePositive("harmonic", "the scale", scale);
  return scheduled((n) => scale / n);
}

/** The shape of a power gain. */
export interface PowerOptions {
  /** The gain of the first step, with no offset. */
  readonly scale: number;
  /** Above 0.5 and at most 1. Default: 2/3. */
  readonly exponent?: number;
  /** Added to n, to calm the first steps. Default: 0. */
  readonly offset?: number;
}

/**
 * The gain `scale / (n + offset) ** exponent`. With an exponent below 1, the `average` of the iterates reaches the
 * least possible variance for any scale (Polyak and Juditsky 1992), though late if the scale is far off.
 */
export function power({ scale, exponent = 2 / 3, offset = 0 }: PowerOptions): GainRule<null> {
  requirePositive("power", "scale", scale);
  if (!(exponent > 0.5 && exponent <= 1)) {
    throw new MonroError("input", `power: exponent must be above 0.5 and at most 1 to converge, but is ${exponent}.`);
  }
  if (offset !== 0) requirePositive("power", "offset", offset);
  return scheduled((n) => scale / (n + offset) ** exponent);
}
