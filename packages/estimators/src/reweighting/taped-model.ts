import { ModelCopy } from "@monro/engines";
import {
  type Coordinate,
  EndlessCall,
  type Interceptor,
  type Law,
  type LawArguments,
  MOST_KEPT_DRAWS,
  type UniformStream,
} from "@monro/simulation";
import type { Job } from "../job.ts";
import type { CompiledModel } from "../method.ts";
import { parameterScale } from "../parameter-scale.ts";

/** One draw of a replication. */
export interface Draw {
  readonly stream: string;
  readonly law: Law;
  readonly args: readonly number[];
  readonly value: number;
}

/**
 * The user's function at one theta. It records its draws, and can be handed those of another theta: that is how the
 * same outcome gets a density, and a result, under each.
 */
export class TapedModel implements Interceptor {
  /** Those of the latest replication. */
  draws: Draw[] = [];
  /** How many of them, from the first on, took their values from the draws that were handed in. */
  followed = 0;
  readonly #copy: ModelCopy;
  #given: readonly Draw[] = [];

  constructor(compiled: CompiledModel, { batch, first }: Pick<Job, "batch" | "first">, theta: readonly number[]) {
    this.#copy = new ModelCopy(compiled, { theta, key: compiled.keyOf(batch), first });
    this.#copy.random.interceptor = this;
  }

  /** Those of the latest replication. */
  get outputs(): Float64Array {
    return this.#copy.outputs;
  }

  /** Runs the next replication on these draws, for as long as it asks for their like, and on its own from then on. */
  run(given: readonly Draw[] = []): void {
    this.#given = given;
    this.draws = [];
    this.followed = 0;
    this.#copy.read(this.#copy.call());
  }

  draw(stream: UniformStream, law: Law, args: LawArguments): number {
    if (this.draws.length === MOST_KEPT_DRAWS) throw new EndlessCall(MOST_KEPT_DRAWS);
    const uniform = stream.nextUniform();
    const given = this.followed === this.draws.length ? this.#given[this.followed] : undefined;
    const follows = given?.law === law && given.stream === stream.name && given.args.length === args.length;
    if (follows) this.followed++;
    const value = follows ? given.value : law.quantile(uniform, args);
    this.draws.push({ stream: stream.name, law, args: Array.prototype.slice.call(args), value });
    return value;
  }

  /** Whether its latest replication made just the other's draws and gave the same result. */
  repeats(other: TapedModel): boolean {
    const sameDraws = this.followed === this.draws.length && this.followed === other.draws.length;
    return sameDraws && sameNumbers(this.outputs, other.outputs);
  }
}

export function sameNumbers(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return a.length === b.length;
}

/** Whether a law has other possible values under one list of arguments than under the other. */
export function supportDiffers(law: Law, from: readonly number[], to: readonly number[]): boolean {
  return from.some((argument, at) => argument !== to[at] && (law.supportMoves(from, at) || law.supportMoves(to, at)));
}

/** The first draw that `target` took from `source` though its possible values differ between them. */
export function movedSupport(source: TapedModel, target: TapedModel): Draw | undefined {
  return target.draws.find(
    ({ law, args }, at) => at < target.followed && supportDiffers(law, source.draws[at]!.args, args),
  );
}

/** The log of the likelihood ratio, target to source, of the draws that `target` took from `source`. */
export function logWeight(source: TapedModel, target: TapedModel): number {
  let total = 0;
  for (let at = 0; at < target.followed; at++) {
    const { law, value, args } = target.draws[at]!;
    const sampled = source.draws[at]!.args;
    if (!sameNumbers(args, sampled)) total += law.logDensity(value, args) - law.logDensity(value, sampled);
  }
  return total;
}

/** A step whose difference quotient is the derivative to about seven digits, away from the nearer bound. */
export function nudgeAt(coordinate: Coordinate, value: number): number {
  const size = 2 ** (Math.round(Math.log2(parameterScale(coordinate, value))) - 25);
  return coordinate.max - value < value - coordinate.min ? -size : size;
}
