import type { JointEstimate } from "@monro/statistics";
import { sum, Z95 } from "@monro/statistics";
import { type Figure, figureOf, unknownFigure } from "../../../driver/figure.ts";
import { type Finding, isOnBound, type Standing } from "../../../driver/finding.ts";
import { slopesOf } from "../../../driver/slopes.ts";
import type { Region } from "../../../geometry/region.ts";
import type { Vector } from "../../../geometry/vectors.ts";
import type { LocalModel, NewtonStep, StepConstraint } from "./newton-step.ts";
import { firmConstraints, Propagation, rootSumSquare } from "./propagation.ts";

/** A finding, with what the next stage needs to know of it. */
export interface Inference {
  readonly finding: Finding;
  /** For each coordinate, the relative error of the curvature that its interval rests on. */
  readonly doubts: Vector;
  /** The standard error that each coordinate would have from the latest stage alone. */
  readonly latestErrors: Vector;
}

/** Beyond this relative error a curvature may as well be 0, and then no finite interval holds (Fieller 1954). */
const FLAT = 0.5;
/** Noise explains a step of so many standard errors. A longer one relies on the quadratic, which may be off. */
const NOISY_STEP = 5;
/** Where the curvature vanishes at the optimum, Newton's method leaves several steps' worth of the way. */
const STEPS_LEFT = 4;
/** The relative error that rounding leaves in an estimate made from differences. */
const ROUNDING = 1e-7;

function standingOf(
  model: LocalModel,
  binding: readonly StepConstraint[],
  doubt: number,
  coordinate: number,
): Standing {
  const bound = binding.find(({ kind, index }) => kind === "bound" && index === coordinate);
  if (bound) return bound.normal[coordinate]! > 0 ? "at-max" : "at-min";
  const { estimate, shape } = model.pooled;
  const isSilent = (quantity: number) =>
    [estimate.value, ...estimate.errors].every((numbers) => slopesOf(numbers, shape, quantity)[coordinate] === 0);
  if (doubt <= FLAT) return "free";
  return [0, ...model.margins.map((_, j) => 1 + j)].every(isSilent) ? "silent" : "flat";
}

/** The point and then the quantities, with their errors to first order, and the regret that those cause. */
function firstOrder(
  { pooled, curvature, margins }: LocalModel,
  { point }: NewtonStep,
  propagation: Propagation,
): { figures: Figure[]; regret: number } {
  const { estimate, shape, inputSlopes } = pooled;
  const quantities = Array.from({ length: shape.quantities }, (_, q) => propagation.quantity(estimate.value, q));
  const joint: JointEstimate = {
    value: [...point, ...quantities],
    errors: estimate.errors.map((part) => propagation.all(part)),
    freedom: estimate.freedom,
    bias: propagation.allowances(estimate.bias),
  };
  const byInput = inputSlopes?.map((slopes) => propagation.all(slopes));
  const backing = propagation.all(estimate.value.map((_, index) => margins[index - 1] ?? 0));
  const figures = joint.value.map(
    (_, index): Figure => ({
      ...figureOf(joint, index, byInput?.map((slopes) => slopes[index]!) ?? null),
      shift: index <= shape.dimension ? -backing[index]! : 0,
    }),
  );
  return { figures, regret: sum(joint.errors.map((part) => curvature.along(part.slice(0, shape.dimension)))) / 2 };
}

/**
 * Widens a free coordinate's error for a step that is longer than noise, and for the doubt about the curvature: an error
 * with a relative error of r has 1 / 2r² degrees of freedom (Satterthwaite 1946).
 */
export function widened(
  figure: Figure,
  doubt: number,
  steps: { fromCentre: number; fromLatest: number },
  scale: number,
): Figure {
  const beyondNoise = (length: number) => Math.max(0, Math.abs(length) - NOISY_STEP * figure.stderr);
  const leap = Math.max(STEPS_LEFT * beyondNoise(steps.fromLatest), beyondNoise(steps.fromCentre));
  return {
    ...figure,
    freedom: 1 / (1 / figure.freedom + 2 * doubt ** 2),
    bias: figure.bias + leap + ROUNDING * Math.max(Math.abs(figure.value), scale / 1000),
  };
}

