import type { JointEstimate } from "@monro/statistics";
import type { Region } from "../../geometry/region.ts";
import { dot, filled, sum, type Vector } from "../../geometry/vectors.ts";
import { type Figure, figureOf, unknownFigure } from "../figure.ts";
import type { Finding, Standing } from "../finding.ts";
import { lagrangianSlopes, slopesOf } from "../reading.ts";
import type { LocalModel, NewtonStep, Wall } from "./newton-step.ts";
import { type Response, responseOf } from "./response.ts";

/** A finding, with what the next stage needs to know of it. */
export interface Inference {
  readonly finding: Finding;
  /** For each coordinate, the relative error of the curvature that its interval rests on. */
  readonly doubts: Vector;
  /** The standard error that each coordinate would have from the latest stage alone. */
  readonly latestErrors: Vector;
}

/** A multiplier within so many standard errors of 0 may be chance. */
const SIGNIFICANT = 3;
/** Beyond this relative error a curvature may as well be 0, and then no finite interval holds (Fieller 1954). */
const FLAT = 0.5;
/** Where the curvature vanishes at the optimum, Newton's method leaves several steps' worth of the way. */
const LEAP_DOUBT = 4;
/** The relative error that rounding leaves in an estimate made from differences. */
const ROUNDING = 1e-7;

/** Carries errors in the pooled observation over to the answer, to first order. */
class Propagation {
  private readonly model: LocalModel;
  private readonly solution: NewtonStep;
  private readonly walls: readonly Wall[];
  private readonly respond: Response;

  constructor(model: LocalModel, solution: NewtonStep, walls: readonly Wall[]) {
    this.model = model;
    this.solution = solution;
    this.walls = walls;
    this.respond = responseOf(model.curvature.inverse, walls);
  }

  /** A quantity at the answer, from an observation's values or from a part of its error. */
  quantity(numbers: Vector, quantity: number): number {
    return numbers[quantity]! + dot(slopesOf(numbers, this.model.pooled.shape, quantity), this.solution.step);
  }

  of(part: Vector): ReturnType<Response> {
    const gradientError = lagrangianSlopes(part, this.model.pooled.shape, this.solution.multipliers);
    return this.respond(
      gradientError,
      this.walls.map(({ kind, index }) => (kind === "constraint" ? this.quantity(part, 1 + index) : 0)),
    );
  }

  /** The errors of the point, then of the quantities. The objective's includes the price of a constraint's error. */
  all(part: Vector): number[] {
    const quantities = Array.from({ length: this.model.pooled.shape.quantities }, (_, q) => this.quantity(part, q));
    quantities[0]! += dot(this.solution.multipliers, quantities.slice(1));
    return [...this.of(part).move, ...quantities];
  }

  /** How the point moves with a unit of error in one partial derivative. */
  give(coordinate: number): Vector {
    return this.respond(filled(this.solution.step.length, 0).with(coordinate, -1), filled(this.walls.length, 0)).move;
  }
}

function rootSumSquare(vectors: readonly Vector[], length: number): number[] {
  return Array.from({ length }, (_, i) => Math.sqrt(sum(vectors.map((vector) => vector[i]! ** 2))));
}

/** The walls that the data press against beyond doubt. The optimum may well lie clear of the others. */
function firmWalls(model: LocalModel, solution: NewtonStep): Wall[] {
  const walls = solution.active.map(({ row }) => row);
  if (walls.every(({ kind }) => kind === "sum")) return walls;
  const propagation = new Propagation(model, solution, walls);
  const { errors, bias } = model.pooled.estimate;
  const noises = rootSumSquare(
    [...errors, bias].map((part) => propagation.of(part).multipliers),
    walls.length,
  );
  // A constraint's multiplier is as noisy as its slope, but is not 0 for that: the objective's own pull shows the wall.
  const pulls = solution.active.map(({ row }) => model.curvature.inverse(row.normal));
  const pullNoise = (k: number) => {
    const errorOf = (part: Vector) =>
      dot(pulls[k]!, slopesOf(part, model.pooled.shape, 0)) / dot(pulls[k]!, walls[k]!.normal);
    return Math.sqrt(sum(errors.map((part) => errorOf(part) ** 2)));
  };
  return walls.filter(({ kind }, k) => {
    const noise = kind === "constraint" ? Math.min(noises[k]!, pullNoise(k)) : noises[k]!;
    return kind === "sum" || solution.active[k]!.multiplier > SIGNIFICANT * noise;
  });
}

/** Each allowance may have either sign, so their effects add up by size. */
function propagateBias(propagation: Propagation, bias: Vector, length: number): number[] {
  const effects = bias.flatMap((size, index) =>
    size > 0 ? [propagation.all(filled(bias.length, 0).with(index, size))] : [],
  );
  return Array.from({ length }, (_, i) => sum(effects.map((effect) => Math.abs(effect[i]!))));
}

