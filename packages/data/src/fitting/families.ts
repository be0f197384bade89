import { gammaln, gammaTail, LOG_ROOT_TWO_PI, normalCdf } from "@monro/simulation";
import type { Family } from "../contract.ts";

/** A lifetime law. Its functions take the logarithm of an age, so that no unit of time overflows. */
export interface LifetimeLaw {
  /** The log density of the logarithm of a lifetime. */
  logDensity(logAge: number): number;
  logSurvival(logAge: number): number;
  /** The share of the mean that comes from lifetimes below an age. */
  shareOfMeanBelow(logAge: number): number;
  readonly logMean: number;
}

/**
 * A family as the fit sees it. A point is `[location, wear]`: a change of unit only shifts the location, and a greater
 * wear means lifetimes that are more alike. Where the hazard is monotone, it rises exactly when the wear is above 0.
 */
export interface FamilyModel {
  readonly dimension: 1 | 2;
  readonly hasMonotoneHazard: boolean;
  lawAt(point: readonly number[]): LifetimeLaw;
  /** The parameters as `random` names them. Those that must be positive are given as logarithms. */
  readonly parameters: readonly { name: string; isLog: boolean; of(point: readonly number[]): number }[];
}

/** Below this a tail probability has lost digits, and its asymptotic series takes over. */
const TINY = 1e-290;

function weibull(logScale: number, logShape: number): LifetimeLaw {
  const shape = Math.exp(logShape);
  return {
    logDensity(logAge) {
      const z = shape * (logAge - logScale);
      return logShape + z - Math.exp(z);
    },
    logSurvival: (logAge) => -Math.exp(shape * (logAge - logScale)),
    shareOfMeanBelow: (logAge) => gammaTail(Math.exp(shape * (logAge - logScale)), 1 + 1 / shape, false),
    logMean: logScale + gammaln(1 + 1 / shape),
  };
}

function lognormal(mu: number, sigma: number): LifetimeLaw {
  return {
    logDensity: (logAge) => -0.5 * ((logAge - mu) / sigma) ** 2 - Math.log(sigma) - LOG_ROOT_TWO_PI,
    logSurvival(logAge) {
      const z = (logAge - mu) / sigma;
      if (z < 0) return Math.log1p(-normalCdf(z));
      const tail = normalCdf(-z);
      return tail > TINY ? Math.log(tail) : -0.5 * z * z - LOG_ROOT_TWO_PI - Math.log(z + 1 / z);
    },
    shareOfMeanBelow: (logAge) => normalCdf((logAge - mu) / sigma - sigma),
    logMean: mu + 0.5 * sigma * sigma,
  };
}

function gamma(logMean: number, logShape: number): LifetimeLaw {
  const shape = Math.exp(logShape);
  const logGamma = gammaln(shape);
  const logDensity = (logAge: number): number => {
    const z = logAge - logMean + logShape;
    return shape * z - Math.exp(z) - logGamma;
  };
  return {
    logDensity,
    logSurvival(logAge) {
      const x = Math.exp(logAge - logMean + logShape);
      if (x === 0 || x === Infinity) return -x;
      if (x < shape) return Math.log1p(-gammaTail(x, shape, false));
      const tail = gammaTail(x, shape, true);
      return tail > TINY ? Math.log(tail) : logDensity(logAge) - Math.log(x - shape + 1);
    },
    shareOfMeanBelow: (logAge) => gammaTail(Math.exp(logAge - logMean + logShape), shape + 1, false),
    logMean,
  };
}

/** The families that can be fitted. */
export const FAMILIES: Readonly<Record<Family, FamilyModel>> = {
  weibull: {
    dimension: 2,
    hasMonotoneHazard: true,
    lawAt: ([location, wear]) => weibull(location!, wear!),
    parameters: [
      { name: "shape", isLog: true, of: ([, wear]) => wear! },
      { name: "scale", isLog: true, of: ([location]) => location! },
    ],
  },
  exponential: {
    dimension: 1,
    hasMonotoneHazard: true,
    lawAt: ([location]) => weibull(location!, 0),
    parameters: [{ name: "mean", isLog: true, of: ([location]) => location! }],
  },
  lognormal: {
    dimension: 2,
    hasMonotoneHazard: false,
    lawAt: ([location, wear]) => lognormal(location!, Math.exp(-wear!)),
    parameters: [
      { name: "mu", isLog: false, of: ([location]) => location! },
      { name: "sigma", isLog: true, of: ([, wear]) => -wear! },
    ],
  },
  gamma: {
    dimension: 2,
    hasMonotoneHazard: true,
    lawAt: ([location, wear]) => gamma(location!, wear!),
    parameters: [
      { name: "shape", isLog: true, of: ([, wear]) => wear! },
      { name: "scale", isLog: true, of: ([location, wear]) => location! - wear! },
    ],
  },
};
