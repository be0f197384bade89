import { regionOf, type Setting, type Task } from "../../driver/task.ts";
import { project, type Region } from "../../geometry/region.ts";
import { combination, type Vector } from "../../geometry/vectors.ts";
import { type Descent, openDescent } from "./descent.ts";
import type { Progress } from "./progress.ts";
import { firstRates } from "./rates.ts";
import { shaken } from "./scales.ts";
import { type Schedule, scheduleOf } from "./schedule.ts";
import { isWeight } from "./sharpen.ts";

/** A search between two checks: two descents, side by side on common numbers. */
export interface Stage {
  readonly progress: Progress;
  readonly schedule: Schedule;
  readonly descents: readonly Descent[];
  /** The steps that each has taken. */
  readonly done: number;
  /** Whether the last stage's survey found that single parameters can be pinned down. */
  readonly isPinnedDown: boolean;
}

/** The first descents begin up to this share of a scale from the start, so that equal weights can come apart. It is less once the rate has been cut. */
const SHAKE = 0.03;
/** After each stage without a slope, they begin so many times as far away. */
const WIDENING = 3;
/**
 * After so many races a random policy's rate is known, and every rival starts again. Noise can lead any one descent to a
 * poor policy that is sure of itself, so a search should not end on the word of a single restart.
 */
const RACES = 4;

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

/** Where a descent begins, and its rate. */
type Entrant = [point: Vector, rate: number];

/** Halfway from the incumbent to the start (as in Ash and Adams 2020). A coordinate with no slope is up to a scale away. */
function halfwayBack({ base: point, start, silent, checks }: Progress, region: Region): Vector {
  const [halfway, afar] = [combination([point, start], [1 / 2, 1 / 2]), shaken(point, region, 1, 2 * checks)];
  for (const i of silent) halfway[i] = afar[i]!;
  return project(region, halfway) ?? point;
}

/** The start with its weights shrunk to at most 1, so that a random policy's choices are in doubt even if they began sure. */
function inDoubt({ start, checks }: Progress, region: Region, task: Task): Entrant {
  const largest = start.reduce((most, value, i) => Math.max(most, isWeight(region, i) ? Math.abs(value) : 0), 1);
  const shrunk = start.map((value, i) => (isWeight(region, i) ? value / largest : value));
  return [shaken(shrunk, region, SHAKE / largest, 2 * checks, start), firstRates(task).rate];
}

/**
 * Mostly the descents race two rates from the incumbent. After a quiet stage the rival
 * starts again instead, from where units that had died have a slope, and choices that were made sure on far fewer runs
 * are tried anew.
 */
function entrantsOf(progress: Progress, task: Task): Entrant[] {
  const { base: point, stages, flatStages, quietStages, failedStages } = progress;
  const { rate, rival, explorer } = progress.rates;
  const region = regionFor(task, progress);
  if (flatStages > 0)
    return [0, 1].map((track) => [
      shaken(point, region, SHAKE * WIDENING ** flatStages, 2 * progress.checks + track),
      rate,
    ]);
  const from = stages === 0 ? shaken(point, region, Math.min(SHAKE, WIDENING * rate), 0) : point;
  const own: Entrant = [from, rate];
  if (explorer) return [own, [explorer.point, explorer.rate]];
  const isScored = task.policy === "scored";
  const isRestart = quietStages % 2 === 1 || (failedStages > 0 && stages > 0) || (isScored && stages >= RACES);
  if (!isRestart) return [own, [from, rate * rival]];
  return [own, isScored ? inDoubt(progress, region, task) : [halfwayBack(progress, region), rate]];
}

export function openStage(progress: Progress, setting: Setting, isPinnedDown = false): Stage {
  return {
    progress,
    isPinnedDown,
    schedule: scheduleOf(progress.stages, setting),
    descents: entrantsOf(progress, setting.task).map(([point, rate]) => openDescent(point, rate, progress)),
    done: 0,
  };
}
