import type { Warning } from "@monro/simulation";
import { sum } from "@monro/statistics";
import { scaleOf } from "../geometry/region.ts";
import { methodNamed } from "../methods/methods.ts";
import type { DriverState } from "./driver-state.ts";
import { type Figure, halfWidthOf, inputVariances, LEAST_FREEDOM } from "./figure.ts";
import { answerOf, leadingSearch } from "./multi-start.ts";
import { described, listed, shown, where } from "./phrases.ts";
import { budgetOf, isPrecise, type Limits } from "./precision.ts";
import type { Answer } from "./search-method.ts";
import { areDistinct } from "./starts.ts";
import { type Axis, FAR, noisyConstraints, type Setting, sampleWork } from "./task.ts";

/** The end of a run, as the checks see it. */
export interface Ending extends Setting {
  readonly state: DriverState;
  readonly limits: Limits;
  readonly answer: Answer;
  readonly quantities: readonly Figure[];
}

/** Gives a doubt about the answer in words, if it has one. */
type Check = (ending: Ending) => string | false | undefined;

/** Intervals are believed from so many samples, or steps of a chain, times the root of the number of parameters. */
const [LEAST_SAMPLES, LEAST_STEPS] = [300, 30_000];

export function hasRunAway(value: number, { start, min, max }: Axis): boolean {
  return (
    Math.abs(value - start) > (FAR / 1000) * scaleOf(start, min, max) && !Number.isFinite(value > start ? max : min)
  );
}

function brokenConstraints({ task, quantities }: Ending, isBroken: (figure: Figure) => boolean): string {
  const broken = noisyConstraints(task).filter((j) => isBroken(quantities[1 + j]!));
  return listed(broken.map((j) => `"${task.constraintNames[j]}" (${shown(quantities[1 + j]!.value)})`));
}

function isLongEnough(ending: Ending): boolean {
  const { answer, task } = ending;
  return (
    answer.work >=
    (task.longRun ? LEAST_STEPS : LEAST_SAMPLES) * Math.sqrt(Math.max(1, task.dimension)) * sampleWork(ending)
  );
}

const isInfeasible = (figure: Figure): boolean => figure.value > halfWidthOf(figure);

