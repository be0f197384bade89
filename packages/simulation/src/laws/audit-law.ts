import { showValue } from "../show-value.ts";
import type { UserLaw } from "./define-law.ts";

/** The uniforms at which a law is looked at: evenly spaced in log-odds, from 0.0003 to 0.9997. */
const GRID = Array.from({ length: 33 }, (_, i) => 1 / (1 + Math.exp(8 - i / 2)));
/** Leaves room for the usual approximations of special functions. A wrong formula is off by far more. */
const CDF_TOLERANCE = 1e-4;
/** A rise of less than this share of the law's size is put down to rounding. */
const ROUNDING = 1e-9;

/**
 * Says what is wrong with a user's law at these arguments. The compilers do not look inside a law, so a jump or an atom
 * there would bias a gradient with no warning.
 */
export function auditLaw(law: UserLaw, args: readonly number[]): string | undefined {
  const quantile = (u: number): number => law.quantile(u, ...args);
  const values = GRID.map(quantile);
  const broken = values.findIndex((value) => !Number.isFinite(value));
  if (broken >= 0) return `quantile(${shown(GRID[broken]!)}) is ${showValue(values[broken])}`;
  for (let i = 1; i < GRID.length; i++) {
    const noise = ROUNDING * (Math.abs(values[i]!) + Math.abs(values[18]! - values[14]!));
    if (values[i]! < values[i - 1]! - noise) return `quantile must rise with u, but it falls near ${shown(GRID[i]!)}`;
    const jump = findJump(quantile, GRID[i - 1]!, GRID[i]!, noise);
    if (jump === undefined) continue;
    return `quantile must be continuous (round a draw, or choose between laws, in the model), but it jumps at ${shown(jump)}`;
  }
  if (law.cdf === undefined || values[0] === values.at(-1)) return undefined;
  for (const [i, u] of GRID.entries()) {
    const chance = law.cdf(values[i]!, ...args);
    if (Math.abs(chance - u) <= CDF_TOLERANCE) continue;
    const seen = `quantile(${shown(u)}) is ${shown(values[i]!)} and the cdf there is ${shown(chance)}`;
    return `cdf must undo quantile, but ${seen}`;
  }
  return undefined;
}

/** Follows the half that rises more. The rise of a continuous function dies out, and that of a jump stays. */
function findJump(quantile: (u: number) => number, from: number, to: number, noise: number): number | undefined {
  let [low, high, below, above] = [from, to, quantile(from), quantile(to)];
  let earlier = 0;
  for (let halvings = 0; halvings < 36 && above - below > noise; halvings++) {
    if (halvings === 28) earlier = above - below;
    const middle = (low + high) / 2;
    const value = quantile(middle);
    if (value - below > above - value) [high, above] = [middle, value];
    else [low, below] = [middle, value];
  }
  return above - below > Math.max(noise, earlier / 2) ? low : undefined;
}

const shown = (value: unknown): string => showValue(typeof value === "number" ? Number(value.toPrecision(4)) : value);
