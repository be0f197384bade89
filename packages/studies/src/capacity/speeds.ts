import type { Estimate } from "@monro/statistics";
import { searchRoot } from "../from-data/find-root.ts";
import { between, type Demand, excessAtEnd } from "./periods.ts";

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

/** The speeds that the log's periods cannot rule out: those at which the mean demand is not clearly off its mark. */
export function speedInterval(best: number, demandAt: (speed: number) => Demand): Estimate {
  const [low, high] = [-1, 1].map((end) =>
    leastSpeedWhere((speed) => excessAtEnd(demandAt(speed), end), best, 1e-3, 4),
  );
  return between(best, low!, high!);
}

/** Speeds for a plot, from two thirds of `speed` to twice it, with `speed` among them. */
export function speedsAround(speed: number): number[] {
  return Array.from({ length: POINTS_PLOTTED + 1 }, (_, point) => speed * 2 ** ((point - 6) / 10));
}
