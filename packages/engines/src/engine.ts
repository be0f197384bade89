import type { Law, Problem, Shape, StreamKey } from "@monro/simulation";
import type { Observer } from "./replay/observations.ts";
import type { StatePath } from "./state-paths.ts";

/** A problem, and the shape of what its model returns. */
export interface Subject {
  readonly problem: Problem;
  /** The names of the numbers of every row, in order; `null` where that is one plain number. */
  readonly outputs: readonly string[] | null;
  /** How those numbers are nested. Unless it is given, they are the fields of one record. */
  readonly shape?: Shape | undefined;
}

/**
 * How each draw is held fixed while theta moves (L'Ecuyer 1990, §2). A scored draw keeps its value and adds to the
 * score; any other keeps its uniform, and the derivative flows through its value.
 */
export interface DrawMode {
  readonly scored: "none" | "discrete" | "all";
  /** Exceptions by stream name; true is scored. They win over those by law. */
  readonly streams?: Readonly<Record<string, boolean>>;
  readonly laws?: Readonly<Record<string, boolean>>;
}

export function isScored(drawMode: DrawMode, stream: string, law: Law): boolean {
  const { streams = {}, laws = {}, scored } = drawMode;
  if (Object.hasOwn(streams, stream)) return streams[stream]!;
  return laws[law.name] ?? (scored === "all" || (scored === "discrete" && law.discrete));
}

/** A place that a run has met where the result may jump as theta moves, so that its slopes and score may miss a term. */
export interface Discontinuity {
  /**
   * - `comparison`, `rounding`: an operand moves with theta. Sorting compares; `%` and indexing round.
   * - `discrete-draw`: its probabilities move, and it is not scored.
   * - `moving-support`: its support moves, and it is scored.
   */
  readonly kind: "comparison" | "rounding" | "discrete-draw" | "moving-support";
  /** `file:line`, as the user wrote it. */
  readonly place: string;
  /** The code at that place, in short: `life < p.age`, `random.poisson`. */
  readonly text: string;
}

export function keyOfDiscontinuity({ kind, place, text }: Discontinuity): string {
  return `${kind} ${place} ${text}`;
}

/** One of each, where several runs, or the sites made by unrolling and inlining, have met the same place. */
export function distinctDiscontinuities(discontinuities: readonly Discontinuity[]): Discontinuity[] {
  // Jobs mostly report the very same objects, and building a key costs more than a small job does.
  const objects = [...new Set(discontinuities)];
  if (objects.length <= 1) return objects;
  return [...new Map(objects.map((discontinuity) => [keyOfDiscontinuity(discontinuity), discontinuity])).values()];
}

/** Sums over the calls of each row, for m outputs and d continuous coordinates. The next request overwrites them. */
export interface Rows {
  /** `[row * m + output]` */
  readonly outputs: Float64Array;
  /** `[(row * m + output) * d + coordinate]`: derivatives along the path. Unset without a draw mode. */
  readonly slopes: Float64Array;
  /** `[row * d + coordinate]`: the score of the scored draws; that of `initial` is in the first row. */
  readonly scores: Float64Array;
  /** `[row]`: how many steps left a state that `regenerates`. Unset unless asked for. */
  readonly regenerations: Float64Array;
  /** `[row * w + path]`: the w watched numbers of a chain's state at the end of the row. */
  readonly states: Float64Array;
}

/** Rows of zeros, for `width` outputs and `dimension` coordinates. */
export function emptyRows(rows: number, width: number, dimension: number, watched = 0): Rows {
  return {
    outputs: new Float64Array(rows * width),
    slopes: new Float64Array(rows * width * dimension),
    scores: new Float64Array(rows * dimension),
    regenerations: new Float64Array(rows),
    states: new Float64Array(rows * watched),
  };
}

export interface RunPlan {
  readonly theta: readonly number[];
  readonly key: StreamKey;
  /** For `simulate`, the number of the first replication. For `step`, the number of the chain. */
  readonly first: number;
  /** Without one, only values are computed. */
  readonly drawMode?: DrawMode | undefined;
  readonly countRegenerations?: boolean;
  /** The numbers of a chain's state that are to be read. */
  readonly watched?: readonly StatePath[] | undefined;
}

/** Successive replications, or one chain from `initial` on, whose state carries its derivative. */
export interface Run {
  /** Makes `rows × callsPerRow` calls of `simulate` or `step`. */
  next(rows: number, callsPerRow: number): Rows;
  /** Goes on at another theta with the same integers. A chain keeps its state and that state's derivative. */
  moveTo(theta: readonly number[]): void;
  /** Those met so far. */
  discontinuities(): Discontinuity[];
}

/** Some successive calls, laid out as `Rows` of one call each. */
export interface Recording extends Pick<Rows, "outputs" | "states"> {
  readonly calls: number;
}

/**
 * A run that records its calls, so that each one's score can be weighed by what followed it. A gradient then costs one
 * reverse sweep, whatever the number of parameters.
 */
export interface Recorder extends Pick<Run, "discontinuities"> {
  /** Forgets the last recording and makes another, of `most` calls or as many as fit into memory. */
  next(most: number): Recording;
  /**
   * Adds to `into` the gradient of the recorded sum of an output, plus each call's score times its credit. What earlier
   * recordings wrote into the state is held fixed, as in truncated backpropagation through time. Without an output
   * it adds the scores alone, and calls with no credit may then cost nothing.
   */
  sweep(output: number | undefined, credits: Float64Array | undefined, into: Float64Array): void;
}

/** Runs a model with derivatives. All engines give the values of the user's own function, bit for bit. */
export interface Engine {
  readonly kind: "compiled" | "replay";
  /** The work charged for one call under this draw mode. */
  workPerCall(drawMode: DrawMode | undefined): number;
  /** The operations of such a call, in units of a plain one. Counted from the code, never timed. */
  operationsPerCall(drawMode: DrawMode | undefined): number;
  open(plan: RunPlan): Run;
  /** A run that tells of each observation, for an engine whose rows of one call each would not show them all. */
  observe?(plan: RunPlan, observer: Observer): Run;
  /** Whether the code shows that a discontinuity has no effect on these outputs. Only the fast compiler can tell. */
  spares?(discontinuity: Discontinuity, outputs: readonly number[], theta: readonly number[]): boolean;
  /** Replay has none, and the general compiler has none for a single coordinate. */
  record?(plan: RunPlan & { readonly drawMode: DrawMode }): Recorder;
}

/** Thrown, when compiling or when running, at code that a compiler cannot follow. */
export class NotCompilable extends Error {
  readonly #place: string | (() => string);

  /** Finding a place is slow, and another compiler may yet succeed, so `place` may be a function that finds it. */
  constructor(reason: string, place: string | (() => string)) {
    super(reason);
    this.#place = place;
  }

  /** `file:line`, as the user wrote it. */
  get place(): string {
    return typeof this.#place === "string" ? this.#place : this.#place();
  }
}

/** The result of a task, or the refusal that it throws. */
export function orRefusal<Result>(task: () => Result): Result | NotCompilable {
  try {
    return task();
  } catch (thrown) {
    if (thrown instanceof NotCompilable) return thrown;
    throw thrown;
  }
}
