import { answerIn, type DriverState, hasHeldPrecision, needsClosing, tunesPolicy } from "./driver-state.ts";
import { comparisonDue, comparisonOf, comparisonWork } from "./incumbent.ts";
import { inputProbes } from "./inputs.ts";
import { foreseenWork, planMultiStart } from "./multi-start.ts";
import { budgetOf, type Limits } from "./precision.ts";
import { type Request, type Setting, sampleWork, smallWork, workOf } from "./task.ts";

/** What the driver wants next. */
export interface Round {
  readonly kind: "search" | "tails" | "comparison" | "closing";
  readonly probes: Request;
  /** The work that a search had to fit, if the budget is ending. */
  readonly room?: number;
  readonly isEnding: boolean;
}

/** Each round has so many batch numbers to itself. The numbers of fixed samples lie above those of all rounds. */
const [BATCHES_PER_ROUND, FIRST_SAMPLE] = [2 ** 12, 2 ** 38];
/** After so many samples, or steps of a chain, the tails are inspected with so many more. */
const INSPECTIONS = {
  replications: [
    { after: 2e4, size: 2500 },
    { after: 3e5, size: 8000 },
  ],
  chain: [{ after: 1e6, size: 5e4 }],
};
/** A run that has budget to spare gives each point of its last comparison this share of its work. */
const SPARE_COMPARISON = 1 / 50;

/** The work of the inspection of tails that is due, or 0. A run that stops early on a precision gets one first. */
function inspectionDue(state: DriverState, setting: Setting): number {
  const next = INSPECTIONS[setting.task.longRun ? "chain" : "replications"][state.inspections];
  if (!next) return 0;
  const isLastChance = state.inspections === 0 && hasHeldPrecision(state);
  return state.work >= (isLastChance ? next.size : next.after) * sampleWork(setting)
    ? next.size * sampleWork(setting)
    : 0;
}

/** The work that is set aside for a closing measurement. */
function reserveOf({ multiStart, work }: DriverState, setting: Setting, budget: number): number {
  const share = multiStart.live.length > 1 || setting.task.gain ? 1 / 10 : 1 / 25;
  return Math.max(
    Math.ceil(share * budget),
    Math.min(2 * smallWork(setting, "values"), Math.ceil((budget - work) / 2)),
  );
}

/** The round that a run without a budget would make next, if any. */
function unboundedRound(state: DriverState, setting: Setting): Round | undefined {
  const isEnding = hasHeldPrecision(state);
  const inspection = inspectionDue(state, setting);
  if (inspection > 0) {
    const { theta } = answerIn(state, setting);
    const wants = tunesPolicy(state, setting) ? "values" : "gradients";
    return { kind: "tails", probes: [{ theta, work: inspection, batch: 0, wants }], isEnding };
  }
  const comparison = isEnding ? 0 : comparisonDue(state.incumbent, state.work, setting);
  if (comparison > 0) {
    const probes = comparisonOf([answerIn(state, setting).theta, state.incumbent.theta], comparison, 0);
    return { kind: "comparison", probes: probes.length > 1 ? probes : [], isEnding: false };
  }
  return isEnding ? undefined : { kind: "search", probes: planMultiStart(state.multiStart, setting), isEnding };
}

function chooseRound(state: DriverState, setting: Setting, limits: Limits): Round {
  const { multiStart, work, start, incumbent } = state;
  const budget = budgetOf(limits, state.isCostly);
  const isSparing = setting.task.spendsBudget && !tunesPolicy(state, setting);
  const wanted = (total: number) =>
    Math.max(comparisonWork(total, setting), isSparing ? 0 : Math.floor(SPARE_COMPARISON * total));
  // The last comparison is left out where it would take most of a tiny budget.
  const setAside = 3 * wanted(budget) <= budget / 3 ? 3 * wanted(budget) : 0;
  const left = budget - work - setAside;
  const reserve = reserveOf(state, setting, budget);
  const usual = state.isEnding ? undefined : unboundedRound(state, setting);
  // Half as much again must be left, or the last round would be too small to use.
  if (usual && 1.5 * Math.max(workOf(usual.probes), foreseenWork(multiStart, setting)) + reserve <= left) return usual;

  const answer = answerIn(state, setting);
  const closing = (most: number): Round => {
    const size = Math.min(wanted(hasHeldPrecision(state) ? work : budget), Math.floor((budget - work) / 3));
    const rivals = setAside > 0 && size >= setting.costs.values ? [answer.theta, start, incumbent.theta] : [];
    const compared = comparisonOf(rivals, size, 1);
    const rest = Math.min(most, budget - work - workOf(compared));
    const nudged = answer.lacksIntervals ? inputProbes(answer.theta, rest, 2, setting) : [];
    const own = rest - workOf(nudged);
    const measured: Request =
      own >= setting.costs.values ? [{ theta: answer.theta, work: own, batch: 0, wants: "values" }] : [];
    return { kind: "closing", probes: [...measured, ...nudged, ...compared], isEnding: true };
  };
  const closes = needsClosing(multiStart, answer) || state.unsloped !== undefined;
  if (hasHeldPrecision(state)) return closing(closes ? answer.work : 0);
  // The last stage may yet unsettle an answer that rests on little of the work, so the reserve is kept for that too.
  const room = closes || answer.work < work / 4 ? left - reserve : left;
  const probes = room > 0 ? planMultiStart(multiStart, setting, room) : [];
  return probes.length > 0 ? { kind: "search", probes, room, isEnding: true } : closing(Infinity);
}

/** The next round. It never takes the work past the budget. */
export function nextRound(state: DriverState, setting: Setting, limits: Limits): Round {
  const round = chooseRound(state, setting, limits);
  const first = state.rounds * BATCHES_PER_ROUND;
  const numbered = round.probes.map((probe) => ({
    ...probe,
    ...(state.hasArrived && { hasArrived: true }),
    batch: probe.sample === undefined ? first + probe.batch : FIRST_SAMPLE + probe.sample,
  }));
  return { ...round, probes: numbered };
}
