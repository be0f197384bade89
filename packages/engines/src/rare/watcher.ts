import { type Law, normalQuantile, type UniformStream } from "@monro/simulation";
import { type Algebra, numberOf, type Operation, type Scalar, type SourceLocation } from "../general/algebra.ts";
import { plainArguments } from "../general/runtime/random.ts";
import { combined, Drawn, SEVERAL, SOURCE_BITS } from "./drawn.ts";
import type { Steering } from "./steering.ts";

/** A call that can be made again. */
export interface Scene {
  readonly replication: number;
  /** Uniforms that are replaced, by the number of their draw. */
  readonly pushes: ReadonlyMap<number, number>;
  /** Set once it has ended well. */
  outputs?: readonly number[];
}

/** A place that draws. */
export interface Source {
  readonly location: SourceLocation;
  readonly law: Law;
  readonly bit: number;
  /** In the present call: its draws, the number of the latest, and under a shift the sums of their normal scores and of their squares. */
  draws: number;
  latest: number;
  scores: number;
  squares: number;
  /** The most draws in any call. */
  most: number;
}

/** One draw of a scene. */
export interface SeenDraw {
  readonly source: Source;
  readonly scene: Scene;
  readonly draw: number;
  readonly args: readonly number[];
}

/** A comparison or a kink that depends on draws. Its outcomes are numbered: 0 for below, 1 for equal, 2 for above. */
export interface Fork {
  readonly location: SourceLocation;
  readonly isKink: boolean;
  /** What one draw is compared with, which tells apart the uses of a helper such as `happens(chance)`. */
  readonly constant: number | undefined;
  readonly counts: [number, number, number];
  /** The outcome that is expected of it. */
  usual: number;
  /** The bits of the places whose draws reach it, or might. */
  sources: number;
  /** Where it came nearest to a tie: how near, and a draw of each place that may tip it. */
  closest:
    | {
        readonly gap: number;
        readonly scene: Scene;
        readonly isSingle: boolean;
        /** Whether the number that it tests had been compared with another drawn one. */
        readonly isContested: boolean;
        readonly draws: readonly [Source, number][];
      }
    | undefined;
  /** In the present call, its least gap on the usual side: negative or 0 if it had another outcome, infinite if it was not met. */
  margin: number;
  /** How often in the present call it had another outcome. */
  takings: number;
}

/** The most constants that one comparison is kept apart for, and the most draws of one place that are kept. */
const MOST_VARIANTS = 8;

/** The algebra that follows a model's draws into its branches. */
export class Watcher implements Algebra {
  readonly forks: Fork[] = [];
  readonly sources: Source[] = [];
  /** Of each place whose values are not followed, the first few draws whose arguments differ. */
  readonly plainDraws: SeenDraw[] = [];
  /** Unset for a call that cannot be made again. */
  scene: Scene | undefined;
  pushes: Scene["pushes"] | undefined;
  steering: Steering | undefined;
  /** A fork that is to be tipped by changing an operand, when next it is met. */
  tipped: Fork | undefined;
  /** The uniforms of the present call, and at the same positions the places that drew them. */
  readonly uniforms: number[] = [];
  readonly drawnBy: Source[] = [];
  /** False where the compiler cannot follow the values of the draws. Those of discrete ones never are. */
  readonly #follows: boolean;
  readonly #forksAt: Fork[][] = [];
  readonly #sourceAt: Source[] = [];
  readonly #seenAt: SeenDraw[][] = [];

  constructor(follows: boolean) {
    this.#follows = follows;
  }

  beginCall(): void {
    this.uniforms.length = 0;
    for (const source of this.sources) source.draws = source.scores = source.squares = 0;
    for (const fork of this.forks) {
      fork.margin = Infinity;
      fork.takings = 0;
    }
  }

  add(a: Scalar, b: Scalar): Scalar {
    return combined(numberOf(a) + numberOf(b), a, b);
  }

  subtract(a: Scalar, b: Scalar): Scalar {
    return combined(numberOf(a) - numberOf(b), a, b);
  }

  multiply(a: Scalar, b: Scalar): Scalar {
    return combined(numberOf(a) * numberOf(b), a, b);
  }

  divide(a: Scalar, b: Scalar): Scalar {
    return combined(numberOf(a) / numberOf(b), a, b);
  }

  apply(operation: Operation, a: Scalar, b: Scalar): Scalar {
    return combined(operation.apply(numberOf(a), numberOf(b)), a, b);
  }

  compare(location: SourceLocation, a: Scalar, b: Scalar): void {
    this.#meet(location, false, a, b);
  }

  kink(location: SourceLocation, a: Scalar, b: Scalar): void {
    this.#meet(location, true, a, b);
  }

