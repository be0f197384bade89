import type { Task } from "../../driver/task.ts";
import type { Vector } from "../../geometry/vectors.ts";
import { type Descent, isMoving } from "./descent.ts";

/** The rates of a stage's two descents, as shares of each coordinate's scale. */
export interface Rates {
  /** The one that has done best, and the factor by which its rival differs. */
  readonly rate: number;
  readonly rival: number;
  /** The latest stages in a row that ended clearly worse than they began. */
  readonly setbacks: number;
  /**
   * A descent that ended in a setback, and goes on as the rival for some stages. The way to a good policy may lead
   * through ones that explode in a long run, and short steps from the incumbent would only creep along their edge.
   */
  readonly explorer: { readonly point: Vector; readonly rate: number; readonly stages: number } | null;
}

/**
 * On the problems of the benchmark `policies`, the race settles within a factor of 3 of these for slopes along the path,
 * and at up to 10 times these for scores. It starts low there, as a choice that has become sure is slow to unlearn.
 */
const FIRST_RATE = { pathwise: 0.01, scored: 0.1 };
/** The factor between rates. Adam's result changes little within it. */
const RATIO = 3;
/** A rival must win by so many standard errors, or the rate would wander with the noise of the checks. */
const WINNING = 2;
/**
 * The rates that a random policy races. A longer step would make a choice sure at one stroke. A shorter one wins a noisy
 * race by hardly moving, and then stalls.
 */
const SCORED_RATES = { least: 0.03, most: 1 };
/** Where ever lower rates fail so often, their length is not the cause, and larger batches are tried. */
const MOST_SETBACKS = 3;
/** A descent that trails by fewer standard errors than this is near the incumbent, and has nothing to explore. */
const ASTRAY = 10;
/** The stages that an explorer gets. In each, the race of rates must wait. */
const MOST_EXPLORED = 4;

export function firstRates({ policy = "pathwise" }: Task): Rates {
  return { rate: FIRST_RATE[policy], rival: RATIO, setbacks: 0, explorer: null };
}

function explorerFrom(descent: Descent, stages: number): Rates["explorer"] {
  return isMoving(descent) && stages < MOST_EXPLORED ? { point: descent.point, rate: descent.rate, stages } : null;
}

/**
 * A rival that won becomes the rate, and the next lies further that way. One that did not gives way to the other side.
 * `lead` is by how many standard errors the rival was worse.
 */
export function afterRace(before: Rates, [own, other]: readonly Descent[], lead: number, task: Task): Rates {
  const [hasRivalWon, isRivalAstray] = [lead < -WINNING, lead > ASTRAY];
  const { rate } = hasRivalWon ? other! : own!;
  const rival = hasRivalWon && other!.rate !== own!.rate ? before.rival : 1 / before.rival;
  const isBeyond = rival > 1 ? rate * rival > SCORED_RATES.most : rate * rival < SCORED_RATES.least;
  return {
    rate,
    rival: task.policy === "scored" && isBeyond ? 1 / rival : rival,
    setbacks: 0,
    explorer:
      before.explorer && !hasRivalWon && isRivalAstray ? explorerFrom(other!, before.explorer.stages + 1) : null,
  };
}

/** Within a trust region a loss is mostly the work of noise, which the next stage's larger batches cure. */
export function afterNoisyLoss(descents: readonly Descent[]): Rates {
  return { rate: Math.min(...descents.map(({ rate }) => rate)), rival: 1 / RATIO, setbacks: 0, explorer: null };
}

/** The rate goes below those that failed. A stage is repeated at its size for as long as `setbacks` is above 0. */
export function afterSetback(before: Rates, descents: readonly Descent[], best: Descent, loss: number): Rates {
  const isLast = before.setbacks + 1 === MOST_SETBACKS;
  const astray = loss > ASTRAY ? explorerFrom(best, 0) : null;
  const slower = Math.min(...descents.map(({ rate }) => rate));
  return {
    rate: isLast ? slower * RATIO : slower / RATIO,
    rival: 1 / RATIO,
    setbacks: isLast ? 0 : before.setbacks + 1,
    explorer: before.explorer ? explorerFrom(descents[1]!, before.explorer.stages + 1) : astray,
  };
}