/**
 * Adds the objective's terms of second order. The fit's minimum is too low by the regret, which is the bias of
 * selection, and the objective at the answer is above the least by as much again. Where the curvature is not the
 * objective's own, `bend` only widens the interval. An output that is the objective itself is corrected alike.
 */
function secondOrder(
  quantities: readonly Figure[],
  bend: number,
  regret: number | undefined,
  firstOutput: number,
): Figure[] {
  const objective = quantities[0]!;
  const value = objective.value + (regret === undefined ? 0 : bend + 2 * regret);
  const bias = objective.bias + (regret === undefined ? bend : regret + Math.max(0, bend - 8 * regret));
  return quantities.map((figure, q) => {
    if (q === 0) return { ...figure, value, bias };
    const isObjective = q >= firstOutput && figure.value !== 0 && Math.abs(figure.value) === Math.abs(objective.value);
    return isObjective ? { ...figure, value: (figure.value / objective.value) * value, bias } : figure;
  });
}

/** The intervals of the local model's optimum, by the sandwich formula H⁻¹ΣH⁻¹ along the constraints that hold it. */
export function infer(model: LocalModel, solution: NewtonStep, region: Region): Inference {
  const { pooled, curvature, latest } = model;
  const { step, point, multipliers, active } = solution;
  const firm = firmConstraints(model, solution);
  const binding = firm.filter(({ kind }) => kind !== "trust");
  const steady = !solution.relaxed && firm.length === binding.length && !pooled.drifting;
  const propagation = new Propagation(model, solution, binding);
  const { figures, regret } = firstOrder(model, solution, propagation);

  const doubts = point.map((_, i) => {
    const give = propagation.give(i);
    if (!(give[i]! > 0)) return 0;
    const { share, width } = model.skews[i]!;
    // The curvature's relative change over the interval. Beyond 1/2 no root need lie there at all (Kantorovich 1948).
    const drift = share > 0 ? (2 * share * Z95 * figures[i]!.stderr) / width : 0;
    return Math.hypot(Math.max(curvature.doubt(give) / give[i]!, model.noises[i]!), share ** 2, drift);
  });
  const standings = doubts.map((doubt, i) => standingOf(model, binding, doubt, i));
  const pointFigures = point.map((value, i) => {
    if (steady && isOnBound(standings[i]!)) return { ...figures[i]!, shift: 0, stderr: 0, bias: 0 };
    const isCutShort = active.some(({ row }) => row.kind === "trust" && row.index === i);
    if (!steady || standings[i] !== "free" || isCutShort) return unknownFigure(value);
    return widened(figures[i]!, doubts[i]!, { fromCentre: step[i]!, fromLatest: value - latest[i]! }, region.scale[i]!);
  });

  const isOwnCurve = steady && multipliers.every((multiplier) => multiplier === 0) && !standings.includes("flat");
  // Along a flat coordinate nothing says that the slope lasts as far as the step goes. Beyond a kink it may be reversed.
  const slopes = slopesOf(pooled.estimate.value, pooled.shape, 0);
  const unproven = sum(step.map((length, i) => (standings[i] === "flat" ? 2 * Math.abs(slopes[i]! * length) : 0)));
  const bend = curvature.along(step) / 2 + unproven;
  const measured = secondOrder(
    figures.slice(point.length),
    bend,
    isOwnCurve ? regret : undefined,
    1 + multipliers.length,
  );
  const quantities = pooled.drifting ? measured.map(({ value }) => unknownFigure(value)) : measured;
  const { work, drifting } = pooled;
  return {
    finding: { point: pointFigures, standings, quantities, multipliers, regret, work, steady, drifting },
    doubts,
    latestErrors: rootSumSquare(
      pooled.latestErrors.map((part) => propagation.of(part).move),
      point.length,
    ),
  };
}
