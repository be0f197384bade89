import type * as builtIn from "../laws/built-in.ts";
import type { UserLaw } from "../laws/define-law.ts";

type Laws = Omit<typeof builtIn, "bernoulli" | "categorical" | "empirical">;

/** The draws that take numbers and give a number: one for each built-in law. */
export type PlainDraws = {
  -readonly [Name in keyof Laws]: (...args: Writable<NonNullable<Laws[Name]["defaults"]>>) => number;
};

type Writable<Args> = Args extends readonly unknown[] ? [...Args] : never;

/**
 * The source of a model's randomness. Every draw inverts one uniform, so a small change of its arguments makes a small
 * change of its value and leaves all later draws alone.
 */
export interface Random extends PlainDraws {
  /** True with probability `p`. */
  bernoulli(p: number): boolean;
  /** An index, with probabilities in proportion to the weights. */
  categorical(weights: ArrayLike<number>): number;
  /** One of the values, each as likely as any other. */
  empirical<Value>(values: ArrayLike<Value>): Value;
  /** A draw from a law of your own, which `defineLaw` made. */
  draw<Args extends number[]>(law: UserLaw<Args>, ...args: Args): number;
  /** An independent source, whose draws stay the same however many are made from the others. */
  stream(name: string): Random;
  /** A 31-bit integer to seed an outside simulator. It is the same in the runs that are being compared. */
  seed(): number;
}
