import { average, sum, varianceOf } from "@monro/statistics";
import { isOnBound } from "../../driver/finding.ts";
import { lagrangianSlopes } from "../../driver/slopes.ts";
import { centred, type Region } from "../../geometry/region.ts";
import { filled, median, type Vector } from "../../geometry/vectors.ts";
import type { Stage } from "./local/stage.ts";
import type { Refine } from "./refine.ts";

/** The ways in which the slopes of the last stages contradict a parabola. */
export interface Misfit {
  /**
   * They never fall to the noise, and keep changing sign, as they do at a kink. On the way to a smooth optimum they stay
   * large too, but with one sign.
   */
  readonly swings: boolean;
  /**
   * The coordinates whose slope keeps its sign and size, though each step was to bring it to 0. Secants that reach across
   * a kink overstate the curvature before it, so the steps fall short, and the interval is too narrow.
   */
  readonly creeping: readonly number[];
}

export const NO_MISFIT: Misfit = { swings: false, creeping: [] };

/** Each round asks several times, and a state never changes. */
const known = new WeakMap<Refine, Misfit>();

/** Near a smooth optimum a stage's slope is about one standard error from 0. So many are no chance. */
const BEYOND_NOISE = 6;
/** Without noise, a slope counts only above this share of its change over a secant. Near a smooth optimum it falls far below. */
const BEYOND_ROUNDING = 0.02;
/** So many of the last stages are looked at. Newton's method needs fewer to reach a smooth optimum that it has passed. */
const RECENT = 6;
/**
 * Stouffer's (1949) sum of their scores must pass the first number, to which a stage adds at most the second. The scores
 * at a smooth optimum have a variance of about 1.3, and so pass it once in 10,000 times.
 */
const [LASTING, MOST_SCORE] = [4.5, 3];

/** One stage's slope in one coordinate, and by how many standard errors it exceeds what bias and rounding explain. */
interface Pull {
  readonly slope: number;
  readonly score: number;
}

function pullsAt({ estimate, quantities, secants, point }: Stage, { finding }: Refine, region: Region): Pull[] {
  const shape = { quantities, dimension: point.length };
  const pull = (numbers: Vector) =>
    centred(region, lagrangianSlopes(numbers, shape, finding.multipliers), filled(point.length, 1));
  const [slopes, bias] = [pull(estimate.value), lagrangianSlopes(estimate.bias, shape, finding.multipliers)];
  const noise = { ...estimate, errors: estimate.errors.map(pull) };
  const changes = secants.map(({ change }) => pull(change));
  return slopes.map((slope, i) => {
    const rounding = changes.length > 0 ? BEYOND_ROUNDING * median(changes.map((change) => Math.abs(change[i]!))) : 0;
    const excess = Math.abs(slope) - bias[i]! - rounding;
    const counts = estimate.freedom > 0 && !isOnBound(finding.standings[i]!) && excess > 0;
    return { slope, score: counts ? excess / Math.sqrt(varianceOf(noise, i)) : 0 };
  });
}

function swings(pulls: readonly Pull[]): boolean {
  const signs = pulls.filter(({ score }) => score > BEYOND_NOISE).map(({ slope }) => Math.sign(slope));
  return signs.length >= RECENT - 1 && Math.abs(average(signs)) < 1;
}

function creeps(pulls: readonly Pull[]): boolean {
  const slopes = pulls.map(({ slope }) => slope);
  const kept = sum(slopes.slice(RECENT / 2)) / sum(slopes.slice(0, RECENT / 2));
  const total = sum(pulls.map(({ slope, score }) => Math.sign(slope) * Math.min(score, MOST_SCORE)));
  return pulls.length === RECENT && kept > 1 / 2 && Math.abs(total) > LASTING * Math.sqrt(RECENT);
}

export function misfitOf(state: Refine, region: Region): Misfit {
  // A constraint's multiplier is itself estimated, so the balance of slopes against it is never exact.
  if (state.finding.multipliers.some(Boolean)) return NO_MISFIT;
  if (!known.has(state)) {
    const stages = state.stages.slice(-RECENT).map((stage) => pullsAt(stage, state, region));
    const pulls = state.point.map((_, i) => stages.map((stage) => stage[i]!));
    known.set(state, { swings: pulls.some(swings), creeping: [...pulls.keys()].filter((i) => creeps(pulls[i]!)) });
  }
  return known.get(state)!;
}
