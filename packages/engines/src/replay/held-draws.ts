import {
  EndlessCall,
  type Interceptor,
  type Law,
  type LawArguments,
  MOST_KEPT_DRAWS,
  type UniformStream,
} from "@monro/simulation";
import { type Discontinuity, type DrawMode, isScored } from "../engine.ts";
import { userPlace } from "./user-place.ts";

interface HeldDraw {
  readonly law: Law;
  readonly value: number;
  readonly args: readonly number[];
}

/**
 * The draws of one call that keep their value when theta is nudged (L'Ecuyer 1990, §2): the scored ones, and the
 * discrete ones, whose pathwise derivative is zero. As an interceptor it records them.
 */
export class HeldDraws implements Interceptor {
  readonly drawMode: DrawMode;
  readonly draws: HeldDraw[] = [];
  /** One for each kind of discontinuity and law, since finding a place is too slow to do at every draw. */
  readonly discontinuities = new Map<string, Discontinuity>();

  constructor(drawMode: DrawMode) {
    this.drawMode = drawMode;
  }

  holds(stream: UniformStream, law: Law): boolean {
    return law.discrete || isScored(this.drawMode, stream.name, law);
  }

  draw(stream: UniformStream, law: Law, args: LawArguments): number {
    const value = law.quantile(stream.nextUniform(), args);
    if (this.draws.length === MOST_KEPT_DRAWS) throw new EndlessCall(MOST_KEPT_DRAWS);
    if (this.holds(stream, law)) this.draws.push({ law, value, args: Array.from(args) });
    return value;
  }

  meet(kind: Discontinuity["kind"], law: Law): void {
    const key = kind + law.name;
    if (this.discontinuities.has(key)) return;
    this.discontinuities.set(key, {
      kind,
      place: userPlace(new Error().stack) ?? "the model",
      text: `random.${law.name}`,
    });
  }
}

/** Hands the held draws to a nudged copy of the model, and adds up how their log-density changes. */
export class RepeatedDraws implements Interceptor {
  logDensityChange = 0;
  readonly #held: HeldDraws;
  #position = 0;
  #score = new Float64Array(4);

  constructor(held: HeldDraws) {
    this.#held = held;
  }

  restart(): void {
    this.#position = 0;
    this.logDensityChange = 0;
  }

  draw(stream: UniformStream, law: Law, args: LawArguments): number {
    const uniform = stream.nextUniform();
    const original = this.#held.holds(stream, law) ? this.#held.draws[this.#position++] : undefined;
    if (original?.law !== law || original.args.length !== args.length) return law.quantile(uniform, args);
    if (original.args.some((argument, index) => argument !== args[index])) {
      if (isScored(this.#held.drawMode, stream.name, law)) this.#addScore(original, args);
      else this.#held.meet("discrete-draw", law);
    }
    return original.value;
  }

  #addScore({ law, value, args }: HeldDraw, nudged: LawArguments): void {
    if (this.#score.length < args.length) this.#score = new Float64Array(args.length);
    law.score(value, args, this.#score);
    args.forEach((argument, index) => {
      if (argument === nudged[index]) return;
      if (law.supportMoves(args, index)) this.#held.meet("moving-support", law);
      const change = this.#score[index]! * (nudged[index]! - argument);
      if (Number.isFinite(change)) this.logDensityChange += change;
    });
  }
}
