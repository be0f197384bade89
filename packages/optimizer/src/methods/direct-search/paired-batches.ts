import { average, estimateOf, range, sum } from "@monro/statistics";
import { SAFETY } from "../../driver/task.ts";
import { combination, type Vector } from "../../geometry/vectors.ts";
import { type Outcome, type Procedure, together } from "./procedure.ts";
import { outcomesAt, type SamplePath } from "./sample-path.ts";

/**
 * Points are compared on so many independent samples, and the errors come from the spread between those. That needs no
 * derivative of the objective, which at a kink such as `Math.max(mean.a, mean.b)` would make a chance result look sure.
 */
export const BATCHES = 8;
/** Student's t with 7 degrees of freedom passes this once in 200. */
const SIGNIFICANT = 3.5;

/** One point's outcome in each batch. */
export type Series = readonly Outcome[];

/** Runs each point in each batch, with common numbers. `path` has the first batch's sample and each batch's work. */
export function* seriesOf(
  path: SamplePath,
  pointsIn: (batch: number) => readonly (Vector | undefined)[],
): Procedure<Series[]> {
  const run = (batch: number) => outcomesAt({ ...path, sample: path.sample + batch }, pointsIn(batch));
  const batches = yield* together(range(0, BATCHES).map(run));
  return batches[0]!.map((_, point) => batches.map((outcomes) => outcomes[point]!));
}

/** Two series of one point as one, whose batches have the work of both. */
export function pooledSeries(one: Series, other: Series, share: number): Series {
  return one.map(
    (outcome, batch) => outcome && other[batch]! && combination([outcome, other[batch]], [share, 1 - share]),
  );
}

export function meanOf(values: Vector): { mean: number; stderr: number } {
  const mean = average(values);
  const { length } = values;
  return { mean, stderr: Math.sqrt(sum(values.map((value) => (value - mean) ** 2)) / (length - 1) / length) };
}

const isSound = (series: Series): boolean => series.every((outcome) => outcome !== null);
const column = (series: Series, quantity: number): Vector => series.map((outcome) => outcome![quantity]!);

/** Whether a contrast's mean is above a level beyond doubt. */
export function isAbove(contrast: Vector, level: number): boolean {
  const { mean, stderr } = meanOf(contrast);
  // The sign test is about as strict, and has more power where the batches differ in the size of a sure excess.
  return Math.max(mean - SIGNIFICANT * stderr, Math.min(...contrast)) > level;
}

/** The standard deviation of one call's objective, in a series with so many calls in each batch. */
export function noiseOf(series: Series, calls: number): number {
  return isSound(series) ? meanOf(column(series, 0)).stderr * Math.sqrt(BATCHES * calls) : Infinity;
}

/** What rounding may leave in a contrast of values like these. */
export function roundingIn(series: Series, quantity = 0): number {
  return 1e-13 * Math.max(...series.map((outcome) => Math.abs(outcome?.[quantity] ?? 0)));
}

/** Paired comparisons between series of the same batches. */
export class Judge {
  /**
   * For each quantity, a difference that proves nothing. Between near points few runs jump, and a sample that holds none
   * of them shows a sure slope that is not there. By the rule of three, up to 3 in n runs may jump unseen, and each is
   * taken to jump by one run's standard deviation.
   */
  readonly #allowances: Vector;