  /** What is rounded is followed no further, so the branches on it are sought like those on a count. */
  round(_location: SourceLocation, a: Scalar): void {
    const { draw } = a as Drawn;
    if (draw !== SEVERAL && draw < this.uniforms.length) this.#notePlain(this.drawnBy[draw]!, draw, []);
  }

  draw(location: SourceLocation, stream: UniformStream, law: Law, args: readonly Scalar[]): Scalar {
    const source = this.#sourceAt[location.index] ?? this.#addSource(location, law);
    const draw = this.uniforms.length;
    const own = (this.steering?.streamFor(location, stream, law, args) ?? stream).nextUniform();
    const uniform = this.pushes?.get(draw) ?? own;
    const values = plainArguments(args);
    const value = law.quantile(uniform, values);
    this.uniforms.push(uniform);
    this.drawnBy[draw] = source;
    source.latest = draw;
    source.most = Math.max(source.most, ++source.draws);
    if (this.steering?.plan.shifts.length) {
      const score = normalQuantile(uniform);
      source.scores += score;
      source.squares += score ** 2;
    }
    if (law.discrete || !this.#follows) {
      this.#notePlain(source, draw, values);
      return value;
    }
    let drawn = new Drawn(value, source.bit, draw, 0);
    for (const argument of args) if (typeof argument !== "number") drawn = combined(value, drawn, argument);
    return drawn;
  }

  #addSource(location: SourceLocation, law: Law): Source {
    const source = {
      location,
      law,
      bit: 1 << (this.sources.length % SOURCE_BITS),
      draws: 0,
      latest: 0,
      scores: 0,
      squares: 0,
      most: 0,
    };
    this.sources.push(source);
    this.#sourceAt[location.index] = source;
    this.#seenAt[location.index] = [];
    return source;
  }

  #notePlain(source: Source, draw: number, args: readonly number[]): void {
    const seen = this.#seenAt[source.location.index]!;
    if (!this.scene || seen.length === MOST_VARIANTS) return;
    if (seen.some((known) => known.args.every((argument, at) => argument === args[at]))) return;
    seen.push({ source, scene: this.scene, draw, args: [...args] });
    this.plainDraws.push(seen.at(-1)!);
  }

  #forkAt(location: SourceLocation, isKink: boolean, wanted: number | undefined, usual: number): Fork {
    this.#forksAt[location.index] ??= [];
    const variants = this.#forksAt[location.index]!;
    for (const fork of variants) if (fork.constant === wanted) return fork;
    if (wanted !== undefined && variants.length >= MOST_VARIANTS)
      return this.#forkAt(location, isKink, undefined, usual);
    const fork: Fork = {
      location,
      isKink,
      constant: wanted,
      counts: [0, 0, 0],
      usual,
      sources: 0,
      closest: undefined,
      margin: Infinity,
      takings: 0,
    };
    variants.push(fork);
    this.forks.push(fork);
    return fork;
  }

  #meet(location: SourceLocation, isKink: boolean, a: Scalar, b: Scalar): void {
    const { value: gap, sources: own, draw, rivals } = combined(numberOf(a) - numberOf(b), a, b);
    const sources = own | rivals;
    if (typeof a !== "number" && typeof b !== "number") (a as Drawn).rivals = (b as Drawn).rivals = sources;
    const outcome = 1 + Math.sign(gap);
    const constant = draw === SEVERAL ? undefined : typeof a === "number" ? a : typeof b === "number" ? b : undefined;
    const fork = this.#forkAt(location, isKink, constant, outcome);
    fork.counts[outcome]!++;
    fork.sources |= sources;
    if (outcome !== fork.usual) fork.takings++;
    fork.margin = Math.min(fork.margin, (fork.usual - 1) * gap);
    if (fork === this.tipped) this.#tip(fork, gap, a, b);
    if (!this.scene || outcome !== fork.usual || Math.abs(gap) >= (fork.closest?.gap ?? Infinity)) return;
    // A pushed call is no fairer a scene than one that is known.
    if (fork.closest && this.scene.pushes.size > fork.closest.scene.pushes.size) return;
    const draws = this.sources
      .filter((source) => source.bit & sources && source.draws > 0)
      .map((source): [Source, number] => [source, source === this.drawnBy[draw] ? draw : source.latest]);
    fork.closest = {
      gap: Math.abs(gap),
      scene: this.scene,
      isSingle: draw !== SEVERAL,
      isContested: rivals !== 0,
      draws,
    };
  }

  /** Just past a jump, where its size shows. Past a kink nothing shows at once, so it goes a tenth as far again. */
  #tip({ isKink }: Fork, gap: number, a: Scalar, b: Scalar): void {
    const change = gap * (isKink ? 1.1 : 1 + 1e-9);
    if (typeof a === "number") (b as Drawn).value += change;
    else (a as Drawn).value -= change;
    this.tipped = undefined;
  }
}
