import { range, varianceOf } from "@monro/statistics";
import { noisyConstraints, positionsOf, regionOf, rootWork, type Setting } from "../../driver/task.ts";
import { clamp, type Vector } from "../../geometry/vectors.ts";
import { KINK_TEST_POINTS } from "../direct-search/find-kink.ts";
import { CHAIN_TEST_POINTS } from "../direct-search/kink-chain.ts";
import { BATCHES } from "../direct-search/paired-batches.ts";
import { sizeAt } from "../direct-search/sample-path.ts";
import { leastDescent, leastScan, MOST_SIMPLEX } from "./elsewhere.ts";
import { leastBrackets } from "./pinning.ts";
import { type Continuous, isRoughIn, type StepName } from "./state.ts";

export interface Due {
  readonly name: StepName;
  readonly work: number;
}

/** The first look comes after so many smallest probes. */
const FIRST_LOOK = 150;
/** A few calls cannot tell if a point meets a constraint on a mean, and a short run cannot recover from a wrong move. */
const FIRST_CONSTRAINED_LOOK = 15_000;
/** After so many fruitless searches elsewhere, an optimum is taken to be the best, and they become rarer. */
export const ENOUGH_DESCENTS = 3;
/** A bracket within this share of its coordinate's size gains little from more work. */
const TIGHT = 1e-3;
/**
 * The calls of a survey for each coordinate, of which 1/6 test one place. The least meet a kink that one call in 100 has,
 * 98 times in 100. After n calls a quantile's interval spans about 2 / √n of its law, and 12√n meet such a kink as surely.
 */
const SURVEY = { least: 2400, perRoot: 12 };

/**
 * The work of a check by values, which is at most `share` of the work so far. On a smooth problem it grows only like the
 * root of that, so that all checks together take under 1% of a budget of a million. A run that may stop early has budget
 * to spare, and spends twelve times as much.
 */
function checkWork({ spent, isRough }: Continuous, share: number, { task }: Setting): number {
  const root = rootWork(spent, task);
  return Math.min(share * spent, isRough ? Infinity : task.spendsBudget ? 2 * root : 24 * root);
}

/** Whether the latest slopes carry an allowance for bias that shows beside their error, as those of differences do. */
function hasBiasedSlopes({ local: { state } }: Continuous): boolean {
  const stage = "stages" in state ? state.stages.at(-1) : undefined;
  const slopes = stage
    ? range(stage.quantities, stage.estimate.errors[0] ? stage.estimate.errors[0].length - stage.quantities : 0)
    : [];
  return slopes.some(
    (at) =>
      stage!.estimate.bias[at]! >
      Math.sqrt(varianceOf(stage!.estimate, at)) / 100 + 1e-6 * Math.abs(stage!.estimate.value[at]!),
  );
}

function isTight({ pins, local }: Continuous, point: Vector, { task }: Setting): boolean {
  const region = regionOf(task, local.held);
  return pins.every(({ coordinate, reach }) =>
    reach.every((length) => length !== null && length <= TIGHT * sizeAt(region, point, coordinate)),
  );
}

/**
 * Whether the model's code has a threshold on a parameter, and no search along the axes has yet looked beyond it. Searches
 * at given integers are too many for that.
 */
export function needsScan({ ended }: Continuous, { hasThresholds, task }: Setting): boolean {
  const isScannable = task.dimension <= MOST_SIMPLEX && positionsOf(task, "held").length === 0;
  return Boolean(hasThresholds) && isScannable && ended.descend === undefined;
}

/** What decides whether a step is wanted. */
export interface Situation {
  readonly state: Continuous;
  readonly setting: Setting;
  readonly point: Vector;
  readonly steady: boolean;
  readonly isKinked: boolean;
  /** Whether Newton's steps keep falling short, as they do before a kink. */
  readonly isCreeping: boolean;
}

/** A step that is wanted runs once the work has grown by the factor `pause` since it, or the step `after`, last ended. */
type Wish = { readonly work: number; readonly pause: number; readonly after?: StepName } | false;

function bracketWork({ state: { spent, pins }, setting }: Situation, share: number): number {
  return Math.max(share * spent, leastBrackets(pins.length, setting.costs.values));
}

function canSeekKinks({ state: { pins }, setting, point, steady }: Situation): boolean {
  // A line along one axis would cross a ridge that has been pinned.
  const hasLine = pins.length < point.length && !pins.some(({ slopes }) => slopes);
  // An outside system's calls are too few for the brackets that would follow.
  return steady && hasLine && !setting.task.isOutside;
}

/**
 * The steps, the most urgent first. Each takes a share of the work so far, so that it keeps a fixed share however long the
 * run is. The pauses and shares were set on the benchmark `search`; those of the checks on `driver-efficiency`.
 */
