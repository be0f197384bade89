import { checkArguments, type Law, laws, type RandomSource } from "@monro/simulation";
import { type Scalar, Tracked } from "../algebra.ts";
import type { Tracker } from "./tracker.ts";
import { NumberArray } from "./typed-arrays.ts";

/** Lists of each small length, so that a draw allocates nothing. */
const scalars: Scalar[][] = [];
const numbers: number[][] = [];
for (let length = 0; length <= 3; length++) {
  scalars.push(Array.from({ length }, () => new Tracked(0)));
  numbers.push(Array.from({ length }, () => Number.NaN));
}

/** The plain values of a draw's arguments, in a list that the next call may overwrite. */
export function plainArguments(args: readonly Scalar[]): number[] {
  const values = numbers[args.length] ?? new Array<number>(args.length);
  for (let i = 0; i < args.length; i++) {
    const argument = args[i]!;
    values[i] = argument instanceof Tracked ? argument.value : argument;
  }
  return values;
}

/**
 * The `random` of a lifted model, which hands each draw to the algebra. It follows whichever source the present call
 * was given, so a state may keep it and yet be copied.
 */
export class TrackedRandom {
  readonly #tracker: Tracker;
  readonly #streams = new Map<unknown, TrackedRandom>();
  readonly #root: TrackedRandom;
  readonly #find: (root: RandomSource) => RandomSource;
  #rootSource: RandomSource | undefined = undefined;
  #source: RandomSource | undefined = undefined;
  /** The root's source when `#source` was found. */
  #foundFrom: RandomSource | undefined = undefined;

  constructor(tracker: Tracker, root?: TrackedRandom, find = (source: RandomSource) => source) {
    this.#tracker = tracker;
    this.#root = root ?? this;
    this.#find = find;
  }

  static follow(random: TrackedRandom, source: RandomSource): void {
    random.#rootSource = source;
  }

  uniform(low: Scalar = 0, high: Scalar = 1): Scalar {
    return this.#drawWithTwo(laws.uniform, low, high);
  }

  exponential(mean: Scalar): Scalar {
    return this.#drawWithOne(laws.exponential, mean);
  }

  normal(mean: Scalar, sd: Scalar): Scalar {
    return this.#drawWithTwo(laws.normal, mean, sd);
  }

  lognormal(mu: Scalar, sigma: Scalar): Scalar {
    return this.#drawWithTwo(laws.lognormal, mu, sigma);
  }

  gamma(shape: Scalar, scale: Scalar): Scalar {
    return this.#drawWithTwo(laws.gamma, shape, scale);
  }

  weibull(shape: Scalar, scale: Scalar): Scalar {
    return this.#drawWithTwo(laws.weibull, shape, scale);
  }

  beta(a: Scalar, b: Scalar): Scalar {
    return this.#drawWithTwo(laws.beta, a, b);
  }

  triangular(low: Scalar, mode: Scalar, high: Scalar): Scalar {
    return this.#draw(laws.triangular, [low, mode, high]);
  }

  bernoulli(p: Scalar): boolean {
    return this.#drawWithOne(laws.bernoulli, p) === 1;
  }

  poisson(mean: Scalar): Scalar {
    return this.#drawWithOne(laws.poisson, mean);
  }

  binomial(n: Scalar, p: Scalar): Scalar {
    if (n instanceof Tracked) this.#tracker.refuse("the number of trials of random.binomial moves with a parameter");
    return this.#drawWithTwo(laws.binomial, n, p);
  }

  geometric(p: Scalar): Scalar {
    return this.#drawWithOne(laws.geometric, p);
  }

  categorical(weights: readonly Scalar[]): Scalar {
    return this.#draw(laws.categorical, Array.isArray(weights) ? weights : Array.from(this.#list(weights)));
  }

  empirical<Value>(values: readonly Value[]): Value {
    return values[this.#drawWithOne(laws.empirical, this.#list(values).length) as number]!;
  }

  stream(name: string): TrackedRandom {
    let stream = this.#streams.get(name);
    if (stream === undefined) {
      if (typeof name === "object") this.#tracker.refuse("the name of a stream is not a text");
      stream = new TrackedRandom(this.#tracker, this.#root, (root) => this.#find(root).stream(name));
      stream.#currentSource();
      this.#streams.set(name, stream);
    }
    return stream;
  }

  seed(): never {
    return this.#tracker.refuse("random.seed() hands the randomness to another simulator");
  }

  #list<List>(list: List): List {
    return Array.isArray(list) || list instanceof NumberArray ? list : this.#tracker.refuse("a draw is given no list");
  }

  #currentSource(): RandomSource {
    const root = this.#root.#rootSource!;
    if (root !== this.#foundFrom) {
      this.#source = this.#find(root);
      this.#foundFrom = root;
    }
    return this.#source!;
  }

  #drawWithOne(law: Law, argument: Scalar): Scalar {
    const args = scalars[1]!;
    args[0] = argument;
    return this.#draw(law, args);
  }

  #drawWithTwo(law: Law, first: Scalar, second: Scalar): Scalar {
    const args = scalars[2]!;
    args[0] = first;
    args[1] = second;
    return this.#draw(law, args);
  }

  #draw(law: Law, args: readonly Scalar[]): Scalar {
    checkArguments(law, plainArguments(args));
    const tracker = this.#tracker;
    return tracker.algebra.draw(tracker.sites[tracker.at]!, this.#currentSource(), law, args);
  }
}
