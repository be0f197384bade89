import studentQuantile from "@stdlib/stats-base-dists-t-quantile";

/** A number that was estimated, with its error. An error that is unknown is `Infinity`, and `null` in JSON. */
export interface Estimate {
  /** The best guess. */
  readonly value: number;
  /** The interval's half-width ÷ 1.96, any allowance for bias included. */
  readonly stderr: number;
  /** Holds the true value 95 times in 100. */
  readonly interval: readonly [low: number, high: number];
}

/** The half-width of a 95% interval of the normal law, in standard errors, as results state it. */
export const Z95 = 1.96;

/** The half-width of a 95% interval in standard errors, where those have so many degrees of freedom. */
export function criticalValue(freedom: number): number {
  if (!(freedom > 0)) return Infinity;
  return freedom > 1e5 ? Z95 : studentQuantile(0.975, freedom);
}

/** The standard errors that an estimate exceeds its true value by with only this small chance. */
export function studentBound(risk: number, freedom: number): number {
  return -studentQuantile(risk, Math.min(freedom, 1e5));
}

/** Widens a standard error for its own uncertainty and for bias. With no degrees of freedom the error is unknown. */
export function estimateOf(value: number, stderr: number, freedom = Infinity, bias = 0): Estimate {
  const halfWidth = freedom > 0 ? criticalValue(freedom) * stderr + bias : Infinity;
  return { value, stderr: halfWidth / Z95, interval: [value - halfWidth, value + halfWidth] };
}

/** A value with an interval that need not be centred on it. */
export function spanning(value: number, low: number, high: number): Estimate {
  return { value, stderr: (high - low) / 2 / Z95, interval: [low, high] };
}

/** A number that is known without error. */
export function exactly(value: number): Estimate {
  return { value, stderr: 0, interval: [value, value] };
}

/** A number of which nothing is known. */
export const UNKNOWN: Estimate = { value: Number.NaN, stderr: Infinity, interval: [-Infinity, Infinity] };

/**
 * Whether an estimate's interval is within a share of its value. No work could achieve that for a true value of 0, so within
 * `nearZero` standard errors of 0 the share is of `scale`, if that is larger.
 */
export function isWithinPrecision(
  { value, stderr }: Estimate,
  precision: number,
  { scale, nearZero }: { readonly scale: number; readonly nearZero: number },
): boolean {
  const size = Math.abs(value);
  return Z95 * stderr <= precision * (size <= nearZero * stderr ? Math.max(size, scale) : size);
}
