import { type Probe, select } from "@monro/statistics";
import { betterOf, feasibilityOf, judge, type Showing } from "../../driver/comparison.ts";
import type { Standing } from "../../driver/finding.ts";
import { noisyConstraints, type Reply, type Request, smallWork, type Task } from "../../driver/task.ts";
import { project } from "../../geometry/region.ts";
import type { Vector } from "../../geometry/vectors.ts";
import type { Ground } from "./phase.ts";
import type { Refine } from "./refine.ts";

/** The shares of the way to a bound that are visited, and the multiples of the scale where there is none. */
const TOWARDS_BOUND = [0.25, 0.5, 0.75, 0.9, 0.95, 0.98, 0.995, 0.999];
const OUTWARD = [0.5, 2, 8];
/** Bounds the work of one scouting, which takes up to 16 points for each coordinate. */
const MOST_COORDINATES = 8;
/** A curvature that is still lost in noise after so many stages may be that of a plateau. */
const FLAT_STAGES = 4;
/** The share of the work so far that scouting takes: the first where some slope has never shown at all. */
const [SILENT_SHARE, FLAT_SHARE] = [1 / 4, 1 / 16];

/** The coordinates about which the gradient has told little or nothing, as on a plateau or a staircase. */
export function blindCoordinates({ finding, stages }: Refine, task: Task): number[] {
  const { standings, quantities, multipliers } = finding;
  const isBroken = noisyConstraints(task).some(
    (j) => quantities && quantities[1 + j]!.value > 0 && quantities[1 + j]!.stderr === 0 && !multipliers[j],
  );
  const isBlind = (standing: Standing) =>
    isBroken || standing === "silent" || (standing === "flat" && stages.length >= FLAT_STAGES);
  return standings.flatMap((standing, i) => (isBlind(standing) ? [i] : [])).slice(0, MOST_COORDINATES);
}

function ladder(value: number, end: number, scale: number): number[] {
  // A parameter without a lower bound is still taken to keep its sign, which a model often needs.
  const stop = Number.isFinite(end) || value * end > 0 || value === 0 ? end : 0;
  if (Number.isFinite(stop)) return stop === value ? [] : TOWARDS_BOUND.map((share) => value + share * (stop - value));
  return OUTWARD.map((multiple) => value + Math.sign(end) * multiple * Math.max(scale, Math.abs(value)));
}

/** Values, with common numbers, at the point and along each blind coordinate. */
export function planScout({ point, finding }: Refine, blind: readonly number[], ground: Ground): Request {
  const { region, task, held, spent } = ground;
  const away = blind.flatMap((i) => {
    const { min, max } = task.coordinates[i]!;
    const values = [min, max].flatMap((end) => ladder(point[i]!, end, region.scale[i]!));
    return values.map((value) => project(region, point.with(i, value)) ?? point);
  });
  const share = blind.every((i) => finding.standings[i] === "flat") ? FLAT_SHARE : SILENT_SHARE;
  const work = Math.max(4 * smallWork(ground, "values"), Math.floor((share * spent) / (1 + away.length)));
  return [point, ...away].map((place): Probe => ({ theta: [...place, ...held], work, batch: 0, wants: "values" }));
}

/** The place that was clearly better than the first, if any. */
export function readScout(replies: readonly Reply[], task: Task): Vector | undefined {
  const positions = [0, ...noisyConstraints(task).map((j) => 1 + j)];
  const [here, ...others] = replies.map(
    ({ estimate, settled }): Showing => ({ estimate: select(estimate, positions), settled }),
  );
  const judged = others.map((showing, k) => ({ theta: replies[1 + k]!.theta, verdict: judge(showing, here!, 2) }));
  // A point on its constraint is always in doubt, and that is no reason to leave it for a dearer one.
  const isBroken = feasibilityOf(here!) === "broken";
  const wanted = judged.filter((_, k) => isBroken || others[k]!.estimate.value[0]! < here!.estimate.value[0]!);
  return betterOf(wanted)[0]?.theta.slice(0, task.dimension);
}
