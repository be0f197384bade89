/** A draw's arguments, in the order that `random` takes them. For `categorical` they are the weights. */
export type LawArguments = ArrayLike<number>;

type Signature = (number | undefined)[];

/** `Args` types the method of `random` that draws from the law. */
interface AnyLaw<Args extends Signature> {
  /** The name of the method of `random` that draws from it. */
  readonly name: string;
  /** How many arguments it takes; infinite where it takes any number. */
  readonly arity: Required<Args>["length"];
  /** The values of arguments that are left out. */
  readonly defaults?: Readonly<Args>;
  /** How many of the first arguments must be whole, and so have no derivative. */
  readonly wholeArguments?: number;
  /** Says what is wrong with impossible arguments, with their names and values. */
  objection(args: LawArguments): string | undefined;
  /** The inverse distribution function on (0, 1). `random` returns exactly this for its next uniform. */
  quantile(uniform: number, args: LawArguments): number;
  cdf(value: number, args: LawArguments): number;
  /** The log of the density or of the probability; −∞ outside the support. */
  logDensity(value: number, args: LawArguments): number;
  /** Writes ∂ logDensity / ∂ argument for each argument, with the value held fixed. */
  score(value: number, args: LawArguments, into: Float64Array): void;
  /** Whether a small change of this argument changes the possible values, which biases the likelihood ratio. */
  supportMoves(args: LawArguments, argument: number): boolean;
}

export interface ContinuousLaw<Args extends Signature = Signature> extends AnyLaw<Args> {
  readonly discrete: false;
  /** Writes ∂ value / ∂ argument for each argument, with the uniform held fixed. `value` is that uniform's quantile. */
  slopes(uniform: number, value: number, args: LawArguments, into: Float64Array): void;
}

/** A law on whole numbers. For `bernoulli`, 1 is true; for `empirical`, the value is an index and the argument a length. */
export interface DiscreteLaw<Args extends Signature = Signature> extends AnyLaw<Args> {
  readonly discrete: true;
  /** The largest value that arguments near these can give; may be infinite. */
  largest(args: LawArguments): number;
  /** Writes ∂ cdf(value) / ∂ argument for each argument, one-sided at the edge of an argument's range. */
  cdfSlopes(value: number, args: LawArguments, into: Float64Array): void;
}

/** All that any estimator needs to know of a distribution. */
export type Law = ContinuousLaw | DiscreteLaw;
