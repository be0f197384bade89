import type { Estimate } from "@monro/statistics";
import { searchRoot } from "../find-root.ts";
import { between, spreadOf } from "./periods.ts";

const POINTS_PLOTTED = 16;

/** The least speed at which a falling `excess` is 0 or less, to a relative `tolerance`; 0 or Infinity if there is none. */
export function leastSpeedWhere(
  excess: (speed: number) => number,
  guess: number,
  tolerance: number,
  reach = 64,
): number {
  return Math.exp(
    searchRoot((logSpeed) => excess(Math.exp(logSpeed)), Math.log(guess), { step: 1 / 8, reach, tolerance }),
  );
}

/**
 * The speeds that the log's periods cannot rule out. `shortfalls` gives a number for each period, whose mean falls through
 * 0 at the best speed; a speed is ruled out where that mean is clearly not 0.
 */
export function speedInterval(best: number, shortfalls: (speed: number) => number[]): Estimate {
  const [low, high] = [-1, 1].map((side) => {
    const edge = (speed: number): number => {
      const { mean, halfWidth } = spreadOf(shortfalls(speed));
      return mean + side * halfWidth;
    };
    return leastSpeedWhere(edge, best, 1e-3, 4);
  });
  return between(best, low!, high!);
}

/** Speeds for a plot, from two thirds of `speed` to twice it, with `speed` among them. */
export function speedsAround(speed: number): number[] {
  return Array.from({ length: POINTS_PLOTTED + 1 }, (_, point) => speed * 2 ** ((point - 6) / 10));
}
