import type { DrawMode } from "@monro/engines";
import { type JointEstimate, joinBlocks, type Probe, slopeIndex } from "@monro/statistics";
import type { Tally } from "../job.ts";
import type { Context, Design, Kernel } from "../method.ts";
import { meansOfShares, shareCalls } from "./shares.ts";

interface ScoredDetail {
  readonly drawMode: DrawMode;
  /** One for each output. Fixed before the run, so it adds no bias: the score has mean zero. */
  readonly baseline: readonly number[];
}

/** The numbers held in memory at once. */
const CHUNK = 8192;
/** From this many replications on, their own mean is a better baseline than that of earlier batches. */
const OWN_BASELINE = 16;

/**
 * Sums h, then ∇h + (h − baseline)·S, then the score S, over replications: equation (4) of L'Ecuyer (1990).
 * A path may end at a stopping time, as the score covers just the draws that were made (Glynn 1987, §4).
 */
export const scoredKernel: Kernel<ScoredDetail> = {
  name: "scored",
  run({ engine, width, problem: { dimension }, keyOf }, { theta, batch, first, work, detail }): Tally {
    const { drawMode, baseline } = detail;
    const calls = Math.floor(work / engine.workPerCall(drawMode));
    const run = engine.open({ theta, key: keyOf(batch), first, drawMode });
    const scoresAt = width * (1 + dimension);
    const sums = new Float64Array(scoresAt + dimension);
    const chunk = Math.ceil(CHUNK / sums.length);
    for (let done = 0; done < calls; done += chunk) {
      const rows = Math.min(chunk, calls - done);
      const { outputs, slopes, scores } = run.next(rows, 1);
      for (let output = 0; output < width; output++) {
        let total = 0;
        for (let row = 0; row < rows; row++) total += outputs[row * width + output]!;
        sums[output]! += total;
        for (let coordinate = 0; coordinate < dimension; coordinate++) {
          const level = baseline[output]!;
          let [slopeTotal, scoreTotal] = [0, 0];
          for (let row = 0; row < rows; row++) {
            const [at, score] = [row * width + output, scores[row * dimension + coordinate]!];
            slopeTotal += slopes[at * dimension + coordinate]! + (outputs[at]! - level) * score;
            scoreTotal += score;
          }
          sums[slopeIndex(width, dimension, output, coordinate)]! += slopeTotal;
          if (output === 0) sums[scoresAt + coordinate]! += scoreTotal;
        }
      }
    }
    return {
      work: calls * engine.workPerCall(drawMode),
      operations: calls * engine.operationsPerCall(drawMode),
      blocks: [{ count: calls, sums: [...sums] }],
      discontinuities: run.discontinuities(),
    };
  },
};

/**
 * Moves the baseline from b to the batch's own mean h̄, by taking off (h̄ − b)·S̄ where `isMoved`. The product is
 * estimated without bias: its expectation is the covariance of the two means, which the blocks' errors give.
 */
function recentre(
  joint: JointEstimate,
  baseline: readonly number[],
  dimension: number,
  isMoved: boolean,
): JointEstimate {
  const width = baseline.length;
  const scoresAt = width * (1 + dimension);
  const value = joint.value.slice(0, scoresAt);
  const errors = joint.errors.map((part) => part.slice(0, scoresAt));
  for (let output = 0; isMoved && output < width; output++) {
    for (let coordinate = 0; coordinate < dimension; coordinate++) {
      const [slope, score] = [slopeIndex(width, dimension, output, coordinate), scoresAt + coordinate];
      const [excess, meanScore] = [joint.value[output]! - baseline[output]!, joint.value[score]!];
      value[slope]! -= excess * meanScore;
      joint.errors.forEach((part, index) => {
        value[slope]! += part[output]! * part[score]!;
        errors[index]![slope]! -= excess * part[score]! + meanScore * part[output]!;
      });
    }
  }
  return { value, errors, freedom: joint.freedom, bias: value.map(() => 0) };
}

/** Spends a probe's work on replications whose scored draws keep their values. */
export function designScored(context: Context, probe: Probe, drawMode: DrawMode): Design {
  const { compiled, memory, options } = context;
  const { theta, batch } = probe;
  const perCall = compiled.engine.workPerCall(drawMode);
  const centred = options.baseline !== false;
  const baseline = (centred && memory.mean) || new Array<number>(compiled.width).fill(0);
  const detail: ScoredDetail = { drawMode, baseline };
  return {
    jobs: shareCalls(context, probe, Math.floor(probe.work / perCall)).map(({ first, calls }) => {
      return { kernel: scoredKernel.name, theta, batch, first, work: calls * perCall, detail };
    }),
    conclude(tallies) {
      const shares = tallies.map(({ blocks }) => blocks);
      const own = centred && shares.length > 1 && joinBlocks(shares.flat()).count >= (memory.mean ? OWN_BASELINE : 2);
      const { estimate } = meansOfShares(context, probe, shares);
      return { estimate: recentre(estimate, baseline, compiled.problem.dimension, own) };
    },
  };
}
