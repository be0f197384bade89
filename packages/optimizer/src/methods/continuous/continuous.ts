import { halfWidthOf } from "../../driver/figure.ts";
import { roughFinding } from "../../driver/finding.ts";
import { isSamePoint } from "../../driver/incumbent.ts";
import type { SearchMethod } from "../../driver/search-method.ts";
import { noisyConstraints, type Reply, regionOf, type Setting, workOf } from "../../driver/task.ts";
import type { Vector } from "../../geometry/vectors.ts";
import { extended, type Outcome, type Procedure, stepAfter } from "../direct-search/procedure.ts";
import { byMerit } from "../direct-search/sample-path.ts";
import { type LocalSearch, newtonMethod, reopenLocalSearch } from "../newton/newton.ts";
import { answerOf, doubtsOf, isKinkedIn, misfitIn } from "./answer.ts";
import { select } from "./contest.ts";
import { descend, look } from "./elsewhere.ts";
import { classify, inspect, rebracket, replicate, survey } from "./pinning.ts";
import { reducedBy } from "./reduced.ts";
import { type Due, dueStep, ENOUGH_DESCENTS, lastStep } from "./schedule.ts";
import { type Change, type Continuous, continuousFrom, isRoughIn, type Running, type StepName } from "./state.ts";
import type { StepContext } from "./step-context.ts";

const procedures: Readonly<Record<StepName, (context: StepContext) => Procedure<Change>>> = {
  look,
  inspect,
  survey,
  descend,
  classify,
  bracket: rebracket,
  replicate,
  select,
};

/** The steps in which other points challenge the answer. */
const CONTESTS: readonly StepName[] = ["look", "descend", "select"];

/** Each round has so many samples to itself. */
const SAMPLES_PER_ROUND = 256;

function contextOf(state: Continuous, running: Running, live: Setting): StepContext {
  // A step that is opened again after a checkpoint must be told what it was told at first.
  const setting = { ...live, hasSteps: running.hasSteps, costs: running.costs };
  const { held } = state.local;
  const { point, steady, standings, quantities, work, multipliers } = answerOf(state, setting);
  const objective = quantities?.[0];
  const isKinked = isKinkedIn(state, setting);
  const isSound = steady && !isKinked && !standings.includes("silent");
  const binding = noisyConstraints(setting.task).flatMap((j, k) => (multipliers[j] ? [1 + k] : []));
  const isControlled = isSound && binding.length > 0 && CONTESTS.includes(running.name);
  return {
    ...running,
    control: isControlled ? { point: running.point, binding, seen: new Map() } : undefined,
    state,
    held,
    isKinked,
    swings: misfitIn(state, setting).swings,
    region: regionOf(setting.task, held),
    halfWidths: steady ? point.map((figure) => (figure.freedom > 0 ? halfWidthOf(figure) : 0)) : undefined,
    isTrusted: isSound && (state.pins.length > 0 || state.ended.descend !== undefined || !isRoughIn(state, setting)),
    noise: objective && objective.stderr > 1e-12 * Math.abs(objective.value) ? objective.stderr * Math.sqrt(work) : 0,
  };
}

function dueIn(state: Continuous, setting: Setting, room?: number): { due: Due | undefined; point: Vector } {
  const { theta, steady } = answerOf(state, setting);
  const point = theta.slice(0, setting.task.dimension);
  const isCreeping = misfitIn(state, setting).creeping.length > 0;
  const situation = { state, setting, point, steady, isKinked: isKinkedIn(state, setting), isCreeping };
  const due = room === undefined ? dueStep(situation) : lastStep(situation, room);
  return { due, point };
}

/** The step whose turn it is, and the probes that it wants. With none, it is the turn of Newton's method. */
function turnOf(state: Continuous, setting: Setting, room: number | undefined) {
  const turn = (running: Running) => {
    const open = () => procedures[running.name](contextOf(state, running, setting));
    const step = stepAfter(open, running.transcript);
    return step && !step.done && workOf(step.value) <= (room ?? Infinity)
      ? { running, open, probes: step.value }
      : undefined;
  };
  const resumed = state.running && turn(state.running);
  if (resumed) return resumed;
  if (state.running?.best && room !== undefined) return { running: state.running, open: undefined, probes: [] };
  const { dimension } = setting.task;
  const { due, point } = dueIn(state, setting, room);
  const incumbent = setting.incumbent.slice(0, dimension);
  return (
    due &&
    turn({
      ...due,
      spent: state.spent,
      costs: setting.costs,
      hasSteps: setting.hasSteps,
      sample: setting.round * SAMPLES_PER_ROUND,
      point,
      incumbent,
      transcript: [],
    })
  );
}

