import { range, varianceOf } from "@monro/statistics";
import { positionsOf, regionOf, rootWork, type Setting } from "../../driver/task.ts";
import type { Vector } from "../../geometry/vectors.ts";
import { KINK_TEST_POINTS } from "../direct-search/find-kink.ts";
import { BATCHES } from "../direct-search/paired-batches.ts";
import { sizeAt } from "../direct-search/sample-path.ts";
import { leastDescent } from "./elsewhere.ts";
import { leastBrackets } from "./pinning.ts";
import type { Continuous, StepName } from "./state.ts";

export interface Due {
  readonly name: StepName;
  readonly work: number;
}

/** The first look comes after so many smallest probes. */
const FIRST_LOOK = 150;
/** After so many fruitless searches elsewhere, an optimum is taken to be the best, and they become rarer. */
export const ENOUGH_DESCENTS = 3;
/** A bracket within this share of its coordinate's size gains little from more work. */
const TIGHT = 1e-3;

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
 * The step that is due, if it is not the turn of Newton's method. Each recurs once the work has grown by some factor,
 * and takes a share of the work so far, so that every one of them keeps a fixed share however long the run is.
 */
export function dueStep(
  state: Continuous,
  point: Vector,
  { steady, isKinked }: { steady: boolean; isKinked: boolean },
  setting: Setting,
): Due | undefined {
  const { spent, pins, pinning, rivals, fruitless, isExact } = state;
  const { costs, hasSteps } = setting;
  const hasGrown = (name: StepName, factor: number) => spent >= factor * (state.ended[name] ?? 0);
  const brackets = (share: number) => Math.max(share * spent, leastBrackets(pins.length, costs.values));
  // Without noise a descent is cheap and sure, so it is repeated for as long as it finds another hollow.
  if (pinning === "new" && isExact && fruitless === 0) return { name: "descend", work: spent / 2 };
  if (pinning === "new") return { name: "classify", work: brackets(1 / 2) };

  // A search for the reals at given integers is one of many, most of which are soon dropped, so it is left to arrive first.
  if (!steady && !isKinked && positionsOf(setting.task, "held").length > 0) return undefined;

  const isRough = state.isRough || hasSteps || isExact;
  const pause = fruitless >= ENOUGH_DESCENTS ? 9 : isKinked ? 2 : 3;
  const canDescend =
    spent >= Math.max(FIRST_LOOK * costs.values, 2 * leastDescent(point.length, isExact, costs.values));
  if ((isRough || isKinked) && canDescend && hasGrown("descend", pause)) return { name: "descend", work: spent / 2 };
  if (pins.length < point.length && spent >= FIRST_LOOK * costs.values && hasGrown("look", 3) && hasGrown("descend", 3))
    return { name: "look", work: checkWork(state, 1 / 10, setting) };
  // Differences smooth a kink away, and so give no other sign of it.
  const blindShare = hasBiasedSlopes(state) ? (setting.task.spendsBudget ? 1 / 16 : 1 / 4) : 0;
  const inspection = Math.max(checkWork(state, 1 / 4, setting), blindShare * spent);
  // A line along one axis would cross a ridge that has been pinned.
  const hasLine = pins.length < point.length && !pins.some(({ slopes }) => slopes);
  // An outside system's calls are too few for the brackets that would follow.
  const canInspect = steady && hasLine && !setting.task.isOutside && inspection >= KINK_TEST_POINTS * costs.values;
  if (canInspect && hasGrown("inspect", 4)) return { name: "inspect", work: inspection };

  if (pinning === "replicated" && hasGrown("replicate", 1.1)) return { name: "replicate", work: spent / 2 };
  if (pinning === "bracketed" && pins.length > 0) {
    const [share, growth] = isTight(state, point, setting) ? [1 / 16, 3] : [1 / 3, 1.25];
    if (hasGrown("bracket", growth) && hasGrown("classify", growth)) return { name: "bracket", work: brackets(share) };
  }
  const least = (1 + rivals.length) * BATCHES * costs.values;
  return rivals.length > 0 && hasGrown("select", 1.1)
    ? { name: "select", work: Math.max(spent / 3, least) }
    : undefined;
}

/** The end of the budget leaves this share to Newton's method, which measures the objective at the answer. */
const LEFT_OVER = 1 / 8;

/** The step that gets the end of the budget, if any. It must not leave the answer with less known than before. */
export function lastStep(
  state: Continuous,
  point: Vector,
  isKinked: boolean,
  room: number,
  setting: Setting,
): Due | undefined {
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
