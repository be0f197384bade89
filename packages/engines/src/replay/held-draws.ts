import {
  EndlessCall,
  type Interceptor,
  type Law,
  type LawArguments,
  MOST_KEPT_DRAWS,
  type UniformStream,
} from "@monro/simulation";
import { type Hazard, isScored, type Reading } from "../engine.ts";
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
  readonly reading: Reading;
  readonly draws: HeldDraw[] = [];
  /** One for each kind of hazard and law, since finding a place is too slow to do at every draw. */
  readonly hazards = new Map<string, Hazard>();

  constructor(reading: Reading) {
    this.reading = reading;
  }

  holds(stream: UniformStream, law: Law): boolean {
    return law.discrete || isScored(this.reading, stream.name, law);
  }

  draw(stream: UniformStream, law: Law, args: LawArguments): number {
    const value = law.quantile(stream.nextUniform(), args);
    if (this.draws.length === MOST_KEPT_DRAWS) throw new EndlessCall(MOST_KEPT_DRAWS);
    if (this.holds(stream, law)) this.draws.push({ law, value, args: Array.from(args) });
    return value;
  }

  meet(kind: Hazard["kind"], law: Law): void {
    const key = kind + law.name;
    if (this.hazards.has(key)) return;
    this.hazards.set(key, { kind, place: userPlace(new Error().stack) ?? "the model", text: `random.${law.name}` });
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
      if (isScored(this.#held.reading, stream.name, law)) this.#addScore(original, args);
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
