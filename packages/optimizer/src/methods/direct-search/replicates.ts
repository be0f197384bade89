import { range, studentBound } from "@monro/statistics";
import { evenPoint } from "../../geometry/even-points.ts";
import { combination, filled, type Vector } from "../../geometry/vectors.ts";
import { meanOf } from "./paired-batches.ts";
import type { Pin } from "./pins.ts";
import { type Procedure, together } from "./procedure.ts";
import { byMerit, outcomesAt, placed, type SamplePath, sizeAt, trialsAt } from "./sample-path.ts";
import { simplexSearch } from "./simplex.ts";

/**
 * So many independent estimates miss the truth all on one side once in 32 times, so their range is an interval that needs
 * no model of their law: HulC (Kuchibhotla, Balakrishnan and Wasserman 2024).
 */
export const REPLICATES = 6;
/** The range is extended by this share at each end, since an optimum of a sample is a little biased. */
const EXTENSION = 1 / 4;

/** The points that one search runs, at most. */
export function replicatePoints(dimension: number): number {
  return 25 * dimension + 5 * dimension ** 2;
}

/** For each constraint on a mean, the margin that lets the mean of the minima meet it 19 times in 20. */
function* marginsAt(path: SamplePath, point: Vector): Procedure<Vector | undefined> {
  const runs = range(0, REPLICATES).map((k) => outcomesAt({ ...path, sample: path.sample + k }, [point]));
  const outcomes = (yield* together(runs)).flat();
  if (outcomes.includes(null)) return undefined;
  const safe = studentBound(1 / 20, REPLICATES - 1);
  return outcomes[0]!.map((_, q) => (q > 0 ? safe * meanOf(outcomes.map((outcome) => outcome![q]!)).stderr : 0));
}

/**
 * For a kink that is curved, or whose place is itself estimated. It minimises several independent sample paths, and the
 * spread of their minima is the error. They start further apart than they last ended, so a search that stalls widens it.
 */
export function* replicated(plain: SamplePath, point: Vector, pins: readonly Pin[]): Procedure<Pin[]> {
  const path = { ...plain, offsets: yield* marginsAt(plain, point) };
  const steps = filled(point.length, 0);
  for (const {
    coordinate,
    reach: [below, above],
  } of pins) {
    const size = sizeAt(path.region, point, coordinate);
    steps[coordinate] = below === null || above === null ? size / 8 : Math.max(below + above, 1e-7 * size);
  }
  const kept = [...steps.keys()].filter((i) => steps[i] === 0);
  const searches = range(0, REPLICATES).map((k) => {
    const offsets = evenPoint(1 + (k >> 1), point.length).map((share) => (k % 2 ? 1 : -1) * (2 * share - 1));
    const start =
      placed(
        path.region,
        point.map((value, i) => value + offsets[i]! * steps[i]!),
        kept,
      ) ?? point;
    return simplexSearch({ ...path, sample: path.sample + k }, start, steps, replicatePoints(pins.length));
  });
  const minima = (yield* together(searches)).map((trial) => trial.point);
  const middle = combination(minima, filled(REPLICATES, 1 / REPLICATES)).map((x, i) => (steps[i] ? x : point[i]!));
  const mean = placed(path.region, middle, kept) ?? minima[0]!;
  // The mean of points in different hollows may lie on the hill between them.
  const ranked = (yield* trialsAt({ ...path, sample: path.sample + REPLICATES }, [mean, ...minima])).sort(byMerit);
  const best = ranked.slice(0, REPLICATES - 1).some((trial) => trial.point === mean) ? mean : ranked[0]!.point;
  return pins.map((pin) => {
    const values = minima.map((minimum) => minimum[pin.coordinate]!);
    const [low, high, offset] = [Math.min(...values), Math.max(...values), best[pin.coordinate]!];
    const margin = EXTENSION * (high - low);
    return { ...pin, offset, reach: [Math.max(0, offset - low) + margin, Math.max(0, high - offset) + margin] };
  });
}
