import {
  FAMILIES,
  type Family,
  type FittedLaw,
  findMisfit,
  fitKnownShape,
  fitLaws,
  type LifetimeSample,
  obstacleToFit,
} from "@monro/data";
import type { Warning } from "@monro/simulation";
import { type Estimate, marginal, spanning, transform } from "@monro/statistics";
import { rounded } from "../from-data/rounded.ts";
import type { FamilyFit, LawFit, UnfittedGroup, UnitCounts } from "./fit-contract.ts";
import { percentileOf, reliabilityOf, withRivals } from "./life-figures.ts";
import { fromLogarithm } from "./log-scale.ts";
import { plotsOf } from "./plots.ts";

export const FAMILY_NAMES = Object.keys(FAMILIES) as Family[];
/** A lead in AIC at which the other law has considerably less support (Burnham and Anderson, 2002, section 2.6). */
export const CLEAR_LEAD = 4;
/** A design choice: a higher number would warn of most small tables, and a lower one of hardly any. */
const FEW_FAILURES = 10;

/** What is asked of a fit. */
export interface FitRequest {
  /** The family to report in place of the best. */
  readonly family?: Family | undefined;
  readonly shape?: number | undefined;
  readonly percents?: readonly number[] | undefined;
  readonly ages?: readonly number[] | undefined;
}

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

function describeLaw({ family, estimate, logLikelihood, aic, isBound }: FittedLaw): FamilyFit {
  const { parameters, lawAt } = FAMILIES[family];
  const joint = transform(estimate, (point) => [...parameters.map(({ of }) => of(point)), lawAt(point).logMean]);
  const slopes = parameters.map(({ isLog }, i) => (isLog ? Math.exp(joint.value[i]!) : 1));
  const byName = <Value>(value: (index: number) => Value): Record<string, Value> =>
    Object.fromEntries(parameters.map(({ name }, index) => [name, value(index)]));
  const positive = (index: number): Estimate => {
    const found = fromLogarithm(joint, index);
    return isBound && index > 0 ? spanning(found.value, found.value, Infinity) : found;
  };
  return {
    parameters: byName((i) => (parameters[i]!.isLog ? positive(i) : marginal(joint, i))),
    covariance: byName((i) =>
      byName((j) => slopes[i]! * slopes[j]! * joint.errors.reduce((sum, part) => sum + part[i]! * part[j]!, 0)),
    ),
    logLikelihood,
    aic,
    meanLife: positive(parameters.length),
  };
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
  if (chosen.isBound) {
    yield {
      code: "no-failures",
      message:
        "No unit failed, so each life and reliability is a lower bound at 95% confidence, and not an estimate. " +
        "The bounds hold only if the shape is right.",
    };
    return;
  }
  if (unfitted.length > 0 && !chosen.hasKnownShape) {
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
  if (counts.failures < FEW_FAILURES && !chosen.hasKnownShape) {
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

/** Fits every family to one sample, or the Weibull law alone where its shape is known. */
export function fitSample(sample: LifetimeSample, request: FitRequest): FittedSample | UnfittedGroup {
  const { family: wanted, shape, percents = [10], ages = [] } = request;
  const counts = countUnits(sample);
  const obstacle = shape === undefined && obstacleToFit(sample);
  if (obstacle && (counts.failures === 0 || wanted !== "exponential")) return { refusal: obstacle, counts };
  const laws =
    shape === undefined
      ? fitLaws(sample, obstacle ? ["exponential"] : FAMILY_NAMES)
      : [fitKnownShape(sample, shape) ?? []].flat();
  const chosen = laws.find(({ family }) => family === (wanted ?? family));
  if (!chosen) {
    const remedy = laws[0] ? `Try --family ${laws[0].family}.` : "More data are needed.";
    const law = wanted ? `the ${wanted} law` : "any of the laws";
    return {
      refusal: `The likelihood of these lifetimes has no maximum under ${law}, so no finite estimate exists. ${remedy}`,
      counts,
    };
  }
  // Where the data chose the family, that choice is uncertain too. A likelihood-ratio test at 5% keeps a lead of 3.84.
  const rivals = wanted ? [] : laws.filter((law) => law !== chosen && law.aic < chosen.aic + CLEAR_LEAD);
  const figures = (points: readonly number[], prefix: string, of: typeof percentileOf): Record<string, Estimate> =>
    Object.fromEntries(
      points.map((point) => {
        const [own, ...others] = [chosen, ...rivals].map((law) => of(law, counts.failures, point));
        return [prefix + point, withRivals(own!, others)];
      }),
    );
  const result = {
    family: chosen.family,
    families: Object.fromEntries(laws.map((law) => [law.family, describeLaw(law)])),
    ranking: laws.map(({ family }) => family),
    counts,
    percentiles: figures(percents, "B", percentileOf),
    reliability: figures(ages, "", reliabilityOf),
    ...plotsOf(sample, chosen, counts),
    warnings: [...doubts(sample, laws, chosen, counts)],
  };
  return { result, laws, chosen };
}
