import { average, varianceOf } from "@monro/statistics";
import { isOnBound } from "../../driver/finding.ts";
import { lagrangianSlopes } from "../../driver/slopes.ts";
import { centred, type Region } from "../../geometry/region.ts";
import { filled, median, type Vector } from "../../geometry/vectors.ts";
import type { Stage } from "./local/stage.ts";
import type { Refine } from "./refine.ts";

/** Each round asks several times, and a state never changes. */
const known = new WeakMap<Refine, boolean>();

/** Near a smooth optimum a stage's slope is about one standard error from 0. So many are no chance. */
const BEYOND_NOISE = 6;
/** Without noise, a slope counts only above this share of its change over a secant. Near a smooth optimum it falls far below. */
const BEYOND_ROUNDING = 0.02;
/** So many of the last stages are looked at. Newton's method needs fewer to reach a smooth optimum that it has passed. */
const RECENT = 6;

/** The sign of each slope that is far from 0 at a stage, and otherwise 0. */
function signsAt({ estimate, quantities, secants, point }: Stage, { finding }: Refine, region: Region): Vector {
  const shape = { quantities, dimension: point.length };
  const pull = (numbers: Vector) =>
    centred(region, lagrangianSlopes(numbers, shape, finding.multipliers), filled(point.length, 1));
  const [slopes, bias] = [pull(estimate.value), lagrangianSlopes(estimate.bias, shape, finding.multipliers)];
  const noise = { ...estimate, errors: estimate.errors.map(pull) };
  const changes = secants.map(({ change }) => pull(change));
  return slopes.map((slope, i) => {
    const rounding = changes.length > 0 ? BEYOND_ROUNDING * median(changes.map((change) => Math.abs(change[i]!))) : 0;
    const limit = BEYOND_NOISE * Math.sqrt(varianceOf(noise, i)) + bias[i]! + rounding;
    return estimate.freedom > 0 && !isOnBound(finding.standings[i]!) && Math.abs(slope) > limit ? Math.sign(slope) : 0;
  });
}

/**
 * Whether the slopes behave as they do at a kink: they never fall to the noise, and keep changing sign. On the way to a
 * smooth optimum they stay large too, but with one sign.
 */
export function showsKink(state: Refine, region: Region): boolean {
  // A constraint's multiplier is itself estimated, so the balance of slopes against it is never exact.
  if (state.finding.multipliers.some(Boolean)) return false;
  if (!known.has(state)) {
    const signs = state.stages.slice(-RECENT).map((stage) => signsAt(stage, state, region));
    const swings = (i: number) => {
      const own = signs.map((stage) => stage[i]!).filter(Boolean);
      return own.length >= RECENT - 1 && Math.abs(average(own)) < 1;
    };
    known.set(state, [...state.point.keys()].some(swings));
  }
  return known.get(state)!;
}
