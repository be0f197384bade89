import { type Probe, range, varianceOf } from "@monro/statistics";
import { type Finding, isOnBound } from "../../driver/finding.ts";
import { INPUT_SHARE, inputEnds } from "../../driver/inputs.ts";
import { slopesOf } from "../../driver/slopes.ts";
import {
  noisyConstraints,
  positionsOf,
  type Reply,
  type Request,
  type Setting,
  smallestBatches,
  smallWork,
} from "../../driver/task.ts";
import { halfwayToBounds, project } from "../../geometry/region.ts";
import { along, clamp, diagonalMetric, minus, scaled, times, type Vector } from "../../geometry/vectors.ts";
import type { InputEffect, Secant, Stage } from "./local/stage.ts";
import type { Ground } from "./phase.ts";

/** Where a stage is to look, and how its work is shared. */
export interface StageLayout {
  readonly point: Vector;
  /** Half the length of a secant in each coordinate. */
  readonly widths: Vector;
  /** Half of a secant along a valley, which every third one then follows. The rest still go through all their patterns. */
  readonly valley?: Vector | undefined;
  /** The share of the work that goes to secants. */
  readonly secantShare: number;
  /** How many secants the local search has taken: the next directions follow from it. */
  readonly secantsTaken: number;
  readonly finding: Finding;
}

/** The least work of a stage's centre and of a secant's end, in smallest batches. */
const LEAST_CENTRE = 8;
/** The errors of a pair's ends are never read. From so many replications a rough probe is as good, and much cheaper. */
const ROUGH_END = 200;
/** Secants get middles once their ends can spare that, at so many times their least work. */
const AMPLE_END = 4;
const leastEnd = (setting: Setting): number => (setting.task.longRun ? 2 : 1) * smallWork(setting, "gradients");

/** The number of orthogonal sign patterns for so many coordinates. */
function cycleOf(dimension: number): number {
  return 2 ** Math.ceil(Math.log2(dimension));
}

/** Enough to fit a full Hessian and judge the fit. */
function wantedSecants(dimension: number): number {
  return dimension === 0 ? 0 : Math.max(4, cycleOf(dimension));
}

/** The least work of a stage that measures everything. */
export function leastStageWork(setting: Setting): number {
  const { task } = setting;
  const ends = 2 * (Math.min(wantedSecants(task.dimension), 8) + positionsOf(task, "input").length);
  return smallestBatches(task) * (LEAST_CENTRE * smallWork(setting, "gradients") + ends * leastEnd(setting));
}

function parity(bits: number): number {
  let odd = 0;
  for (let rest = bits; rest !== 0; rest &= rest - 1) odd ^= 1;
  return odd;
}

/**
 * A row of a Hadamard matrix, so that every secant informs every coordinate and a whole cycle of them is orthogonal.
 * Each cycle flips other columns, so that no two coordinates stay confounded in a part of one.
 */
function signsOf(secant: number, dimension: number): Vector {
  const cycle = cycleOf(dimension);
  const [round, row] = [Math.floor(secant / cycle), (secant * 37) % cycle];
  const flip = (column: number) => Math.imul((column + 1) ** 2 * (round + 1), 0x9e3779b1) >>> 31;
  return Array.from({ length: dimension }, (_, column) => (parity(row & column) ^ flip(column) ? -1 : 1));
}

function secantEnds({ point, widths, valley }: StageLayout, secant: number, { region, held }: Ground): Vector[] {
  const offset = valley && secant % 3 === 0 ? valley : times(signsOf(secant, point.length), widths);
  const metric = diagonalMetric(times(widths, widths));
  const near = halfwayToBounds(region, point);
  return [-1, 1].map((side) => [...(project(near, along(point, offset, side), metric) ?? point), ...held]);
}

/**
 * The share of a stage that measures values alone. Where constraints leave the answer no freedom, its error is all in their
 * values, and the calls that a gradient adds to each replication are wasted on it.
 */
function valuesShare(
  { finding: { steady, multipliers, standings } }: StageLayout,
  { task, costs, region }: Ground,
): number {
  const held = multipliers.filter(Boolean).length + standings.filter(isOnBound).length + region.sums.length;
  const isCorner = steady && held >= task.dimension && noisyConstraints(task).some((j) => multipliers[j]);
  const share = task.inputCovariance.length > 0 ? 1 / 2 : 3 / 4;
  return isCorner && !task.longRun && costs.gradients >= 2 * costs.values ? share : 0;
}

/** The probes of `planGradients`, and then any for values alone. */
export function planStage(layout: StageLayout, work: number, ground: Ground): Request {
  const forValues = Math.floor(Math.min(valuesShare(layout, ground) * work, work - leastStageWork(ground)));
  if (forValues < work / 4) return planGradients(layout, work, INPUT_SHARE * work, ground);
  const probes = planGradients(layout, work - forValues, INPUT_SHARE * work, ground);
  return [...probes, { theta: probes[0]!.theta, work: forValues, batch: probes.length, wants: "values" }];
}

/**
 * The centre, then two probes for each input, then two for each secant. Where the work allows, each secant then gets a
 * middle on the numbers of its ends, so that noise cancels from its bulge. Too little work gives the centre alone.
 */
