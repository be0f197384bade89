import {
  checkArguments,
  EndlessCall,
  type Law,
  laws,
  MOST_KEPT_DRAWS,
  type Random,
  type RandomSource,
} from "@monro/simulation";
import { isScalar, numberOf, type Scalar, Tracked } from "../algebra.ts";
import type { Tracker } from "./tracker.ts";
import { NumberArray } from "./typed-arrays.ts";

/** A list of each small length, so that a draw need make none. */
const numbers = [0, 1, 2, 3].map((length) => new Array<number>(length).fill(Number.NaN));
/** Comparing a few names is quicker than hashing one. */
const NAMES_SCANNED = 8;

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
export class TrackedRandom implements Record<keyof Random, unknown> {
  readonly #tracker: Tracker;
  readonly #parent: TrackedRandom | undefined;
  readonly #name: string;
  readonly #skipsPlain: boolean;
  readonly #streams = new Map<string, TrackedRandom>();
  readonly #firstStreams: TrackedRandom[] = [];
  #source: RandomSource | undefined = undefined;
  /** The source of the call in which `#source` was found. */
  #foundFrom: RandomSource | undefined = undefined;

  constructor(tracker: Tracker, parent?: TrackedRandom, name = "") {
    this.#tracker = tracker;
    this.#parent = parent;
    this.#name = name;
    this.#skipsPlain = tracker.algebra.skipsPlainDraws ?? false;
  }

  uniform(low: Scalar = 0, high: Scalar = 1): Scalar {
    if (this.#skipsPlain && typeof low === "number" && typeof high === "number")
      return this.#currentSource().uniform(low, high);
    return this.#draw(laws.uniform, [low, high]);
  }

  exponential(mean: Scalar): Scalar {
    if (this.#skipsPlain && typeof mean === "number") return this.#currentSource().exponential(mean);
    const isValid = isScalar(mean) && numberOf(mean) >= 0;
    return isValid ? this.#drawChecked(laws.exponential, [mean]) : this.#draw(laws.exponential, [mean]);
  }

  normal(mean: Scalar, sd: Scalar): Scalar {
    if (this.#skipsPlain && typeof mean === "number" && typeof sd === "number")
      return this.#currentSource().normal(mean, sd);
    return this.#draw(laws.normal, [mean, sd]);
  }

  lognormal(mu: Scalar, sigma: Scalar): Scalar {
    return this.#draw(laws.lognormal, [mu, sigma]);
  }

  gamma(shape: Scalar, scale: Scalar): Scalar {
    return this.#draw(laws.gamma, [shape, scale]);
  }

  weibull(shape: Scalar, scale: Scalar): Scalar {
    return this.#draw(laws.weibull, [shape, scale]);
  }

  beta(a: Scalar, b: Scalar): Scalar {
    return this.#draw(laws.beta, [a, b]);
  }

  triangular(low: Scalar, mode: Scalar, high: Scalar): Scalar {
    return this.#draw(laws.triangular, [low, mode, high]);
  }

  bernoulli(p: Scalar): boolean {
    if (this.#skipsPlain && typeof p === "number") return this.#currentSource().bernoulli(p);
    return this.#draw(laws.bernoulli, [p]) === 1;
  }

  poisson(mean: Scalar): Scalar {
    return this.#draw(laws.poisson, [mean]);
  }

  binomial(n: Scalar, p: Scalar): Scalar {
    if (n instanceof Tracked) this.#tracker.refuse("the number of trials of random.binomial moves with a parameter");
    return this.#draw(laws.binomial, [n, p]);
  }

  geometric(p: Scalar): Scalar {
    return this.#draw(laws.geometric, [p]);
  }

  categorical(weights: readonly Scalar[]): Scalar {
    return this.#draw(laws.categorical, Array.isArray(weights) ? weights : Array.from(this.#list(weights)));
  }

  empirical<Value>(values: readonly Value[]): Value {
    return values[this.#draw(laws.empirical, [this.#list(values).length]) as number]!;
  }

  stream(name: string): TrackedRandom {
    const first = this.#firstStreams;
    for (let i = 0; i < first.length; i++) if (first[i]!.#name === name) return first[i]!;
    return this.#streams.get(name) ?? this.#openStream(name);
  }

  seed(): never {
    return this.#tracker.refuse("random.seed() hands the randomness to another simulator");
  }

  #openStream(name: string): TrackedRandom {
    if (typeof name === "object") this.#tracker.refuse("the name of a stream is not a text");
    const stream = new TrackedRandom(this.#tracker, this, name);
    stream.#currentSource();
    this.#streams.set(name, stream);
    if (this.#firstStreams.length < NAMES_SCANNED) this.#firstStreams.push(stream);
    return stream;
  }

  #list<List>(list: List): List {
    return Array.isArray(list) || list instanceof NumberArray ? list : this.#tracker.refuse("a draw is given no list");
  }

  #currentSource(): RandomSource {
    const root = this.#tracker.random!;
    if (root !== this.#foundFrom) {
      this.#source = this.#parent ? this.#parent.#currentSource().stream(this.#name) : root;
      this.#foundFrom = root;
    }
    return this.#source!;
  }

  #draw(law: Law, args: readonly Scalar[]): Scalar {
    checkArguments(law, plainArguments(args));
    return this.#drawChecked(law, args);
  }

  #drawChecked(law: Law, args: readonly Scalar[]): Scalar {
    const tracker = this.#tracker;
    if (!tracker.algebra.skipsPlainDraws && ++tracker.keptDraws > MOST_KEPT_DRAWS)
      throw new EndlessCall(MOST_KEPT_DRAWS);
    return tracker.algebra.draw(tracker.locations[tracker.at]!, this.#currentSource(), law, args);
  }
}
