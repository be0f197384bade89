import { type Figure, figureOf } from "../../driver/figure.ts";
import { noisyConstraints, type Reply, regionOf, type Setting, type Task } from "../../driver/task.ts";
import type { Region } from "../../geometry/region.ts";
import { filled, type Vector } from "../../geometry/vectors.ts";
import { type Descent, openDescent } from "./descent.ts";
import { scalesOf, shaken } from "./scales.ts";
import { type Schedule, scheduleOf } from "./schedule.ts";
import { compare, type Gap, gapOf, hasFailed, isFeasible, stderrOf } from "./verdict.ts";

/** What the stages so far have found. */
export interface Progress {
  /** The incumbent: the best point that paired runs have confirmed. */
  readonly point: Vector;
  /** The rest of theta. */
  readonly held: Vector;
  readonly scale: Vector;
  readonly stages: number;
  /** The objective and the other quantities at the incumbent, and the work that they rest on. */
  readonly quantities: readonly Figure[] | null;
  readonly checkWork: number;
  /** The rate that has done best, and the factor by which its next rival differs. */
  readonly rate: number;
  readonly rival: number;
  /** For each constraint on a mean. */
  readonly multipliers: Vector;
  readonly margins: Vector;
  /** The fall of the objective since the start. */
  readonly gained: number;
  /** The latest stages in a row that gained nothing to speak of, and those that saw no slope at all. */
  readonly quietStages: number;
  readonly flatStages: number;
  /** The latest failure of the model at a point that was tried. */
  readonly failure: string | null;
}

/** A search between two checks: descents from the incumbent at two rates, side by side on common numbers. */
export interface FirstOrder {
  readonly progress: Progress;
  readonly schedule: Schedule;
  readonly descents: readonly Descent[];
  /** The steps that each has taken. */
  readonly done: number;
}

const FIRST_RATE = { pathwise: 0.01, scored: 0.1 };
/** The factor between rates. Adam's result changes little within it. */
const RATIO = 3;
/** No step is longer than a coordinate's scale. */
const MOST_RATE = 1;
/** The first descents begin up to this share of a scale from the start, so that equal weights can come apart. */
const SHAKE = 0.03;
/** A stage is quiet if it gains less than this share of the precision, which leaves about as much again to gain. */
const QUIET = 1 / 5;
/** Nor may it add this share to all that was gained: a large fixed cost must not hide real progress. */
const STILL_GAINING = 1 / 50;
/** The standard errors by which a constraint is kept inside its limit: one check's error, and the descent's own. */
const MARGIN = 2;

export function regionFor(task: Task, { held, scale }: Progress): Region {
  return { ...regionOf(task, held), scale };
}

export function firstProgress(theta: Vector, task: Task): Progress {
  const none = filled(noisyConstraints(task).length, 0);
  return {
    point: theta.slice(0, task.dimension),
    held: theta.slice(task.dimension),
    scale: scalesOf(task),
    stages: 0,
    quantities: null,
    checkWork: 0,
    rate: FIRST_RATE[task.policy ?? "pathwise"],
    rival: RATIO,
    multipliers: none,
    margins: none,
    gained: 0,
    quietStages: 0,
    flatStages: 0,
    failure: null,
  };
}

/** Where no slope was seen, the descents begin ever further from the incumbent, each in a direction of its own. */
export function openStage(progress: Progress, setting: Setting): FirstOrder {
  const { point, stages, flatStages, rate, rival, multipliers } = progress;
  const shake = stages === 0 || flatStages > 0 ? SHAKE * RATIO ** flatStages : 0;
  const startOf = (track: number): Vector =>
    shake > 0
      ? shaken(point, regionFor(setting.task, progress), shake, flatStages > 0 ? 2 * flatStages + track : 0)
      : point;
  return {
    progress,
    schedule: scheduleOf(stages, setting),
    descents: [rate, rate * rival].map((own, track) => openDescent(startOf(track), own, multipliers)),
    done: 0,
  };
}

/** What a check of one point says of it. */
export function measured(
  { estimate, work }: Reply,
  task: Task,
): Pick<Progress, "quantities" | "checkWork" | "margins"> {
  return {
    quantities: estimate.value.map((_, q) => figureOf(estimate, q, null)),
    checkWork: work,
    margins: noisyConstraints(task).map((j) => MARGIN * stderrOf(estimate, 1 + j)),
  };
}

function isQuiet({ value, stderr }: Gap, objective: number, gained: number, { precision = 0 }: Task): boolean {
  // An objective that tends to 0 is measured against what has been gained.
  const tolerance = QUIET * precision * Math.max(Math.abs(objective), gained / 100);
  return -value <= tolerance && stderr <= tolerance && -value - 2 * stderr <= STILL_GAINING * gained;
}

/** Judges the ends of the descents against the incumbent, whose reply comes first, and adapts the rate. */
export function afterCheck({ progress, descents }: FirstOrder, [own, ...ends]: readonly Reply[], task: Task): Progress {
  const order = (reply: Reply, other: Reply): number => compare(reply, other, task, progress.multipliers);
  const lead = order(ends[1]!, ends[0]!);
  const track = lead < 0 ? 1 : 0;
  const [descent, end] = [descents[track]!, ends[track]!];
  const standing = order(end, own!);
  // A descent has seen far more than the check, so it has the benefit of the doubt, unless it never found a slope.
  const isAdopted = descent.hasMoved ? standing < 1 : standing < -2;
  const kept = isAdopted ? end : own!;
  const isFlat = !descents.some(({ hasMoved }) => hasMoved);
  const isSetback = standing > 2 && !isFlat;
  const rate = isSetback ? Math.min(...descents.map((each) => each.rate)) / RATIO : descents[lead < -1 ? 1 : 0]!.rate;
  const rival = isSetback ? 1 / RATIO : lead < -1 ? progress.rival : 1 / progress.rival;
  const failure = [...descents, ...ends].find((each) => each.failure)?.failure ?? progress.failure;
  if (hasFailed(kept)) return { ...progress, stages: progress.stages + 1, rate, rival, failure };

  const gap = hasFailed(own!) || hasFailed(end) ? { value: 0, stderr: Infinity } : gapOf(end, own!, task);
  const gained = progress.gained - (isAdopted ? gap.value : 0);
  const wasQuiet =
    isQuiet(gap, kept.estimate.value[0]!, Math.max(0, gained), task) && isFeasible(own!, task) && isFeasible(end, task);
  return {
    ...progress,
    point: isAdopted ? descent.point : progress.point,
    stages: progress.stages + (isFlat ? 0 : 1),
    ...measured(kept, task),
    rate,
    rival: rate * rival > MOST_RATE ? 1 / RATIO : rival,
    multipliers: hasFailed(end) ? progress.multipliers : descent.prices.map(({ multiplier }) => multiplier),
    gained,
    quietStages: wasQuiet && !isFlat ? progress.quietStages + 1 : 0,
    flatStages: isFlat ? progress.flatStages + 1 : 0,
    failure,
  };
}
