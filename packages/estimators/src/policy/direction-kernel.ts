import type { DrawMode, Recorder } from "@monro/engines";
import { range } from "@monro/statistics";
import type { Tally } from "../job.ts";
import type { Kernel } from "../method.ts";
import { Advantages, CentredOutputs, totalOf } from "./advantages.ts";
import type { ValueFunction } from "./value-function.ts";
import type { ValueSums } from "./value-sums.ts";

export interface DirectionDetail {
  readonly drawMode: DrawMode;
  /** The leading steps of a chain that are left out. */
  readonly warmUp: number;
  /** Whether a search is under way, and not just its pilot. */
  readonly isStep: boolean;
  /** How many samples of the score it is to note. */
  readonly scores: number;
  /** For a chain with scored draws. */
  readonly credit: { readonly value: ValueFunction; readonly fade: number } | null;
}

/** What a job notes beside its gradient: the sums for a value function, and samples of the score. */
export interface DirectionNotes {
  readonly sums: ValueSums | undefined;
  readonly scores: readonly (readonly number[])[];
}

/**
 * Vectors whose mean outer product estimates the Fisher information of one call. Each adds up the scores of some calls
 * from all over the recording, which are uncorrelated and have mean 0.
 */
function scoresOf(recorder: Recorder, calls: number, count: number, dimension: number): number[][] {
  if (count === 0 || calls < count) return [];
  return range(0, count).map((first) => {
    const [credits, score] = [new Float64Array(calls), new Float64Array(dimension)];
    for (let call = first; call < calls; call += count) credits[call] = Math.sqrt(count / calls);
    recorder.sweep(undefined, credits, score);
    return finiteOrZero(score);
  });
}

function finiteOrZero(vector: Float64Array): number[] {
  return Array.from(vector.every(Number.isFinite) ? vector : vector.fill(0));
}

/** The most calls in one recording. Credit is cut off at its end, and a longer one would leave the processor's cache. */
const LONGEST_RECORDING = 4096;

/**
 * Sums the outputs and their gradients by reverse sweeps: along the path, plus each score times its credit. A gradient
 * that has overflowed is given as 0, which a search takes for a reason to go back.
 */
export const directionKernel: Kernel<DirectionDetail, DirectionNotes> = {
  name: "direction",
  run({ engine, width, problem, keyOf }, { theta, batch, first, work, detail }): Tally<DirectionNotes> {
    const { drawMode, warmUp, credit } = detail;
    const recorder = engine.record!({ theta, key: keyOf(batch), first, drawMode, watched: credit?.value.watched });
    const advantages = credit && new Advantages(credit.value, width, credit.fade);
    const credits = drawMode.scored === "none" ? undefined : (advantages ?? new CentredOutputs(width));
    const totals = new Array<number>(width).fill(0);
    const gradients = totals.map(() => new Float64Array(problem.dimension));
    let scores: number[][] = [];
    for (let done = 0; done < work; ) {
      const left = (done < warmUp ? warmUp : work) - done;
      const recording = recorder.next(Math.ceil(left / Math.ceil(left / LONGEST_RECORDING)));
      credits?.read(recording);
      for (let output = 0; output < width && done >= warmUp; output++) {
        totals[output]! += totalOf(recording, width, output);
        recorder.sweep(output, credits?.of(output), gradients[output]!);
      }
      done += recording.calls;
      if (done === work) scores = scoresOf(recorder, recording.calls, detail.scores, problem.dimension);
    }
    const slopes = gradients.map(finiteOrZero);
    return {
      work,
      operations: work * engine.operationsPerCall(drawMode),
      blocks: [{ count: work - warmUp, sums: totals.concat(...slopes) }],
      // A policy that has learned to be sure rounds its chances to 0 or 1, which is no reason to change estimators.
      discontinuities: recorder.discontinuities().filter(({ kind }) => !(detail.isStep && kind === "moving-support")),
      notes: { sums: advantages?.sums(), scores },
    };
  },
};
