import { type Figure, figureOf } from "../../driver/figure.ts";
import { noisyConstraints, type Reply, SAFETY, type Task } from "../../driver/task.ts";
import { clamp, dot, filled, type Vector } from "../../geometry/vectors.ts";
import type { Descent, Inheritance } from "./descent.ts";
import { afterNoisyLoss, afterRace, afterSetback, firstRates, type Rates } from "./rates.ts";
import { scalesOf } from "./scales.ts";
import { compare, type Gap, gapOf, hasFailed, holdsBy, stderrOf } from "./verdict.ts";

/** A point, with the objective and the other quantities as its latest check saw them. */
export interface Checked {
  readonly point: Vector;
  readonly quantities: readonly Figure[] | null;
}

/** What the stages so far have found. Its point is the best by the Lagrangian. */
export interface Progress extends Checked, Inheritance {
  /** Where the next descents begin: that point as a descent left it, before any sharpening. */
  readonly base: Vector;
  /** The answer in its place where it breaks a constraint: the latest point that met them all. */
  readonly feasible: Checked | null;
  readonly start: Vector;
  /** The rest of theta. */
  readonly held: Vector;
  readonly scale: Vector;
  /** The coordinates in which the latest stage saw no slope. */
  readonly silent: readonly number[];
  /** How often the stages have doubled. */
  readonly stages: number;
  readonly rates: Rates;
  /** The checks so far, and the work of the latest. */
  readonly checks: number;
  readonly checkWork: number;
  /** For each constraint on a mean, how far inside its limit the descents aim. */
  readonly margins: Vector;
  /** The objective's size when it was first known to a tenth, and its fall since the start. */
  readonly size: number;
  readonly gained: number;
  /** The latest stages in a row that gained nothing to speak of, that saw no slope, and at whose points the model failed. */
  readonly quietStages: number;
  readonly flatStages: number;
  readonly failedStages: number;
  /** The latest stage's better end against its start, if that was a fair trial. Older checkpoints lack this and the next. */
  readonly lastGap?: Gap | null;
  /** Whether the latest two stages together clearly changed the objective by less than the precision. */
  readonly isLevel?: boolean;
  /** The latest failure of the model at a point that was tried. */
  readonly failure: string | null;
}

/**
 * A stage is quiet if it gains less than a share of the precision. The gap to the optimum falls about as the root of the
 * work, so two stages that gain half the precision each leave as much again. Early stages are cheap, and often gain
 * little by chance, so the share rises from the least to that half over so many of them.
 */
const QUIET = { least: 1 / 5, most: 1 / 2, stages: 7 };
/** A run that is to spend its budget judges its stages by the default precision, so that it restarts as others do. */
const USUAL_PRECISION = 0.01;
/** Whatever the precision, it is at most this share of all that was gained: a large fixed cost must not hide real progress. */
const OF_GAIN = 1 / 5;
/** An objective near 0 is measured against this share of its first size, or of its spread from call to call. */
const NEAR_ZERO = 1 / 100;
/** A descent aims so many standard errors of a check inside a limit, which the next check then mostly confirms. */
const MARGIN = 3;
/** The standard errors that make a lead likely, and clear. */
const [LIKELY, CLEAR] = [1, 2];

export function firstProgress(theta: Vector, task: Task): Progress {
  const [point, none] = [theta.slice(0, task.dimension), filled(noisyConstraints(task).length, 0)];
  return {
    point,
    quantities: null,
    feasible: null,
    base: point,
    start: point,
    held: theta.slice(task.dimension),
    scale: scalesOf(task),
    silent: [],
    stages: 0,
    rates: firstRates(task),
    checks: 0,
    checkWork: 0,
    multipliers: none,
    information: 0,
    margins: none,
    size: 0,
    gained: 0,
    quietStages: 0,
    flatStages: 0,
    failedStages: 0,
    failure: null,
  };
}

/** Takes in a check of the point. */
export function withCheck(before: Progress, reply: Reply, task: Task): Progress {
  const { estimate, work } = reply;
  const progress = { ...before, checks: before.checks + 1, checkWork: work };
  if (hasFailed(reply)) return { ...progress, feasible: null, failedStages: progress.failedStages + 1 };
  const size = Math.abs(estimate.value[0]!);
  const checked = { point: progress.point, quantities: estimate.value.map((_, q) => figureOf(estimate, q, null)) };
  return {
    ...progress,
    ...checked,
    feasible: holdsBy(0, reply, task) ? checked : progress.feasible,
    margins: noisyConstraints(task).map((j) => MARGIN * stderrOf(estimate, 1 + j)),
    size: progress.size || (stderrOf(estimate, 0) < size / 10 ? size : 0),
    failedStages: 0,
  };
}

/** The change of the objective that the precision allows. */
function allowedAt({ estimate, work }: Reply, { size }: Progress, { precision = USUAL_PRECISION }: Task): number {
  const spread = stderrOf(estimate, 0) * Math.sqrt(work);
  return precision * Math.max(Math.abs(estimate.value[0]!), NEAR_ZERO * Math.max(size, spread));
}