const WISHES: Readonly<Record<StepName, (situation: Situation) => Wish>> = {
  descend({ state, setting, point, steady, isKinked }) {
    const { spent, fruitless, isExact } = state;
    // Without noise a descent is cheap and sure, so it is repeated for as long as it finds another hollow.
    if (state.pinning === "new") return isExact && fruitless === 0 && { work: spent / 2, pause: 0 };
    const { values } = setting.costs;
    if (!(isKinked || isRoughIn(state, setting))) {
      const work = leastScan(point.length, values);
      return needsScan(state, setting) && steady && spent >= work && { work, pause: 0 };
    }
    return (
      spent >= Math.max(FIRST_LOOK * values, 2 * leastDescent(point.length, isExact, values)) && {
        work: spent / 2,
        pause: fruitless >= ENOUGH_DESCENTS ? 9 : isKinked ? 2 : 3,
      }
    );
  },

  classify: (situation) => situation.state.pinning === "new" && { work: bracketWork(situation, 1 / 2), pause: 0 },

  look: ({ state, setting, point }) =>
    state.pins.length < point.length &&
    state.spent >=
      Math.max(
        FIRST_LOOK * setting.costs.values,
        noisyConstraints(setting.task).length > 0 ? FIRST_CONSTRAINED_LOOK : 0,
      ) && {
      work: checkWork(state, 1 / 10, setting),
      pause: 3,
      after: "descend",
    },

  inspect(situation) {
    const { state, setting, isCreeping } = situation;
    const { task, costs } = setting;
    // Differences smooth a kink away, and so give no other sign of it.
    const blindShare = hasBiasedSlopes(state) ? (task.spendsBudget ? 1 / 16 : 1 / 4) : 0;
    const work = Math.max(checkWork(state, 1 / 4, setting), (isCreeping ? 1 / 4 : blindShare) * state.spent);
    return canSeekKinks(situation) && work >= KINK_TEST_POINTS * costs.values && { work, pause: isCreeping ? 1.5 : 4 };
  },

  survey(situation) {
    const { state, setting, point } = situation;
    const count = point.length - state.pins.length;
    const least = count * Math.max(SURVEY.least, CHAIN_TEST_POINTS * setting.costs.values);
    const most = state.spent * (setting.task.spendsBudget ? 1 / 16 : Math.min(1, count / 4));
    const work = clamp(count * SURVEY.perRoot * Math.sqrt(state.spent), least, most);
    return canSeekKinks(situation) && least <= most && { work, pause: 8 };
  },

  replicate: ({ state }) => state.pinning === "replicated" && { work: state.spent / 2, pause: 1.1 },

  bracket(situation) {
    const { state, setting, point } = situation;
    if (state.pinning !== "bracketed" || state.pins.length === 0) return false;
    const [share, pause] = isTight(state, point, setting) ? [1 / 16, 3] : [1 / 3, 1.25];
    return { work: bracketWork(situation, share), pause, after: "classify" };
  },

  select: ({ state: { rivals, spent }, setting }) =>
    rivals.length > 0 && {
      work: Math.max(spent / 3, (1 + rivals.length) * BATCHES * setting.costs.values),
      pause: 1.1,
    },
};

/** The step that is due, if it is not the turn of Newton's method. */
export function dueStep(situation: Situation): Due | undefined {
  const { state, setting, steady, isKinked } = situation;
  // A search for the reals at given integers is one of many, most of which are soon dropped, so it is left to arrive first.
  if (!steady && !isKinked && state.pinning !== "new" && positionsOf(setting.task, "held").length > 0) return undefined;
  for (const name of Object.keys(WISHES) as StepName[]) {
    const wish = WISHES[name](situation);
    if (wish && state.spent >= wish.pause * Math.max(state.ended[name] ?? 0, state.ended[wish.after ?? name] ?? 0))
      return { name, work: wish.work };
  }
  return undefined;
}

/** The end of the budget leaves this share to Newton's method, which measures the objective at the answer. */
const LEFT_OVER = 1 / 8;

/** The step that gets the end of the budget, if any. It must not leave the answer with less known than before. */
export function lastStep({ state, setting, point, isKinked }: Situation, room: number): Due | undefined {
  const { pins, pinning, rivals, spent } = state;
  const work = (1 - LEFT_OVER) * room;
  const fits = work >= 2 * leastBrackets(pins.length, setting.costs.values);
  if (pinning === "new") return fits ? { name: "classify", work: Math.min(work / 2, spent / 2) } : undefined;
  const canDescend = work / 2 >= leastDescent(point.length, state.isExact, setting.costs.values);
  if (isKinked && canDescend && !state.isEnding) return { name: "descend", work: work / 2 };
  if (state.isEnding || !fits || work < spent / 4) return undefined;
  if (rivals.length > 0) return { name: "select", work: 0.9 * work };
  if (pinning === "replicated") return { name: "replicate", work: 0.8 * work };
  return pins.length === point.length && !isTight(state, point, setting) ? { name: "bracket", work } : undefined;
}