const checks: Readonly<Record<string, Check>> = {
  unbounded(ending) {
    const names = where(ending, ({ value }, axis) => hasRunAway(value, axis));
    return (
      names &&
      `The objective looks unbounded: it keeps improving as ${names} runs off without limit, so there is no optimum. Check the goal and the signs, or set a bound.`
    );
  },

  "search-lost": ({ state: { loss } }) =>
    loss !== undefined &&
    (loss === "in doubt"
      ? "In a last, short comparison an earlier point did better than this answer. That comparison may have missed a rare cost, or the search may have gone astray. See the improvement, and raise the budget."
      : "The search ended at a point that lost to an earlier one in paired runs, so that earlier point is reported, and it is not known to be an optimum. Raise the budget, or try several starts."),

  "start-failed": ({ state: { failureAtStart } }) =>
    failureAtStart !== undefined &&
    `The model fails at its start, though not at the answer, so the improvement is given as infinite. ${failureAtStart}`,

  unstable: (ending) =>
    (ending.answer.drifting || (ending.answer.lacksIntervals && ending.state.closing?.settled === false)) &&
    `The system looks unstable at ${described(ending.answer, ending.task)}, or the run was too short for it to reach a steady state, so no error is known. Check that the bounds hold a stable region, or raise the budget.`,

  infeasible(ending) {
    const names = brokenConstraints(ending, isInfeasible);
    return (
      names &&
      `No parameters were found that meet the constraints: ${names} should be at most 0. The result is the nearest miss, and the problem may be infeasible. Widen the bounds, loosen the constraint or raise the budget.`
    );
  },

  "constraint-in-doubt"(ending) {
    const fromInputs = (figure: Figure) => Math.sqrt(sum(inputVariances(figure, ending.task.inputCovariance)));
    const names = brokenConstraints(
      ending,
      (figure) => !isInfeasible(figure) && figure.value + Math.hypot(halfWidthOf(figure) / 2, fromInputs(figure)) > 0,
    );
    return (
      names &&
      `It is not certain that ${names} is at most 0, given the errors of the simulation and of any inputs. See its interval, and tighten the limit if it must hold.`
    );
  },

  "too-short"(ending) {
    const { answer } = ending;
    const isLost = (figure: Figure, { kind }: Axis, i: number) =>
      (kind === "integer" || answer.standings[i] === "free") && figure.freedom < LEAST_FREEDOM;
    const isShort = !answer.steady || !isLongEnough(ending) || where(ending, isLost) !== "";
    return (
      isShort &&
      !answer.drifting &&
      !(brokenConstraints(ending, isInfeasible) && isLongEnough(ending)) &&
      "The run was too short: it ended before the search had settled, so the intervals are unknown or rough. Raise the budget."
    );
  },

  "precision-not-reached"(ending) {
    const { state, limits, answer } = ending;
    if (state.stopped !== "budget" || limits.precision === undefined || state.preciseSince !== null) return false;
    const ended = `The budget of ${budgetOf(limits, state.isCostly)} ended before`;
    const objectiveScale = Math.abs(state.history[0]?.objective ?? 0);
    return !answer.isDecided && isPrecise({ ...answer, isDecided: true }, limits, objectiveScale, ending)
      ? `${ended} the answer had beaten its close rivals and met any constraints beyond doubt, though the intervals have the precision of ${limits.precision}. Raise the budget to settle that.`
      : `${ended} the precision of ${limits.precision} was reached. Raise the budget to narrow the intervals.`;
  },

  "on-bound"(ending) {
    const isOnBound = ({ value }: Figure, { min, max, choices }: Axis) =>
      ending.answer.steady && !choices && (value === min || value === max);
    const names = where(
      ending,
      (figure, axis, i) => isOnBound(figure, axis) && ending.answer.standings[i] !== "silent",
    );
    return names && `The optimum is on a bound of ${names}. A wider range may give a better objective.`;
  },

  "no-effect"(ending) {
    const names = where(ending, (_, __, i) => ending.answer.standings[i] === "silent");
    return (
      names &&
      `No effect of ${names} was seen near this point, so its value is arbitrary. Check that the model uses it, or start where it matters.`
    );
  },

  flat(ending) {
    const names = where(
      ending,
      ({ value }, axis, i) => ending.answer.standings[i] === "flat" && !hasRunAway(value, axis),
    );
    return (
      names &&
      ending.answer.steady &&
      isLongEnough(ending) &&
      `The objective is flat along ${names}, as far as this run can tell: a wide range of values does about equally well, and the best is not pinned down.`
    );
  },

  "several-optima"(ending) {
    const { state, answer, task } = ending;
    if (state.multiStart.searches.length === 1) return false;
    const others = state.multiStart.searches
      .map((search) => answerOf(search, ending))
      .filter((other) => other.steady && areDistinct(other, answer, task));
    return (
      others.length > 0 &&
      `The starts ended at different optima. The best is reported; another is at ${described(others[0]!, task)}. More starts may find a better one.`
    );
  },
};

/** The checks that are about single parameters. */
const OF_PARAMETERS = ["too-short", "on-bound", "no-effect", "flat", "several-optima"];

/** All that is doubtful about a run's answer, the gravest first. */
export function diagnose(ending: Ending): Warning[] {
  const { method, state } = leadingSearch(ending.state.multiStart, ending);
  const shared = Object.entries(checks).flatMap(([code, check]) => {
    const message = !(ending.answer.lacksIntervals && OF_PARAMETERS.includes(code)) && check(ending);
    return message ? [{ code, message }] : [];
  });
  return [...shared, ...(methodNamed(method).doubts?.(state, ending) ?? [])];
}