/** Whether a point meets its constraints with a margin, and that margin costs no more than the precision. */
function isTight(reply: Reply, progress: Progress, task: Task): boolean {
  const slacks = noisyConstraints(task).map((j) => -reply.estimate.value[1 + j]!);
  return holdsBy(SAFETY, reply, task) && dot(progress.multipliers, slacks) <= allowedAt(reply, progress, task);
}

function isQuiet(end: Reply, own: Reply, progress: Progress, task: Task): boolean {
  if (hasFailed(end) || hasFailed(own)) return false;
  const { value, stderr } = gapOf(end, own, task, progress.multipliers);
  const allowed = allowedAt(own, progress, task);
  const share = clamp((QUIET.most * progress.stages) / QUIET.stages, QUIET.least, QUIET.most);
  // The check must be fine enough to have seen such a gain. And the incumbent is the luckiest of several ends, so another
  // end may well lose a little to it.
  const isSmall = Math.max(-value, CLEAR * stderr) <= share * allowed && value <= allowed;
  return isSmall && -value - CLEAR * stderr <= share * OF_GAIN * Math.max(0, progress.gained);
}

/**
 * Two stages make the work four times as large, which halves the gap to the optimum, so about as much is left as they
 * gained. This tells whether even the upper limit of that is within the precision. A loss counts like a gain, since it
 * shows that noise still moves a descent's end by so much.
 */
function isLevel(gap: Gap | null, own: Reply, progress: Progress, task: Task): boolean {
  const { lastGap, gained } = progress;
  if (!gap || !lastGap) return false;
  const most = Math.abs(lastGap.value) + Math.abs(gap.value) + CLEAR * Math.hypot(lastGap.stderr, gap.stderr);
  return most <= Math.min(allowedAt(own, progress, task), OF_GAIN * gained);
}

/** Judges the ends of a stage's two descents against the point that they left, whose reply comes first. */
export function afterStage(
  before: Progress,
  descents: readonly Descent[],
  [own, ...ends]: readonly Reply[],
  task: Task,
): Progress {
  const multipliersOf = (track: number): Vector => descents[track]!.prices.map(({ multiplier }) => multiplier);
  // A descent that went astray has raised its multipliers far too high.
  const prices = multipliersOf(0).map((multiplier, k) => Math.min(multiplier, multipliersOf(1)[k]!));
  const lead = compare(ends[1]!, ends[0]!, task, prices);
  const track = lead < 0 ? 1 : 0;
  const [descent, end] = [descents[track]!, ends[track]!];
  const progress = hasFailed(end) ? before : { ...before, multipliers: multipliersOf(track) };
  const standing = compare(end, own!, task, progress.multipliers);
  const isFlat = !descents.some(({ hasMoved, failure }) => hasMoved || failure);
  const isSmall = !isFlat && isQuiet(end, own!, progress, task);
  // A descent has seen far more than the check, so it has the benefit of the doubt, unless it never found a slope.
  const isLost = hasFailed(own!) && hasFailed(end);
  const isBetter = (isLost && descent.failure === null) || standing < (descent.hasMoved ? LIKELY : -CLEAR);
  const [isOwnTight, isEndTight] = [isTight(own!, progress, task), isTight(end, progress, task)];
  const isAdopted = isSmall && isOwnTight !== isEndTight ? isEndTight : isBetter;
  const isSetback = standing > CLEAR && !isSmall && !isBetter;
  const rates = !isSetback
    ? afterRace(before.rates, descents, lead, task)
    : descent.scores.length > 0 && !hasFailed(end)
      ? afterNoisyLoss(descents)
      : afterSetback(before.rates, descents, descent, standing);
  // Rates that have just been cut, and had no rival to raise them, gain little wherever they are.
  const isFair = !isFlat && before.rates.setbacks === 0 && !before.rates.explorer && (isOwnTight || isEndTight);
  const gap = hasFailed(end) || hasFailed(own!) ? null : gapOf(end, own!, task, progress.multipliers);
  const fairGap = isFair ? gap : null;
  const next: Progress = {
    ...progress,
    ...(!isFlat && { rates, stages: before.stages + (rates.setbacks > 0 ? 0 : 1) }),
    ...(isAdopted && { point: end.theta.slice(0, task.dimension), base: descent.point }),
    silent: [...before.point.keys()].filter((i) => descent.moments.squares[i] === 0),
    information: descent.information,
    gained: before.gained - (isAdopted && gap ? gap.value : 0),
    quietStages: isSmall && isFair ? before.quietStages + 1 : 0,
    lastGap: fairGap,
    isLevel: isLevel(fairGap, own!, progress, task),
    flatStages: isFlat ? before.flatStages + 1 : 0,
    failure: [...descents, ...ends].find(({ failure }) => failure)?.failure ?? before.failure,
  };
  return withCheck(next, isAdopted ? end : own!, task);
}
