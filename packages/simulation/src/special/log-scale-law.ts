import { betainc, betaincinv, betaln, digamma, gammaln } from "./functions.ts";
import { gammaTail, gammaTailInverse } from "./incomplete-gamma.ts";

/**
 * The gamma law as one of y = log x, or the beta law as one of y = log(x / (1 − x)). On that scale nothing underflows,
 * and the two have one form: dx/dy = x · rest, and the log density has the slope a · rest − b · x.
 */
export interface LogScaleLaw {
  /** For the gamma law, `rest` and b are 1 and its one shape is a. For the beta law, `rest` is 1 − x. */
  readonly bounded: boolean;
  readonly a: number;
  readonly b: number;
  logDensity(y: number): number;
  /** The log of the probability below y, or above it. */
  logTail(y: number, upper: boolean): number;
  /** The y that has this probability below it, or above it. */
  solve(tail: number, upper: boolean): number;
  /** ∂ logDensity / ∂ shape, for shape 0 (a) or 1 (b). */
  score(y: number, shape: number): number;
}

/** Below exp of this, the first term of the distribution function's series in x is exact in doubles. */
const NEGLIGIBLE = -40;

/** log(1 / (1 + exp(−y))) */
export function logLogistic(y: number): number {
  return y < 0 ? y - Math.log1p(Math.exp(y)) : -Math.log1p(Math.exp(-y));
}

const logBelow = (tail: number, upper: boolean): number => (upper ? Math.log1p(-tail) : Math.log(tail));
const logOfSide = (logLower: number, upper: boolean): number => (upper ? Math.log(-Math.expm1(logLower)) : logLower);

export function logScaleGamma(a: number): LogScaleLaw {
  const logNorm = gammaln(a);
  const logFactorial = gammaln(a + 1);
  return {
    bounded: false,
    a,
    b: 1,
    logDensity: (y) => a * y - Math.exp(y) - logNorm,
    logTail: (y, upper) =>
      y < NEGLIGIBLE ? logOfSide(a * y - logFactorial, upper) : Math.log(gammaTail(Math.exp(y), a, upper)),
    solve(tail, upper) {
      const y = (logBelow(tail, upper) + logFactorial) / a;
      return y < NEGLIGIBLE ? y : Math.log(gammaTailInverse(tail, a, upper));
    },
    score: (y) => y - digamma(a),
  };
}

export function logScaleBeta(a: number, b: number): LogScaleLaw {
  const logNorm = betaln(a, b);

  // Both work on the side where x is small. The other side is the mirror image, with the shapes swapped.
  function logTailNearZero(y: number, upper: boolean, near: number, far: number): number {
    if (y + Math.log1p(far) < NEGLIGIBLE) return logOfSide(near * y - Math.log(near) - logNorm, upper);
    return Math.log(betainc(Math.exp(logLogistic(y)), near, far, true, upper));
  }

  function solveNearZero(tail: number, upper: boolean, near: number, far: number): number {
    const y = (logBelow(tail, upper) + Math.log(near) + logNorm) / near;
    if (y + Math.log1p(far) < NEGLIGIBLE) return y;
    const x = betaincinv(tail, near, far, upper);
    return Math.log(x) - Math.log1p(-x);
  }

  return {
    bounded: true,
    a,
    b,
    logDensity: (y) => a * logLogistic(y) + b * logLogistic(-y) - logNorm,
    logTail: (y, upper) => (y <= 0 ? logTailNearZero(y, upper, a, b) : logTailNearZero(-y, !upper, b, a)),
    solve(tail, upper) {
      const atHalf = betainc(0.5, a, b, true, upper);
      const isBelowHalf = upper ? tail >= atHalf : tail <= atHalf;
      return isBelowHalf ? solveNearZero(tail, upper, a, b) : -solveNearZero(tail, !upper, b, a);
    },
    score: (y, shape) => digamma(a + b) + (shape === 0 ? logLogistic(y) - digamma(a) : logLogistic(-y) - digamma(b)),
  };
}

/** ∂ (probability below y) / ∂ shape, by a five-point difference of the log of the smaller tail. */
export function cdfSlope(law: LogScaleLaw, y: number, upper: boolean, shape: number): number {
  const size = shape === 0 ? law.a : law.b;
  const step = (2e-3 * size) / Math.sqrt(1 + size);
  function logTailAt(steps: number): number {
    const moved = size + steps * step;
    if (!law.bounded) return logScaleGamma(moved).logTail(y, upper);
    return (shape === 0 ? logScaleBeta(moved, law.b) : logScaleBeta(law.a, moved)).logTail(y, upper);
  }
  const logSlope = (8 * (logTailAt(1) - logTailAt(-1)) - (logTailAt(2) - logTailAt(-2))) / (12 * step);
  return (upper ? -1 : 1) * Math.exp(law.logTail(y, upper)) * logSlope;
}
