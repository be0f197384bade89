/**
 * The source of a model's randomness. Every draw inverts one uniform, so a small change of its arguments makes a small
 * change of its value and leaves all later draws alone.
 */
export interface Random {
  /** Between `low` (0 unless given) and `high` (1 unless given). */
  uniform(low?: number, high?: number): number;
  /** Takes the mean, not the rate. */
  exponential(mean: number): number;
  /** `sd` is the standard deviation, not the variance. */
  normal(mean: number, sd: number): number;
  /** `mu` and `sigma` are the mean and standard deviation of the logarithm. */
  lognormal(mu: number, sigma: number): number;
  /** The mean is `shape * scale`. */
  gamma(shape: number, scale: number): number;
  /** Exceeds x with probability exp(−(x / scale) ** shape). */
  weibull(shape: number, scale: number): number;
  /** Strictly between 0 and 1, with the mean `a / (a + b)`. */
  beta(a: number, b: number): number;
  /** Between `low` and `high`, and most likely near `mode`. */
  triangular(low: number, mode: number, high: number): number;
  /** True with probability `p`. */
  bernoulli(p: number): boolean;
  /** The number of events of a Poisson process that expects `mean` of them. */
  poisson(mean: number): number;
  /** The number of successes in `n` trials. */
  binomial(n: number, p: number): number;
  /** The number of failures before the first success. */
  geometric(p: number): number;
  /** An index, with probabilities in proportion to the weights. */
  categorical(weights: ArrayLike<number>): number;
  /** One of the values, each as likely as any other. */
  empirical<Value>(values: ArrayLike<Value>): Value;
  /** An independent source, whose draws stay the same however many are made from the others. */
  stream(name: string): Random;
  /** A 31-bit integer to seed an outside simulator. It is the same in the runs that are being compared. */
  seed(): number;
}
