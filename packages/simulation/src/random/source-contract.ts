import type { Law, LawArguments } from "../laws/law.ts";

/** With a replication's number and a stream's name, this fixes every uniform. */
export interface StreamKey {
  /** The user's seed: any safe integer. */
  readonly seed: number;
  /** Sets apart the batches of one run: any safe integer from 0. Batches with equal keys share their numbers. */
  readonly batch: number;
  /** A generator of seedrandom, in place of the default. */
  readonly generator?: string | undefined;
  /** The draws after which one call of a model is given up, if fewer than usual. It changes no uniform. */
  readonly mostDraws?: number | undefined;
}

/** One stream of uniforms, as an engine sees it. */
export interface UniformStream {
  /** `""` for the stream that a model is handed. */
  readonly name: string;
  /** The next uniform, never 0 or 1. */
  nextUniform(): number;
}

/** Takes over every draw of a source and of its named streams, after the arguments have been checked. */
export interface Interceptor {
  /** Returns the value in the law's own terms. `args` is reused after the call. */
  draw(stream: UniformStream, law: Law, args: LawArguments): number;
}
