import {
  FAMILIES,
  type Family,
  type FittedLaw,
  findMisfit,
  fitLaws,
  kaplanMeier,
  type LifetimeLaw,
  type LifetimeSample,
  obstacleToFit,
} from "@monro/data";
import type { Warning } from "@monro/simulation";
import { marginal, transform } from "@monro/statistics";
import { rounded } from "../from-data/rounded.ts";
import type { FamilyFit, LawFit, UnfittedGroup, UnitCounts } from "./fit-contract.ts";
import { fromLogarithm } from "./log-scale.ts";

export const FAMILY_NAMES = Object.keys(FAMILIES) as Family[];
/** A lead in AIC at which the other law has, by the usual reading, considerably less support. */
export const CLEAR_LEAD = 4;
const FEW_FAILURES = 10;
const STEPS_PLOTTED = 150;
const POINTS_PLOTTED = 80;

/** The fits to one sample, and the laws behind them. */
export interface FittedSample {
  readonly result: LawFit;
  readonly laws: readonly FittedLaw[];
  /** The law of `result.family`. */
  readonly chosen: FittedLaw;
}

function countUnits({ time, upper, entry, count }: LifetimeSample): UnitCounts {
  const counts = { units: 0, failures: 0, censored: 0, truncated: 0, longest: 0 };
  count.forEach((units, row) => {
    const failed = upper[row] !== Infinity;
    counts.units += units;
    counts[failed ? "failures" : "censored"] += units;
    if (entry[row]! > 0) counts.truncated += units;
    if (units > 0) counts.longest = Math.max(counts.longest, failed ? upper[row]! : time[row]!);
  });
  return counts;
}

function describeLaw({ family, estimate, logLikelihood, aic }: FittedLaw): FamilyFit {
  const { parameters, lawAt } = FAMILIES[family];
  const joint = transform(estimate, (point) => [...parameters.map(({ of }) => of(point)), lawAt(point).logMean]);
  const slopes = parameters.map(({ isLog }, i) => (isLog ? Math.exp(joint.value[i]!) : 1));
  const byName = <Value>(value: (index: number) => Value): Record<string, Value> =>
    Object.fromEntries(parameters.map(({ name }, index) => [name, value(index)]));
  return {
    parameters: byName((i) => (parameters[i]!.isLog ? fromLogarithm(joint, i) : marginal(joint, i))),
    covariance: byName((i) =>
      byName((j) => slopes[i]! * slopes[j]! * joint.errors.reduce((sum, part) => sum + part[i]! * part[j]!, 0)),
    ),
    logLikelihood,
    aic,
    meanLife: fromLogarithm(joint, parameters.length),
  };
}

function survivalCurves(sample: LifetimeSample, law: LifetimeLaw, longest: number): LawFit["survival"] {
  const { ages, survival } = kaplanMeier(sample);
  const steps = Math.min(ages.length, STEPS_PLOTTED);
  const observed = Array.from({ length: steps }, (_, step) => {
    const index = Math.ceil(((step + 1) * ages.length) / steps) - 1;
    return { at: ages[index]!, survival: survival[index]! };
  });
  const fitted = Array.from({ length: POINTS_PLOTTED + 1 }, (_, point) => {
    const at = (longest * point) / POINTS_PLOTTED;
    return { at, survival: Math.exp(law.logSurvival(Math.log(at))) };
  });
  return { observed: [{ at: 0, survival: 1 }, ...observed, { at: longest, survival: survival.at(-1)! }], fitted };
}

function* doubts(
  sample: LifetimeSample,
  laws: readonly FittedLaw[],
  chosen: FittedLaw,
  counts: UnitCounts,
): Generator<Warning> {
  const best = laws[0]!;
  const law = FAMILIES[chosen.family].lawAt(chosen.estimate.value);
  const unfitted = FAMILY_NAMES.filter((name) => !laws.some(({ family }) => family === name));
  if (unfitted.length > 0) {
    yield {
      code: "family-not-fitted",
      message: `No maximum of the likelihood was found under these laws, which are left out: ${unfitted.join(", ")}.`,
    };
  }
  if (chosen.aic - best.aic > CLEAR_LEAD) {
    const lead = `its AIC is less by ${rounded(chosen.aic - best.aic)}`;
    yield {
      code: "better-family",
      message: `The ${best.family} law fits clearly better than the ${chosen.family} (${lead}). Compare with --family ${best.family}.`,
    };
  }
  if (counts.failures < FEW_FAILURES) {
    const failures = counts.failures === 1 ? "is only 1 failure" : `are only ${counts.failures} failures`;
    yield {
      code: "few-failures",
      message: `There ${failures}. With so few the fit tends to overstate wear, and its intervals are rough.`,
    };
  }
  if (law.logMean > Math.log(3 * counts.longest)) {
    const reach = `The data end at age ${rounded(counts.longest)}, far short of the fitted mean life`;
    yield {
      code: "mean-beyond-data",
      message: `${reach}. That mean, and all that follows from it, is an extrapolation.`,
    };
  }
  const misfit = findMisfit(sample, law);
  if (misfit) {
    const { from, to, observed, expected } = misfit;
    yield {
      code: "poor-fit",
      message:
        `The ${chosen.family} law does not follow the data closely: between the ages ${rounded(from)} and ${rounded(to)} ` +
        `it expects ${rounded(expected)} failures, and there were ${observed}. The intervals leave out that error.`,
    };
  }
}

/** Fits every family to one sample. `wanted` is reported in place of the best. */
export function fitSample(sample: LifetimeSample, wanted: Family | undefined): FittedSample | UnfittedGroup {
  const counts = countUnits(sample);
  const obstacle = obstacleToFit(sample);
  if (obstacle && (counts.failures === 0 || wanted !== "exponential")) return { refusal: obstacle, counts };
  const laws = fitLaws(sample, obstacle ? ["exponential"] : FAMILY_NAMES);
  const chosen = laws.find(({ family }) => family === (wanted ?? family));
  if (!chosen) {
    const remedy = laws[0] ? `Try --family ${laws[0].family}.` : "More data are needed.";
    const law = wanted ? `the ${wanted} law` : "any of the laws";
    return {
      refusal: `The likelihood of these lifetimes has no maximum under ${law}, so no finite estimate exists. ${remedy}`,
      counts,
    };
  }
  const result = {
    family: chosen.family,
    families: Object.fromEntries(laws.map((law) => [law.family, describeLaw(law)])),
    ranking: laws.map(({ family }) => family),
    counts,
    survival: survivalCurves(sample, FAMILIES[chosen.family].lawAt(chosen.estimate.value), counts.longest),
    warnings: [...doubts(sample, laws, chosen, counts)],
  };
  return { result, laws, chosen };
}
