import type { ContinuousLaw, Law } from "@monro/simulation";
import type { Operand } from "../ir/expression.ts";
import type { Emitter } from "./emitter.ts";

/** Writes calls of a law's own functions, which take their arguments in an array and answer in another. */
export class LawCalls {
  readonly #code: Emitter;
  readonly #law: Law;
  readonly #args: readonly Operand[];
  readonly #packed: Float64Array;
  readonly #answers: Float64Array;

  constructor(code: Emitter, law: Law, args: readonly Operand[]) {
    this.#code = code;
    this.#law = law;
    this.#args = args;
    this.#packed = new Float64Array(args.length);
    this.#answers = new Float64Array(args.length);
  }

  /** Whether the arguments are possible, as an int. */
  valid(): Operand {
    return this.#code.testOf(this.#call(() => +(this.#law.objection(this.#packed) === undefined)));
  }

  quantile(uniform: Operand): Operand {
    return this.#call((u) => this.#law.quantile(u, this.#packed), uniform);
  }

  score(argument: number, value: Operand): Operand {
    const score = (x: number) => {
      this.#law.score(x, this.#packed, this.#answers);
      return this.#answers[argument]!;
    };
    return this.#call(score, value);
  }

  slope(argument: number, uniform: Operand, value: Operand): Operand {
    const slope = (u: number, x: number) => {
      (this.#law as ContinuousLaw).slopes(u, x, this.#packed, this.#answers);
      return this.#answers[argument]!;
    };
    return this.#call(slope, uniform, value);
  }

  /** As an int. */
  supportMoves(argument: number): Operand {
    return this.#code.testOf(this.#call(() => +this.#law.supportMoves(this.#packed, argument)));
  }

  #call(use: (x: number, y: number) => number, first: Operand = 0, second: Operand = 0): Operand {
    const packed = this.#packed;
    const callee = (x: number, y: number, a: number, b: number, c: number, ...more: number[]) => {
      packed[0] = a;
      if (packed.length > 1) packed[1] = b;
      if (packed.length > 2) packed[2] = c;
      for (let i = 3; i < packed.length; i++) packed[i] = more[i - 3]!;
      return use(x, y);
    };
    return this.#code.call(callee, first, second, ...this.#args);
  }
}
