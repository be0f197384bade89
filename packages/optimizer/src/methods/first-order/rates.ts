import type { Task } from "../../driver/task.ts";

/** The rates of a stage's two descents, as shares of each coordinate's scale. */
export interface Rates {
  /** The one that has done best, and the factor by which its rival differs. */
  readonly rate: number;
  readonly rival: number;
  /** The latest stages in a row that ended clearly worse than they began. */
  readonly setbacks: number;
}

/**
 * On the problems of the benchmark `policies`, the race settles within a factor of 3 of these for slopes along the path,
 * and at up to 10 times these for scores. It starts low there, as a choice that has become sure is slow to unlearn.
 */
const FIRST_RATE = { pathwise: 0.01, scored: 0.1 };
/** The factor between rates. Adam's result changes little within it. */
const RATIO = 3;
/** A longer step would make a random choice sure at one stroke. */
const MOST_RATE = 1;
/** Where rates 81 times apart all fail, their length is not the cause, and larger batches are tried. */
const MOST_SETBACKS = 3;

export function firstRates({ policy = "pathwise" }: Task): Rates {
  return { rate: FIRST_RATE[policy], rival: RATIO, setbacks: 0 };
}

/** A rival that won becomes the rate, and the next lies further that way. One that did not gives way to the other side. */
export function afterRace({ rate, rival }: Rates, hasRivalWon: boolean, { policy }: Task): Rates {
  const next = hasRivalWon ? { rate: rate * rival, rival } : { rate, rival: 1 / rival };
  return {
    ...next,
    rival: policy === "scored" && next.rate * next.rival > MOST_RATE ? 1 / RATIO : next.rival,
    setbacks: 0,
  };
}

/** Both rates go below those that failed. A stage is repeated at its size for as long as `setbacks` is above 0. */
export function afterSetback({ rate, rival, setbacks }: Rates): Rates {
  const isLast = setbacks + 1 === MOST_SETBACKS;
  const slower = Math.min(rate, rate * rival);
  return { rate: isLast ? slower * RATIO ** 3 : slower / RATIO, rival: 1 / RATIO, setbacks: isLast ? 0 : setbacks + 1 };
}
