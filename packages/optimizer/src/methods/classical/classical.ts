import { type Figure, halfWidthOf } from "../../driver/figure.ts";
import { isOnBound } from "../../driver/finding.ts";
import { described } from "../../driver/phrases.ts";
import type { SearchMethod } from "../../driver/search-method.ts";
import { slopesOf } from "../../driver/slopes.ts";
import { type Reply, type Request, regionOf, type Setting, smallWork, type Task, workOf } from "../../driver/task.ts";
import type { Position } from "../../gains/gain-rule.ts";
import { takeStep } from "../../gains/take-step.ts";
import { filled, type Vector } from "../../geometry/vectors.ts";
import { type LocalSearch, newtonMethod } from "../newton/newton.ts";

/** The recursion of Robbins and Monro (1951), with a gain rule that the user chose. */
export interface Recursion {
  readonly theta: Vector;
  readonly n: number;
  readonly spent: number;
  /** The gain rule's state. */
  readonly gain: unknown;
}

/** The recursion knows nothing of its own error, so the automatic search runs beside it as an audit. */
export interface Classical {
  readonly recursion: Recursion;
  readonly audit: LocalSearch;
}

/** The recursion gets so many times the work of its audit, whose intervals are then only twice as wide as they could be. */
const RECURSION_SHARE = 3;
/** The batch grows by one smallest batch after each so many iterations, so that a large budget ends in good time. */
const ITERATIONS_PER_BATCH = 500;

function positionOf(theta: Vector, n: number, { task }: Pick<Setting, "task">): Position {
  return { n, theta: theta.slice(0, task.dimension), region: regionOf(task, theta.slice(task.dimension)) };
}

/** The steps that a task's gain rule takes for a few made-up gradients. They tell apart rules that share their code. */
export function sampleSteps(task: Task): number[] {
  const theta = task.coordinates.map(({ start }) => start);
  const position = (n: number) => positionOf(theta, n, { task });
  let state = task.gain?.init(position(1));
  return (task.gain ? [1, -2, 3] : []).flatMap((slope, k) => {
    const update = task.gain!.update(state, filled(task.dimension, slope), position(k + 1));
    state = update.state;
    return update.step;
  });
}

function isAuditDue({ recursion, audit }: Classical, room: number | undefined): boolean {
  return room === undefined && recursion.spent > RECURSION_SHARE * audit.spent;
}

function planRecursion({ theta, n }: Recursion, setting: Setting, room = Infinity): Request {
  // A rough chain is short of its steady state, and the recursion would converge to that bias.
  const rough = !setting.task.longRun;
  const batches = (rough ? 1 : 5) * Math.ceil((n + 1) / ITERATIONS_PER_BATCH);
  const work = Math.min(room, batches * smallWork(setting, "gradients"));
  return work >= setting.costs.gradients ? [{ theta, work, batch: 0, wants: "gradients", rough }] : [];
}

function absorbRecursion({ theta, n, spent, gain }: Recursion, replies: readonly Reply[], setting: Setting): Recursion {
  const { dimension } = setting.task;
  const { estimate, quantities } = replies[0]!;
  const gradient = slopesOf(estimate.value, { quantities, dimension }, 0);
  const next = takeStep(setting.task.gain!, gain, gradient, positionOf(theta, n + 1, setting));
  return {
    theta: [...next.theta, ...theta.slice(dimension)],
    n: n + 1,
    spent: spent + workOf(replies),
    gain: next.state,
  };
}

export const classicalMethod: SearchMethod<Classical> = {
  name: "classical",

  open: (theta, setting) => ({
    recursion: { theta, n: 0, spent: 0, gain: setting.task.gain!.init(positionOf(theta, 1, setting)) },
    audit: newtonMethod.open(theta, setting),
  }),

  plan: (state, setting, room) =>
    isAuditDue(state, room) ? newtonMethod.plan(state.audit, setting) : planRecursion(state.recursion, setting, room),

  absorb: (state, replies, setting, room) =>
    isAuditDue(state, room)
      ? { ...state, audit: newtonMethod.absorb(state.audit, replies, setting) }
      : { ...state, recursion: absorbRecursion(state.recursion, replies, setting) },

  /** The iterate's interval reaches as far as the audit's does, which shows a bad gain for what it is. */
  answer({ recursion: { theta }, audit }, setting) {
    const audited = newtonMethod.answer(audit, setting);
    const around = (figure: Figure, i: number): Figure => {
      const miss = Math.abs(theta[i]! - figure.value);
      return { ...figure, value: theta[i]!, shift: 0, bias: figure.bias + miss };
    };
    const standings = audited.standings.map((standing, i) =>
      isOnBound(standing) && theta[i] !== audited.theta[i] ? "free" : standing,
    );
    return { ...audited, theta, point: audited.point.map(around), standings, needsFreshRuns: true };
  },

  doubts({ recursion: { theta }, audit }, setting) {
    const audited = newtonMethod.answer(audit, setting);
    const isBeyondNoise = (figure: Figure, i: number) =>
      Math.abs(theta[i]! - figure.value) > 4 * halfWidthOf(figure) + 1e-3 * Math.abs(figure.value);
    if (!audited.point.some(isBeyondNoise)) return [];
    const message = `With this gain the recursion is still far from the optimum, which is near ${described(audited, setting.task)}. Leave the gain out to have it chosen.`;
    return [{ code: "poor-gain", message }];
  },
};