function outcomeOf({ failure, estimate: { value } }: Reply, { task }: Setting): Outcome {
  return failure ? null : [value[0]!, ...noisyConstraints(task).map((j) => value[1 + j]!)];
}

function afterNewton(
  { local, pins }: Continuous,
  replies: readonly Reply[],
  setting: Setting,
  room?: number,
): LocalSearch {
  const { setting: reduced, probes, reply } = reducedBy(pins, setting);
  const left = [...replies];
  const own =
    pins.length === 0
      ? replies
      : newtonMethod.plan(local, reduced, room).map((probe) => reply(left.splice(0, probes(probe).length)));
  return newtonMethod.absorb(local, own, reduced, room);
}

function changed(state: Continuous, name: StepName, { point, ...terrain }: Change, setting: Setting): Continuous {
  const next = { ...state, ...terrain, running: null, ended: { ...state.ended, [name]: state.spent } };
  if (!point) return next;
  const { reduce, setting: reduced } = reducedBy(next.pins, setting);
  const theta: Vector = reduce([...point, ...state.local.held]);
  // The hollows beside a new point have yet to be tried.
  const fruitless = Math.min(next.fruitless, next.pinning === "new" ? ENOUGH_DESCENTS - 2 : Infinity);
  const rivals = next.rivals.filter((rival) => !isSamePoint(rival, point));
  return { ...next, fruitless, rivals, anchor: point, local: reopenLocalSearch(theta, state.spent, reduced) };
}

/**
 * For a few real parameters. Newton's method does the work wherever the objective is smooth, and values check it. Where
 * they show kinks, steps or several optima, a direct search pins the coordinates that lie on a kink or a step, and
 * Newton's method goes on with the others.
 */
export const continuousMethod: SearchMethod<Continuous> = {
  name: "continuous",

  open: (theta, setting, isWarm) => continuousFrom(newtonMethod.open(theta, setting, isWarm)),

  plan(state, setting, room) {
    const turn = turnOf(state, setting, room);
    if (turn) return turn.probes;
    const { setting: reduced, probes } = reducedBy(state.pins, setting);
    const narrow = state.ended.descend !== undefined;
    const findsKinks = !setting.task.isOutside;
    const afresh = state.anchor !== null && state.local.state.phase === "search";
    return newtonMethod
      .plan(state.local, reduced, room)
      .flatMap((probe) => probes({ ...probe, narrow, afresh, findsKinks }));
  },

  absorb(before, replies, setting, room) {
    const turn = turnOf(before, setting, room);
    const spent = before.spent + workOf(replies);
    if (!turn) return { ...before, spent, running: null, local: afterNewton(before, replies, setting, room) };
    const { running, open } = turn;
    const trials = replies.map((reply) => ({
      point: reply.theta.slice(0, setting.task.dimension),
      outcome: outcomeOf(reply, setting),
    }));
    const transcript = extended(
      running.transcript,
      trials.map(({ outcome }) => outcome),
    );
    const step = stepAfter(open!, transcript)!;
    const isTracked = before.isExact && running.name === "descend";
    const best = isTracked ? [...(running.best ? [running.best] : []), ...trials].sort(byMerit)[0] : undefined;
    const state = {
      ...before,
      spent,
      isEnding: before.isEnding || (room !== undefined && running !== before.running && running.name !== "classify"),
    };
    return step.done
      ? changed(state, running.name, step.value, setting)
      : { ...state, running: { ...running, transcript, ...(best && { best }) } };
  },

  foreseen(state, setting) {
    // A step that the budget cuts short is wasted, unless the model has no noise and its best point can be kept.
    const step = state.running || state.isExact ? undefined : dueIn(state, setting).due;
    return (step?.work ?? 0) + newtonMethod.foreseen!(state.local, reducedBy(state.pins, setting).setting);
  },

  answer(state, setting) {
    const answer = { ...answerOf(state, setting), isContested: CONTESTS.some((name) => name === state.running?.name) };
    // A search for the scale strides to and fro, and is no better an answer than the minimum from which it set out.
    const isRestarting = state.local.state.phase === "search" && (state.ended.classify ?? 0) > (state.ended.look ?? 0);
    const point = state.running?.best?.point ?? (isRestarting ? state.anchor : undefined);
    return point ? { ...answer, ...roughFinding(point), theta: [...point, ...state.local.held] } : answer;
  },
  doubts: doubtsOf,
};
