import type { Warning } from "@monro/simulation";
import type { Probe } from "@monro/statistics";
import { roughFinding } from "../../driver/finding.ts";
import type { SearchMethod } from "../../driver/search-method.ts";
import { regionOf, type Setting, type Task } from "../../driver/task.ts";
import { continuousMethod } from "../continuous/continuous.ts";
import { type Continuous, continuousFrom } from "../continuous/state.ts";
import { openLocalSearch } from "../newton/newton.ts";
import { openRefine } from "../newton/refine.ts";
import { descended, isMoving } from "./descent.ts";
import { afterStage, firstProgress, type Progress, withCheck } from "./progress.ts";
import { fitted, workOfStage } from "./schedule.ts";
import { betterForms, sharpened, sharpens } from "./sharpen.ts";
import { openStage, regionFor, type Stage } from "./stage.ts";
import { isPinnedDown, planSurvey, widthsAt } from "./survey.ts";

/** Of two quiet stages in a row, one has tried another rate and one another start. Early ones are too short to count. */
const [QUIET_STAGES, LEAST_STAGES] = [2, 5];
/** A run that ends after fewer stages than this is said to have been too short. */
const FEW_STAGES = 4;
/** After so many stages without a slope, the starts have been 20 scales away, and the search gives up. */
const MOST_FLAT_STAGES = 7;
/** After so many checks in a row at which the model failed everywhere, its error ends the run. */
const MOST_FAILED_STAGES = 4;
/** The fresh runs at the end get as much work as three points of the last check. */
const CLOSING = 3;

/** A random policy's later stages all try another start, so there one quiet stage will do once the curve has levelled off. */
function isConverged({ quietStages, stages, flatStages, isLevel }: Progress, { policy }: Task): boolean {
  const needed = policy === "scored" && isLevel ? 1 : QUIET_STAGES;
  return (quietStages >= needed && stages >= LEAST_STAGES) || flatStages >= MOST_FLAT_STAGES;
}

/** The stage as it goes on, if there is only so much room. */
function within(state: Stage, setting: Setting, room: number | undefined): Stage {
  if (room === undefined) return state;
  return { ...state, schedule: fitted(state.schedule, state.done, room, setting) };
}

function isDescending({ descents, done, schedule }: Stage): boolean {
  return done < schedule.steps && descents.some(isMoving);
}

/** Newton's stages from the incumbent. Their first secants are as wide as the survey's, where the model is known to run. */
function handedOver(progress: Progress, spent: number, setting: Setting): Continuous {
  const { point, held } = progress;
  const strides = widthsAt(point, regionFor(setting.task, progress), setting).map((width) => width / 2);
  const state = openRefine(point, strides, { ...setting, held, spent, region: regionOf(setting.task, held) });
  return continuousFrom({ ...openLocalSearch(point.concat(held), setting, true), state, spent });
}

function doubtsOf(progress: Progress, { task }: Setting): Warning[] {
  const doubts = {
    "no-intervals":
      `The ${task.dimension} parameters were tuned together as one policy, and many other values would do as well, so ` +
      "they have no intervals of their own. Judge the result by the objective and the improvement, which do.",
    "no-effect":
      progress.flatStages > 0 &&
      "No parameter has any slope at this point or at those tried around it, so a gradient cannot improve on it. " +
        "Start where the parameters matter, or make the policy's choices random.",
    "failed-nearby":
      progress.failure !== null &&
      `The model failed at a point that the search tried, so it went back and took shorter steps. ${progress.failure}`,
    "too-short":
      progress.stages < FEW_STAGES &&
      progress.flatStages === 0 &&
      "The run was too short: it ended while the search was still finding its way. Raise the budget.",
  };
  return Object.entries(doubts).flatMap(([code, message]) => (message ? [{ code, message }] : []));
}

