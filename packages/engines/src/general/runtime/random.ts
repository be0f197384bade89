import {
  checkArguments,
  EndlessCall,
  type Law,
  lawOf,
  laws,
  MOST_KEPT_DRAWS,
  type PlainDraws,
  type Random,
  RandomSource,
  withDraws,
} from "@monro/simulation";
import { type Scalar, Tracked } from "../algebra.ts";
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

/** Each law gets a function of its own, in which V8 can inline that law's code. */
function methodOf(law: Law) {
  const { objection, arity, wholeArguments } = law;
  const [first, second] = law.defaults ?? [];
  const plain = RandomSource.prototype[law.name as "normal"];
  return function (this: TrackedRandom, a: Scalar = first!, b: Scalar = second!, ...rest: Scalar[]): Scalar {
    if (arity > 2) return this.drawFrom(law, [a, b, ...rest.slice(0, arity - 2)]);
    if (this.skipsPlain && typeof a === "number" && (arity === 1 || typeof b === "number"))
      return plain.call(this.currentSource(), a, b as number);
    const args = arity === 1 ? [a] : [a, b];
    const isValid = wholeArguments === undefined && objection(plainArguments(args)) === undefined;
    return isValid ? this.drawChecked(law, args) : this.drawFrom(law, args);
  };
}

/**
 * The `random` of a lifted model, which hands each draw to the algebra. It follows whichever source the present call
 * was given, so a state may keep it and yet be copied.
 */
export class TrackedRandom
  extends withDraws<Record<keyof PlainDraws, unknown>>(methodOf)
  implements Record<keyof Random, unknown>
{
  readonly #tracker: Tracker;
  readonly #parent: TrackedRandom | undefined;
  readonly #name: string;
  readonly skipsPlain: boolean;
  readonly #streams = new Map<string, TrackedRandom>();
  readonly #firstStreams: TrackedRandom[] = [];
  #source: RandomSource | undefined = undefined;
  /** The source of the call in which `#source` was found. */
  #foundFrom: RandomSource | undefined = undefined;

  constructor(tracker: Tracker, parent?: TrackedRandom, name = "") {
    super();
    this.#tracker = tracker;
    this.#parent = parent;
    this.#name = name;
    this.skipsPlain = tracker.algebra.skipsPlainDraws ?? false;
  }

  bernoulli(p: Scalar): boolean {
    if (this.skipsPlain && typeof p === "number") return this.currentSource().bernoulli(p);
    return this.drawFrom(laws.bernoulli, [p]) === 1;
  }

  draw(law: unknown, ...args: Scalar[]): Scalar {
    const original = this.#tracker.originalOf(law) ?? this.#tracker.refuse("a law is not defined outside the model");
    return this.drawFrom(lawOf(original), args);
  }

  categorical(weights: readonly Scalar[]): Scalar {
    return this.drawFrom(laws.categorical, Array.isArray(weights) ? weights : Array.from(this.#list(weights)));
  }

  empirical<Value>(values: readonly Value[]): Value {
    return values[this.drawFrom(laws.empirical, [this.#list(values).length]) as number]!;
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
    stream.currentSource();
    this.#streams.set(name, stream);
    if (this.#firstStreams.length < NAMES_SCANNED) this.#firstStreams.push(stream);
    return stream;
  }

  #list<List>(list: List): List {
    return Array.isArray(list) || list instanceof NumberArray ? list : this.#tracker.refuse("a draw is given no list");
  }

  currentSource(): RandomSource {
    const root = this.#tracker.random!;
    if (root !== this.#foundFrom) {
      this.#source = this.#parent ? this.#parent.currentSource().stream(this.#name) : root;
      this.#foundFrom = root;
    }
    return this.#source!;
  }

  drawFrom(law: Law, args: readonly Scalar[]): Scalar {
    const tracker = this.#tracker;
    for (let i = 0; i < (law.wholeArguments ?? 0); i++) {
      if (args[i] instanceof Tracked)
        tracker.refuse(`a whole number given to random.${law.name} moves with a parameter`);
    }
    checkArguments(law, plainArguments(args));
    return this.drawChecked(law, args);
  }

  drawChecked(law: Law, args: readonly Scalar[]): Scalar {
    const tracker = this.#tracker;
    if (!this.skipsPlain && ++tracker.keptDraws > MOST_KEPT_DRAWS) throw new EndlessCall(MOST_KEPT_DRAWS);
    return tracker.algebra.draw(tracker.locations[tracker.at]!, this.currentSource(), law, args);
  }
}