  /** `usual` is any series near the points that will be compared, with `calls` calls in each batch. */
  constructor(usual: Series, calls: number) {
    this.#allowances = (isSound(usual) ? usual[0]! : []).map((_, quantity) => {
      const { stderr } = meanOf(column(usual, quantity));
      return (3 * stderr) / Math.sqrt(BATCHES * calls) + roundingIn(usual, quantity);
    });
  }

  /** The mean by which the rival's objective exceeds the leader's. */
  excess(rival: Series, leader: Series): number {
    return isSound(rival) && isSound(leader) ? average(column(rival, 0)) - average(column(leader, 0)) : Infinity;
  }

  /** Whether the rival is ruled out: it fails, breaks a constraint more than the leader, or costs more for nothing. */
  isWorse(rival: Series, leader: Series): boolean {
    if (!(isSound(rival) && isSound(leader))) return isSound(leader);
    if (this.#constraints(rival, SIGNIFICANT).some((q) => this.#exceeds(rival, leader, q))) return true;
    const mends = this.#constraints(leader, -SAFETY).some((q) => this.#exceeds(leader, rival, q));
    return !mends && this.#exceeds(rival, leader, 0);
  }

  /** Whether the rival is better beyond doubt: it mends a constraint that the leader breaks, or is cheaper and safe. */
  isBetter(rival: Series, leader: Series): boolean {
    if (!(isSound(rival) && isSound(leader))) return isSound(rival);
    if (this.isWorse(rival, leader) || !this.isWorse(leader, rival)) return false;
    const broken = this.#constraints(leader, SIGNIFICANT);
    if (broken.length > 0) return broken.some((q) => this.#exceeds(leader, rival, q));
    return this.#constraints(rival, -SIGNIFICANT).length === 0;
  }

  /** By how much the rival may be cheaper than the leader, at the end of a 95% interval. */
  gainAtMost(rival: Series, leader: Series): number {
    if (!isSound(rival) || !isSound(leader) || this.isWorse(rival, leader)) return 0;
    const { mean, stderr } = meanOf(contrastOf([leader, rival], [1, -1])!);
    return Math.max(0, estimateOf(mean, stderr, BATCHES - 1).interval[1]);
  }

  /**
   * The best guess among these positions: the least objective among those that meet the constraints with a margin. The
   * first is the leader, which a difference that proves nothing does not unseat.
   */
  best(all: readonly Series[], positions: readonly number[] = [...all.keys()]): number {
    const [leader] = positions;
    const lack = (series: Series) =>
      isSound(series)
        ? sum(this.#constraints(series, -SAFETY).map((q) => this.#margin(series, q, -SAFETY)))
        : Number.MAX_VALUE;
    const handicap = (k: number) => (k === leader ? 0 : (this.#allowances[0] ?? 0));
    const order = (a: number, b: number) =>
      lack(all[a]!) - lack(all[b]!) || this.excess(all[a]!, all[b]!) + handicap(a) - handicap(b);
    return positions.reduce((best, k) => (order(k, best) < 0 ? k : best));
  }

  #margin(series: Series, quantity: number, stderrs: number): number {
    const { mean, stderr } = meanOf(column(series, quantity));
    return mean - stderrs * stderr;
  }

  /** The positions of the constraints that are above 0 by more than so many standard errors. */
  #constraints(series: Series, stderrs: number): number[] {
    return range(1, series[0]!.length - 1).filter((quantity) => this.#margin(series, quantity, stderrs) > 0);
  }

  #exceeds(one: Series, other: Series, quantity: number): boolean {
    return isAbove(contrastOf([one, other], [1, -1], quantity)!, this.#allowances[quantity] ?? 0);
  }
}

/** Σ weight × quantity in each batch; `undefined` where the model failed. */
export function contrastOf(all: readonly Series[], weights: Vector, quantity = 0): Vector | undefined {
  return all.every(isSound)
    ? combination(
        all.map((series) => column(series, quantity)),
        weights,
      )
    : undefined;
}

/** Whether some constraint is the same in every batch, as a chance is whose event has not come up. */
export function hasStillConstraint(series: Series): boolean {
  return isSound(series) && range(1, series[0]!.length - 1).some((q) => new Set(column(series, q)).size === 1);
}

/** Whether a series is the same in every batch, as that of a model without noise is. */
export function isExact(series: Series): boolean {
  return (
    isSound(series) &&
    series.every((outcome) => outcome!.every((x, q) => Math.abs(x - series[0]![q]!) <= 1e-12 * Math.abs(x)))
  );
}
