import type { DataSource, Family, LifetimeOptions } from "@monro/data";
import type { Warning } from "@monro/simulation";
import type { Estimate } from "@monro/statistics";

/** What `fit` accepts. */
export interface FitOptions extends LifetimeOptions {
  /** The family to report as `family`, in place of the one with the least AIC. */
  readonly family?: string;
  /** For `percentiles`: the percent of units failed, or several. Default: 10, for the B10 life. */
  readonly percentile?: number | readonly number[];
  /** For `reliability`: an age, or several. */
  readonly at?: number | readonly number[];
  /** The shape of the Weibull law, where it is known. Only the scale is then fitted, or bounded if no unit failed. */
  readonly shape?: number;
}

/** One family's maximum-likelihood fit. `parameters` and `covariance` can enter a model as they are. */
export interface FamilyFit<Name extends string = string> {
  /** Named as the arguments of `random`'s draw. Intervals of positive parameters are on the log scale. */
  readonly parameters: Readonly<Record<Name, Estimate>>;
  /** The inverse of the observed information. */
  readonly covariance: Readonly<Record<Name, Readonly<Record<Name, number>>>>;
  /** The log-likelihood at the estimate, with no constant dropped. */
  readonly logLikelihood: number;
  /** Akaike's criterion: less is better. */
  readonly aic: number;
  /** The mean of the law. */
  readonly meanLife: Estimate;
}

/** How many units of each kind the data hold. */
export interface UnitCounts {
  /** All units. */
  readonly units: number;
  /** Those that failed, at a known age or within an interval. */
  readonly failures: number;
  /** Those that were not seen to fail. */
  readonly censored: number;
  /** Those that were first observed after age 0. */
  readonly truncated: number;
  /** The greatest age in the data. */
  readonly longest: number;
}

/** The share of units that survive to an age. */
export interface SurvivalPoint {
  /** The age. */
  readonly at: number;
  /** The share. */
  readonly survival: number;
}

/** The fits to one set of lifetimes. */
export interface LawFit {
  /** The family that was asked for, or else the first of `ranking`. */
  readonly family: Family;
  /** The fits, best first. A family whose likelihood has no maximum is left out, with a warning. */
  readonly families: {
    readonly weibull?: FamilyFit<"shape" | "scale">;
    readonly exponential?: FamilyFit<"mean">;
    readonly lognormal?: FamilyFit<"mu" | "sigma">;
    readonly gamma?: FamilyFit<"shape" | "scale">;
  };
  /** The fitted families, by rising AIC. */
  readonly ranking: readonly Family[];
  /** What the data hold. */
  readonly counts: UnitCounts;
  /** For a plot: the Kaplan–Meier curve, each step holding until the next, and the law of `family`. */
  readonly survival: { readonly observed: readonly SurvivalPoint[]; readonly fitted: readonly SurvivalPoint[] };
  /** For a probability plot: the share failed by each age, in the data and under that law with its 95% interval. */
  readonly probability: {
    readonly observed: readonly { readonly at: number; readonly failed: number }[];
    readonly fitted: readonly {
      readonly at: number;
      readonly failed: number;
      readonly low: number;
      readonly high: number;
    }[];
  };
  /** The age by which each percent of the units have failed, under names such as `B10`. */
  readonly percentiles: Readonly<Record<string, Estimate>>;
  /** The share of units that still work at each age of `at`, under that age. */
  readonly reliability: Readonly<Record<string, Estimate>>;
  /** Doubts about the result. */
  readonly warnings: readonly Warning[];
}

/** A type of asset whose lifetimes allow no fit. */
export interface UnfittedGroup {
  /** Why not. */
  readonly refusal: string;
  /** What its data hold. */
  readonly counts: UnitCounts;
}

/** Which lifetime law fits. With `by`, the fields beside `groups` are those of all rows together. */
export interface FitResult extends LawFit {
  /** The unit of the ages, where the file states one. */
  readonly unit: string | null;
  /** What was read, and how. */
  readonly source: DataSource;
  /** Where assets fail repeatedly: how many there are, and their time in service divided by their failures. */
  readonly repeats?: { readonly assets: number; readonly meanTimeBetweenFailures: number };
  /** With `by` or `modeColumn`: the result for each type of asset, or for each mode of failure. */
  readonly groups?: Readonly<Record<string, LawFit | UnfittedGroup>>;
}
