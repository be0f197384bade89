import { along, combination, filled, minus, type Vector } from "../../geometry/vectors.ts";
import type { Procedure } from "./procedure.ts";
import { byMerit, outcomesAt, placed, type SamplePath, type Trial } from "./sample-path.ts";

/** The search ends when the simplex has shrunk to this share of its first size in every coordinate. */
const SHRUNK = 1 / 100;

/**
 * The simplex search of Nelder and Mead (1965), with their coefficients. Unlike a search along the axes, it follows a
 * ridge. `steps` gives the first simplex, and holds each coordinate whose step is 0.
 */
export function* simplexSearch(path: SamplePath, start: Vector, steps: Vector, points: number): Procedure<Trial> {
  const moving = [...steps.keys()].filter((i) => steps[i] !== 0);
  const kept = [...steps.keys()].filter((i) => steps[i] === 0);
  let left = points;
  function* trials(targets: readonly Vector[]): Procedure<Trial[]> {
    left -= targets.length;
    const inside = targets.map((target) =>
      placed(
        path.region,
        target.map((x, i) => (steps[i] ? x : start[i]!)),
        kept,
      ),
    );
    return (yield* outcomesAt(path, inside)).map((outcome, k) => ({ point: inside[k] ?? start, outcome }));
  }
  const inward = (i: number) => (start[i]! + steps[i]! > path.region.upper[i]! ? -steps[i]! : steps[i]!);
  let simplex = yield* trials([start, ...moving.map((i) => start.with(i, start[i]! + inward(i)))]);
  for (;;) {
    const [best, ...others] = simplex.sort(byMerit) as [Trial, ...Trial[]];
    const isNear = ({ point }: Trial) =>
      moving.every((i) => Math.abs(point[i]! - best.point[i]!) < SHRUNK * Math.abs(steps[i]!));
    if (left <= 0 || others.every(isNear)) return best;

    const [worst, rest] = [simplex.at(-1)!, simplex.slice(0, -1)];
    const centre = combination(
      rest.map(({ point }) => point),
      filled(rest.length, 1 / rest.length),
    );
    const beyond = function* (factor: number): Procedure<Trial> {
      return (yield* trials([along(centre, minus(centre, worst.point), factor)]))[0]!;
    };
    const reflected = yield* beyond(1);
    if (byMerit(reflected, best) < 0) simplex = [...rest, [reflected, yield* beyond(2)].sort(byMerit)[0]!];
    else if (byMerit(reflected, rest.at(-1)!) < 0) simplex = [...rest, reflected];
    else {
      const isOutside = byMerit(reflected, worst) < 0;
      const contracted = yield* beyond(isOutside ? 1 / 2 : -1 / 2);
      const halfway = others.map(({ point }) => combination([best.point, point], [1 / 2, 1 / 2]));
      simplex =
        byMerit(contracted, isOutside ? reflected : worst) < 0
          ? [...rest, contracted]
          : [best, ...(yield* trials(halfway))];
    }
  }
}