function standingOf(model: LocalModel, walls: readonly Wall[], doubt: number, coordinate: number): Standing {
  const bound = walls.find(({ kind, index }) => kind === "bound" && index === coordinate);
  if (bound) return bound.normal[coordinate]! > 0 ? "at-max" : "at-min";
  const { estimate, shape } = model.pooled;
  const isSilent = (quantity: number) =>
    [estimate.value, ...estimate.errors].every((numbers) => slopesOf(numbers, shape, quantity)[coordinate] === 0);
  if (doubt <= FLAT) return "free";
  return [0, ...model.margins.map((_, j) => 1 + j)].every(isSilent) ? "silent" : "flat";
}

/** The intervals of the local model's optimum, by the sandwich formula H⁻¹ΣH⁻¹ along the walls that hold it. */
export function infer(model: LocalModel, solution: NewtonStep, region: Region): Inference {
  const { pooled, curvature, margins } = model;
  const { step, point, multipliers } = solution;
  const dimension = step.length;
  const firm = firmWalls(model, solution);
  const walls = firm.filter(({ kind }) => kind !== "trust");
  const propagation = new Propagation(model, solution, walls);

  const { estimate, shape, inputSlopes } = pooled;
  const quantities = Array.from({ length: shape.quantities }, (_, q) => propagation.quantity(estimate.value, q));
  const joint: JointEstimate = {
    value: [...point, ...quantities],
    errors: estimate.errors.map((part) => propagation.all(part)),
    freedom: estimate.freedom,
    bias: propagateBias(propagation, estimate.bias, dimension + shape.quantities),
  };
  const byInput = inputSlopes?.map((slopes) => propagation.all(slopes));
  const backing = propagation.all(estimate.value.map((_, index) => margins[index - 1] ?? 0));
  const figureAt = (index: number): Figure => ({
    ...figureOf(joint, index, byInput?.map((slopes) => slopes[index]!) ?? null),
    shift: index <= dimension ? -backing[index]! : 0,
  });

  const doubts = point.map((_, i) => {
    const give = propagation.give(i);
    return give[i]! > 0 ? curvature.doubt(give) / give[i]! : 0;
  });
  const standings = doubts.map((doubt, i) => standingOf(model, walls, doubt, i));
  const isCutShort = (i: number) => solution.active.some(({ row }) => row.kind === "trust" && row.index === i);
  const steady = !solution.relaxed && firm.length === walls.length && !pooled.drifting;

  const pointFigure = (i: number): Figure => {
    const figure = figureAt(i);
    const standing = standings[i]!;
    if (standing === "at-min" || standing === "at-max")
      return steady ? { ...figure, shift: 0, stderr: 0, bias: 0 } : unknownFigure(point[i]!);
    if (!steady || standing !== "free" || isCutShort(i)) return unknownFigure(point[i]!);
    // Noise explains a step of a few standard errors. A longer one relies on the quadratic, which may be off.
    const leap = LEAP_DOUBT * Math.max(0, Math.abs(step[i]!) - 4 * figure.stderr);
    return {
      ...figure,
      stderr: Math.hypot(figure.stderr, doubts[i]! * step[i]!),
      freedom: 1 / (1 / figure.freedom + 2 * doubts[i]! ** 2),
      bias: figure.bias + leap + ROUNDING * Math.max(Math.abs(point[i]!), region.scale[i]! / 1000),
    };
  };

  // The fit's minimum is too low by the regret, and the objective at the answer is above the least by as much again.
  const regret = sum(joint.errors.map((part) => curvature.along(part.slice(0, dimension)))) / 2;
  const bend = curvature.along(step) / 2;
  const objective = figureAt(dimension);
  const isCurved =
    steady && multipliers.every((multiplier) => multiplier === 0) && standings.every((s) => s !== "flat");
  const corrected: Figure = {
    ...objective,
    value: objective.value + (isCurved ? bend + 2 * regret : 0),
    bias: objective.bias + (isCurved ? regret + Math.max(0, bend - 8 * regret) : bend),
  };
  const quantityFigure = (q: number): Figure => {
    const figure = q === 0 ? corrected : figureAt(dimension + q);
    // An output that is the objective itself, or its negative, gets the same correction.
    const sameness =
      q > margins.length && Math.abs(figure.value) === Math.abs(objective.value) ? figure.value / objective.value : 0;
    const own = sameness ? { ...figure, value: sameness * corrected.value, bias: corrected.bias } : figure;
    return pooled.drifting ? unknownFigure(own.value) : own;
  };

  return {
    finding: {
      point: point.map((_, i) => pointFigure(i)),
      standings,
      quantities: quantities.map((_, q) => quantityFigure(q)),
      multipliers,
      regret,
      work: pooled.work,
      steady,
      drifting: pooled.drifting,
    },
    doubts,
    latestErrors: rootSumSquare(
      pooled.latestErrors.map((part) => propagation.of(part).move),
      dimension,
    ),
  };
}
