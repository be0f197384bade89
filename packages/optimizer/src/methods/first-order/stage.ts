import { regionOf, type Setting, type Task } from "../../driver/task.ts";
import { project, type Region } from "../../geometry/region.ts";
import { combination, type Vector } from "../../geometry/vectors.ts";
import { type Descent, openDescent } from "./descent.ts";
import type { Progress } from "./progress.ts";
import { firstRates } from "./rates.ts";
import { shaken } from "./scales.ts";
import { type Schedule, scheduleOf } from "./schedule.ts";

/** A search between two checks: two descents, side by side on common numbers. */
export interface Stage {
  readonly progress: Progress;
  readonly schedule: Schedule;
  readonly descents: readonly Descent[];
  /** The steps that each has taken. */
  readonly done: number;
}

/** The first descents begin up to this share of a scale from the start, so that equal weights can come apart. It is less once the rate has been cut. */
const SHAKE = 0.03;
/** After each stage without a slope, they begin so many times as far away. */
const WIDENING = 3;

export function regionFor(task: Task, { held, scale }: Progress): Region {
  const constraints: readonly { at(theta: Vector): number; slopes?(theta: Vector): Vector | undefined }[] =
    task.exactConstraints;
  const limits = constraints.map(({ at, slopes }) =>
    Object.assign((point: Vector) => at(point.concat(held)), {
      slopes: (point: Vector) => slopes?.(point.concat(held)),
    }),
  );
  return { ...regionOf(task, held), scale, limits };
}

/** A random choice whose weights are within so many scales of the start is still in doubt, and so has a slope. */
const IN_DOUBT = 1;

/**
 * Halfway from the incumbent to the start, or for a random policy as far as leaves its choices in doubt. Each coordinate
 * that has no slope is up to a scale away instead.
 */
function halfwayBack({ point, start, silent, checks }: Progress, region: Region, { policy }: Task): Vector | undefined {
  const furthest = point.reduce((most, value, i) => Math.max(most, Math.abs(value - start[i]!) / region.scale[i]!), 0);
  const share = Math.min(1 / 2, policy === "scored" ? IN_DOUBT / furthest : 1);
  const [halfway, afar] = [combination([point, start], [share, 1 - share]), shaken(point, region, 1, 2 * checks)];
  for (const i of silent) halfway[i] = afar[i]!;
  return project(region, halfway);
}

/**
 * Where each descent begins, and its rate. Mostly they race two rates from the incumbent. After a quiet stage the rival
 * begins halfway back to the start instead (as in Ash and Adams 2020), where choices that had become sure are tried
 * again and units that had died have a slope.
 */
function entrantsOf(progress: Progress, task: Task): [point: Vector, rate: number][] {
  const { point, stages, flatStages, quietStages, failedStages } = progress;
  const { rate, rival, explorer } = progress.rates;
  const region = regionFor(task, progress);
  if (flatStages > 0)
    return [0, 1].map((track) => [
      shaken(point, region, SHAKE * WIDENING ** flatStages, 2 * progress.checks + track),
      rate,
    ]);
  const from = stages === 0 ? shaken(point, region, Math.min(SHAKE, WIDENING * rate), 0) : point;
  if (explorer)
    return [
      [from, rate],
      [explorer.point, explorer.rate],
    ];
  const halfway = (quietStages > 0 || (failedStages > 0 && stages > 0)) && halfwayBack(progress, region, task);
  return [
    [from, rate],
    halfway ? [halfway, task.policy === "scored" ? firstRates(task).rate : rate] : [from, rate * rival],
  ];
}

export function openStage(progress: Progress, setting: Setting): Stage {
  return {
    progress,
    schedule: scheduleOf(progress.stages, setting),
    descents: entrantsOf(progress, setting.task).map(([point, rate]) => openDescent(point, rate, progress.multipliers)),
    done: 0,
  };
}
