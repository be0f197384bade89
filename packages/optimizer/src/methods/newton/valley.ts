import { sum } from "@monro/statistics";
import { filled, scaled, times, type Vector } from "../../geometry/vectors.ts";
import { LONGEST_SECANT } from "./local/curvature.ts";
import type { Solved } from "./local/solve-stages.ts";
import type { Ground } from "./phase.ts";

/** From this relative error of the curvature, it widens an interval by a tenth. */
const DOUBTFUL = 0.2;
/** Along a valley the curvature is at most this share of what the coordinates' own would make it. */
const SHALLOW = 1 / 2;

/**
 * Half of a secant along the valley in which the answer is least sure, if there is one. Secants in a box of the widths
 * mostly climb its sides. This one is as long as it takes to rise as much as they do, as in a design that is spherical in
 * the Hessian's own metric (Box and Draper 1987).
 */
export function valleyOf({ model, doubts, finding }: Solved, widths: Vector, { region }: Ground): Vector | undefined {
  const doubt = Math.max(...doubts);
  if (doubt < DOUBTFUL || region.sums.length > 0 || finding.multipliers.some(Boolean)) return undefined;
  const { inverse, along, diagonal } = model.curvature;
  const way = inverse(filled(widths.length, 0).with(doubts.indexOf(doubt), 1));
  const riseApart = (move: Vector) => sum(times(times(move, move), diagonal));
  if (!(along(way) < SHALLOW * riseApart(way))) return undefined;
  const longest = LONGEST_SECANT / Math.max(...way.map((length, i) => Math.abs(length) / widths[i]!));
  return scaled(way, Math.min(longest, Math.sqrt(riseApart(widths) / along(way))));
}