/**
 * The search for a policy's many parameters: Adam with warm restarts in stages that double (Loshchilov and Hutter 2017).
 * Each stage races two rates from the incumbent, and paired runs then judge both ends against it. So the rate needs no
 * tuning, and a descent that explodes or loses its slope costs one stage. Where a survey finds every direction
 * curved, the parameters are no policy's after all, and Newton's method takes over to give them intervals.
 */
export const firstOrderMethod: SearchMethod<Stage> = {
  name: "first-order",

  open: (theta, setting) => openStage(firstProgress(theta, setting.task), setting),

  // Where the budget is to be spent, the last stage decides the answer, so it must not be smaller than the one before.
  foreseen: ({ schedule, done }, { task }) => (done === 0 ? (task.spendsBudget ? 2 : 1) * workOfStage(schedule) : 0),

  plan(given, setting, room) {
    const state = within(given, setting, room);
    const { progress, descents, schedule, done } = state;
    const at = (point: readonly number[]) => ({ theta: point.concat(progress.held), batch: 0 });
    const check = (point: readonly number[], k: number): Probe => ({
      ...at(point),
      work: schedule.check,
      wants: "values",
      tentative: k > 0 || progress.failedStages < MOST_FAILED_STAGES,
    });
    const isTooSmall =
      schedule.check < setting.costs.values ||
      (done === 0 && progress.stages > 0 && schedule.check < progress.checkWork / 4);
    if (isTooSmall || (done === 0 && schedule.steps === 0)) return [];
    if (progress.checks === 0) return [check(progress.point, 0)];
    if (isDescending(state)) {
      const step = { work: schedule.batch, wants: "gradients", rough: true, tentative: true, taken: done } as const;
      return descents.flatMap((descent, track) =>
        isMoving(descent) ? [{ ...at(descent.point), ...step, track }] : [],
      );
    }
    const region = regionFor(setting.task, progress);
    const ends = descents.map(({ point }) => point);
    const sharp = sharpens(setting.task) ? ends.map((end) => sharpened(end, region)) : [];
    const isSurveyed = room === undefined && descents[0]!.hasMoved;
    const survey = isSurveyed ? planSurvey(ends[0]!, progress.held, schedule, region, setting) : [];
    return [...[progress.point, ...ends, ...sharp].map(check), ...survey];
  },

  absorb(given, replies, setting, room) {
    const state = within(given, setting, room);
    const { progress, schedule, done } = state;
    const { task } = setting;
    if (progress.checks === 0) return { ...given, progress: withCheck(progress, replies[0]!, task) };
    if (!isDescending(state)) {
      const [own, ...ends] = replies.slice(0, 1 + state.descents.length);
      const [sharp, survey] = [replies.slice(1 + ends.length, schedule.points), replies.slice(schedule.points)];
      const next = afterStage(progress, state.descents, [own!, ...betterForms(ends, sharp, task)], task);
      return openStage(next, setting, next.failedStages === 0 && isPinnedDown(survey, state.descents[0]!, setting));
    }
    const stride = {
      task,
      region: regionFor(task, progress),
      n: done + 1,
      steps: schedule.steps,
      stages: progress.stages,
      margins: progress.margins,
    };
    const pending = [...replies];
    const descents = state.descents.map((descent) =>
      isMoving(descent) ? descended(descent, pending.shift()!, stride) : descent,
    );
    return { ...state, descents, done: done + 1 };
  },

  successor: ({ progress, isPinnedDown }, spent, setting) =>
    isPinnedDown ? { method: continuousMethod.name, state: handedOver(progress, spent, setting) } : undefined,

  answer({ progress }, { task }) {
    const { held, stages, checkWork } = progress;
    const { point, quantities } =
      progress.feasible ?? (progress.failedStages > 0 ? { point: progress.start, quantities: null } : progress);
    return {
      ...roughFinding(point),
      quantities,
      work: CLOSING * checkWork,
      theta: point.concat(held),
      stages,
      isDecided: false,
      isConverged: isConverged(progress, task),
      lacksIntervals: true,
      needsFreshRuns: true,
    };
  },

  doubts: ({ progress }, setting) => doubtsOf(progress, setting),
};
