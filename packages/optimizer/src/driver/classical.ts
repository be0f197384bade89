import { harmonic } from "../gains/power.ts";
import { project } from "../geometry/region.ts";
import { diagonalMetric, filled, minus, type Vector } from "../geometry/vectors.ts";
import { type Figure, halfWidthOf } from "./figure.ts";
import { isOnBound } from "./finding.ts";
import type { Answer } from "./integers/answer.ts";
import { slopesOf } from "./reading.ts";
import { type Reply, type Request, regionOf, type Setting, smallWork, workOf } from "./task.ts";

/** The recursion θ − (A/n)·gradient, with a gain that the user chose. */
export interface Classical {
  readonly theta: Vector;
  readonly n: number;
  readonly spent: number;
}

/** The batch grows by one smallest batch after each so many iterations, so that a large budget ends in good time. */
const ITERATIONS_PER_BATCH = 500;

export function planClassical({ theta, n }: Classical, setting: Setting, room = Infinity): Request {
  // A rough chain is short of its steady state, and the recursion would converge to that bias.
  const rough = !setting.task.longRun;
  const batches = (rough ? 1 : 5) * Math.ceil((n + 1) / ITERATIONS_PER_BATCH);
  const work = Math.min(room, batches * smallWork(setting, "gradients"));
  return work >= setting.costs.gradients ? [{ theta, work, batch: 0, wants: "gradients", rough }] : [];
}

export function absorbClassical(state: Classical, replies: readonly Reply[], { task }: Setting): Classical {
  const { dimension, gain } = task;
  const [point, held] = [state.theta.slice(0, dimension), state.theta.slice(dimension)];
  const { estimate, quantities } = replies[0]!;
  const position = { n: state.n + 1, theta: point, region: regionOf(task, held) };
  const { step } = harmonic(gain!).update(null, slopesOf(estimate.value, { quantities, dimension }, 0), position);
  const next = project(position.region, minus(point, step), diagonalMetric(filled(dimension, 1))) ?? point;
  return { theta: [...next, ...held], n: position.n, spent: state.spent + workOf(replies) };
}

/**
 * The recursion knows nothing of its own error, so an automatic search runs beside it on a share of the work. The
 * iterate's interval reaches as far as that search's does, which shows a bad gain for what it is.
 */
export function auditedAnswer({ theta }: Classical, audit: Answer): Answer {
  const around = (figure: Figure, i: number): Figure => {
    const miss = Math.abs(theta[i]! - figure.value);
    return { ...figure, value: theta[i]!, shift: 0, bias: figure.bias + miss };
  };
  const standings = audit.standings.map((standing, i) =>
    isOnBound(standing) && theta[i] !== audit.theta[i] ? "free" : standing,
  );
  return { ...audit, theta, point: audit.point.map(around), standings };
}

/** Whether the iterate is further from the optimum than any noise explains. */
export function hasMissed({ theta }: Classical, audit: Answer): boolean {
  return audit.point.some(
    (figure, i) => Math.abs(theta[i]! - figure.value) > 4 * halfWidthOf(figure) + 1e-3 * Math.abs(figure.value),
  );
}
