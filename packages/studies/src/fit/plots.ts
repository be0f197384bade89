import { FAMILIES, type FittedLaw, kaplanMeier, type LifetimeSample } from "@monro/data";
import type { LawFit, UnitCounts } from "./fit-contract.ts";
import { ageAtHazard, reliabilityOf } from "./life-figures.ts";

const STEPS_PLOTTED = 150;
const POINTS_PLOTTED = 80;
const POINTS_ON_PAPER = 30;

/** Points at the middle of each step of the Kaplan–Meier curve, thinned where they would crowd on Weibull paper. */
function plottingPositions(ages: Float64Array, survival: Float64Array): { at: number; failed: number }[] {
  const failedAt = (step: number): number => 1 - ((survival[step - 1] ?? 1) + survival[step]!) / 2;
  const height = (step: number): number => Math.log(-Math.log1p(-Math.min(failedAt(step), 1 - 1e-9)));
  const spacing = ages.length > STEPS_PLOTTED ? (height(ages.length - 1) - height(0)) / STEPS_PLOTTED : 0;
  const points: { at: number; failed: number }[] = [];
  for (let step = 0, next = -Infinity; step < ages.length && failedAt(step) < 1; step++) {
    if (height(step) < next) continue;
    points.push({ at: ages[step]!, failed: failedAt(step) });
    next = height(step) + spacing;
  }
  return points;
}

/** The data and a fitted law, as a survival curve and as a probability plot. */
export function plotsOf(
  sample: LifetimeSample,
  fitted: FittedLaw,
  { longest, failures }: UnitCounts,
): Pick<LawFit, "survival" | "probability"> {
  const law = FAMILIES[fitted.family].lawAt(fitted.estimate.value);
  const { ages, survival } = kaplanMeier(sample);
  const steps = Math.min(ages.length, STEPS_PLOTTED);
  const observed = Array.from({ length: steps }, (_, step) => {
    const index = Math.ceil(((step + 1) * ages.length) / steps) - 1;
    return { at: ages[index]!, survival: survival[index]! };
  });
  const curve = Array.from({ length: POINTS_PLOTTED + 1 }, (_, point) => {
    const at = (longest * point) / POINTS_PLOTTED;
    return { at, survival: Math.exp(law.logSurvival(Math.log(at))) };
  });
  const [from, to] = [0.8 * (ages[0] ?? Math.min(longest / 4, ageAtHazard(law, 0.01))), 1.25 * longest];
  const line = Array.from({ length: POINTS_ON_PAPER + 1 }, (_, point) => {
    const at = from * (to / from) ** (point / POINTS_ON_PAPER);
    const { value, interval } = reliabilityOf(fitted, failures, at);
    return { at, failed: 1 - value, low: 1 - interval[1], high: 1 - interval[0] };
  });
  return {
    survival: {
      observed: [{ at: 0, survival: 1 }, ...observed, { at: longest, survival: survival.at(-1) ?? 1 }],
      fitted: curve,
    },
    probability: { observed: plottingPositions(ages, survival), fitted: line },
  };
}
