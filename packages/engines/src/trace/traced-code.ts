import type { RandomSource } from "@monro/simulation";
import type { Engine } from "../engine.ts";
import type { Recorder } from "./recorder.ts";

/** One of the two runs of a split: 0 has its `from`, and 1 its `to`. */
export type Side = 0 | 1;

/** What the calls of a model cost, in the units of `Tally.operations` before they are divided by a plain call. */
export interface CallCosts {
  readonly plain: number;
  readonly traced: number;
  readonly replayed: number;
}

/**
 * A model as one of the compilers makes it for the boundary term. It runs on a tape, or as either side of a replay.
 * Any of its methods may throw NotCompilable.
 */
export interface TracedCode {
  /** Begins a job, whose traced calls draw from `random`. Nothing of earlier jobs may shape it. */
  begin(theta: readonly number[], random: RandomSource): void;
  /** Follows a restart of the tape. A long-run model starts a chain. */
  restart(): void;
  /** Records one call, and writes its outputs. */
  trace(outputs: Float64Array): void;
  /** Gives each number that the chain keeps another node. */
  renumber(heirOf: (node: number) => number): void;
  /** A copy of the traced chain's state, or of a side's. */
  save(side?: Side): unknown;
  /** About how many operations the first takes. */
  readonly saveCost: number;
  /** Starts a side from a saved state. If `moved`, its numbers take the values that their nodes have now. */
  load(side: Side, state: unknown, moved: boolean): void;
  /** Makes a side's next call, and writes its outputs. */
  replay(side: Side, outputs: Float64Array): void;
  /**
   * Whether the sides' states are known to be equal to the last bit. Nearness would not do: two states a hair apart may lie on either
   * side of a threshold that a later step looks at.
   */
  haveMet(): boolean;
  /** The mean costs over this job's traced calls, which made so many nodes and draws each. */
  costs(nodes: number, draws: number): CallCosts;
}

/** Compiles a model to write through this recorder. Throws NotCompilable. */
export type TraceCompiler = (recorder: Recorder) => TracedCode;

/** An engine with its own code for the boundary term, which depends on the whole numbers of theta. */
export interface TracingEngine extends Engine {
  tracerAt(theta: readonly number[]): TraceCompiler;
}