function planGradients(layout: StageLayout, work: number, forInputs: number, ground: Ground): Request {
  const { task, held } = ground;
  const theta = [...layout.point, ...held];
  const wants = task.dimension > 0 ? "gradients" : "values";
  const least = leastEnd(ground);
  const inputs = task.inputCovariance.length;
  const spare = work - LEAST_CENTRE * smallWork(ground, wants) - 2 * inputs * least;
  if (spare < 0) return [];

  const inputWork =
    inputs > 0 ? clamp(Math.floor(forInputs / (2 * inputs)), least, least + Math.floor(spare / (4 * inputs))) : 0;
  const available = spare - 2 * inputs * (inputWork - least);
  const wanted = wantedSecants(task.dimension);
  const share = Math.min(available, Math.max(layout.secantShare * work, 2 * Math.min(wanted, 2) * least));
  const secants = Math.min(wanted, Math.floor(share / (2 * least)));
  const hasMiddles = !task.longRun && wanted > 0 && share >= 3 * wanted * AMPLE_END * least;
  const secantWork = Math.floor(share / ((hasMiddles ? 3 : 2) * secants));

  const pairs = [
    ...Array.from({ length: inputs }, (_, input) => ({ ends: inputEnds(theta, input, task), work: inputWork })),
    ...Array.from({ length: secants }, (_, k) => ({
      ends: secantEnds(layout, layout.secantsTaken + k, ground),
      work: secantWork,
    })),
  ];
  const probeOf = (at: Vector, pair: number): Probe => {
    const { work } = pairs[pair]!;
    return { theta: at, work, batch: 1 + pair, wants, rough: !task.longRun && work >= ROUGH_END * ground.costs.values };
  };
  const sides = [
    ...pairs.flatMap(({ ends }, pair) => ends.map((end) => probeOf(end, pair))),
    ...range(inputs, hasMiddles ? secants : 0).map((pair) => probeOf(theta, pair)),
  ];
  const rest = sides.reduce((left, side) => left - side.work, work);
  return [{ theta, work: rest, batch: 0, wants }, ...sides];
}

function bulgeOf(centre: Reply, from: Reply, to: Reply, dimension: number): Vector {
  const excess = (read: (reply: Reply) => Vector) => along(along(read(from), read(to)), read(centre), -2);
  const offsets = excess(({ theta }) => theta);
  const isEven = offsets.every((offset, i) => Math.abs(offset) <= Math.abs(to.theta[i]! - from.theta[i]!) / 100);
  const slopes = excess(({ estimate, quantities }) => slopesOf(estimate.value, { quantities, dimension }, 0));
  return scaled(slopes, isEven ? 1 : 0);
}

/** The centre's reply, with its values pooled with those of a probe for values alone, by the replications in each. */
function withValues(centre: Reply, { estimate: alone, work }: Reply, { costs }: Ground): Reply {
  const share = 1 / (1 + centre.work / costs.gradients / (work / costs.values));
  const own = (numbers: Vector) => numbers.map((x, at) => (at < centre.quantities ? (1 - share) * x : x));
  const added = (numbers: Vector) => centre.estimate.value.map((_, at) => share * (numbers[at] ?? 0));
  const { value, errors, bias, freedom } = centre.estimate;
  const estimate = {
    value: along(own(value), added(alone.value)),
    errors: [...errors.map(own), ...alone.errors.map(added)],
    bias: along(own(bias), added(alone.bias)),
    freedom: Math.min(freedom, alone.freedom),
  };
  return { ...centre, estimate, work: centre.work + work };
}

/** Reads the replies to `planStage`. */
export function readStage([first, ...sides]: readonly Reply[], ground: Ground): Stage {
  const { task } = ground;
  const hasValues = sides.length > 0 && sides.at(-1)!.estimate.value.length < first!.estimate.value.length;
  const centre = hasValues ? withValues(first!, sides.pop()!, ground) : first!;
  const { theta, estimate, quantities, work, settled } = centre;
  const inputs = positionsOf(task, "input");
  const middles = sides.splice(2 * (inputs.length + wantedSecants(task.dimension)));
  const secants: Secant[] = [];
  const inputEffects: InputEffect[] = [];
  for (let pair = 0; 2 * pair < sides.length; pair++) {
    const [from, to] = [sides[2 * pair]!, sides[2 * pair + 1]!];
    const move = minus(to.theta, from.theta);
    const change = minus(to.estimate.value, from.estimate.value);
    if (pair < inputs.length) {
      const span = move[inputs[pair]!]!;
      inputEffects.push({ input: pair, slopes: scaled(change, span > 0 ? 1 / span : 0), work: to.work });
    } else {
      const needed = quantities + (1 + task.constraintNames.length) * task.dimension;
      const bulge = bulgeOf(middles[secants.length] ?? centre, from, to, task.dimension);
      const variances = range(quantities, task.dimension).map((slope) =>
        to.unpaired ? varianceOf(from.estimate, slope) + varianceOf(to.estimate, slope) : 0,
      );
      secants.push({
        move: move.slice(0, task.dimension),
        change: change.slice(0, needed),
        bulge,
        variances,
        work: to.work,
      });
    }
  }
  return { point: theta.slice(0, task.dimension), estimate, quantities, work, settled, secants, inputEffects };
}
