import { type Figure, figureOf } from "../../driver/figure.ts";
import { noisyConstraints, type Reply, type Task } from "../../driver/task.ts";
import { filled, type Vector } from "../../geometry/vectors.ts";
import type { Descent } from "./descent.ts";
import { afterRace, afterSetback, firstRates, type Rates } from "./rates.ts";
import { scalesOf } from "./scales.ts";
import { compare, gapOf, hasFailed, isFeasible, stderrOf } from "./verdict.ts";

/** What the stages so far have found. */
export interface Progress {
  /** The incumbent: the best point that paired runs have confirmed. */
  readonly point: Vector;
  readonly start: Vector;
  /** The rest of theta. */
  readonly held: Vector;
  readonly scale: Vector;
  /** How often the stages have doubled. */
  readonly stages: number;
  readonly rates: Rates;
  /** The objective and the other quantities at the incumbent, and the work that they rest on: 0 before the first check. */
  readonly quantities: readonly Figure[] | null;
  readonly checkWork: number;
  /** For each constraint on a mean. */
  readonly multipliers: Vector;
  readonly margins: Vector;
  /** The objective's size when it was first known to a tenth, and its fall since the start. */
  readonly size: number;
  readonly gained: number;
  /** The latest stages in a row that gained nothing to speak of, that saw no slope, and at whose points the model failed. */
  readonly quietStages: number;
  readonly flatStages: number;
  readonly failedStages: number;
  /** The latest failure of the model at a point that was tried. */
  readonly failure: string | null;
}

/** A stage is quiet if it gains less than this share of the precision, which leaves about as much again to gain. */
const QUIET = 1 / 5;
/** Nor may it add this share to all that was gained: a large fixed cost must not hide real progress. */
const STILL_GAINING = 1 / 50;
/** An objective near 0 is measured against this share of its first size, or of its spread from call to call. */
const NEAR_ZERO = 1 / 100;
/** The standard errors by which a constraint is kept inside its limit: one check's error, and the descent's own. */
const MARGIN = 2;
/** The standard errors that make a lead likely, and clear. */
const [LIKELY, CLEAR] = [1, 2];

export function firstProgress(theta: Vector, task: Task): Progress {
  const [point, none] = [theta.slice(0, task.dimension), filled(noisyConstraints(task).length, 0)];
  return {
    ...{ point, start: point, held: theta.slice(task.dimension), scale: scalesOf(task) },
    ...{ stages: 0, rates: firstRates(task), quantities: null, checkWork: 0, multipliers: none, margins: none },
    ...{ size: 0, gained: 0, quietStages: 0, flatStages: 0, failedStages: 0, failure: null },
  };
}

/** Takes in what a check says of the incumbent. */
export function withCheck(progress: Progress, reply: Reply, task: Task): Progress {
  const { estimate, work } = reply;
  if (hasFailed(reply)) return { ...progress, checkWork: work, failedStages: progress.failedStages + 1 };
  const size = Math.abs(estimate.value[0]!);
  return {
    ...progress,
    quantities: estimate.value.map((_, q) => figureOf(estimate, q, null)),
    checkWork: work,
    margins: noisyConstraints(task).map((j) => MARGIN * stderrOf(estimate, 1 + j)),
    size: progress.size || (stderrOf(estimate, 0) < size / 10 ? size : 0),
    failedStages: 0,
  };
}

function isQuiet(end: Reply, own: Reply, { size, gained }: Progress, task: Task): boolean {
  if (![end, own].every((reply) => !hasFailed(reply) && isFeasible(reply, task))) return false;
  const { value, stderr } = gapOf(end, own, task);
  const spread = stderrOf(own.estimate, 0) * Math.sqrt(own.work);
  const tolerance =
    QUIET * (task.precision ?? 0) * Math.max(Math.abs(own.estimate.value[0]!), NEAR_ZERO * Math.max(size, spread));
  return (
    Math.max(Math.abs(value), stderr) <= tolerance && -value - CLEAR * stderr <= STILL_GAINING * Math.max(0, gained)
  );
}

/** Judges the ends of a stage's two descents against the incumbent, whose reply comes first. */
export function afterStage(
  progress: Progress,
  descents: readonly Descent[],
  [own, ...ends]: readonly Reply[],
  task: Task,
): Progress {
  const order = (reply: Reply, other: Reply): number => compare(reply, other, task, progress.multipliers);
  const lead = order(ends[1]!, ends[0]!);
  const [descent, end] = lead < 0 ? [descents[1]!, ends[1]!] : [descents[0]!, ends[0]!];
  const standing = order(end, own!);
  // A descent has seen far more than the check, so it has the benefit of the doubt, unless it never found a slope.
  const isAdopted = standing < (descent.hasMoved ? LIKELY : -CLEAR);
  const isFlat = !descents.some(({ hasMoved, failure }) => hasMoved || failure);
  const wasQuiet = !isFlat && isQuiet(end, own!, progress, task);
  const wasRace = descents[0]!.rate !== descents[1]!.rate;
  const rates = isFlat
    ? progress.rates
    : standing > CLEAR && !wasQuiet
      ? afterSetback(progress.rates)
      : afterRace(progress.rates, wasRace && lead < -LIKELY);
  const next: Progress = {
    ...progress,
    point: isAdopted ? descent.point : progress.point,
    stages: progress.stages + (isFlat || rates.setbacks > 0 ? 0 : 1),
    rates,
    multipliers: hasFailed(end) ? progress.multipliers : descent.prices.map(({ multiplier }) => multiplier),
    gained: progress.gained - (isAdopted && !hasFailed(own!) ? gapOf(end, own!, task).value : 0),
    quietStages: wasQuiet ? progress.quietStages + 1 : 0,
    flatStages: isFlat ? progress.flatStages + 1 : 0,
    failure: [...descents, ...ends].find(({ failure }) => failure)?.failure ?? progress.failure,
  };
  return withCheck(next, isAdopted ? end : own!, task);
}
