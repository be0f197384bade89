import type { Probe } from "@monro/statistics";
import type { Job, Tally } from "../job.ts";
import type { Context, Kernel } from "../method.ts";
import { parameterScale } from "../parameter-scale.ts";
import { shareCalls } from "../sampling/shares.ts";
import { logWeight, movedSupport, TapedModel } from "./taped-model.ts";

interface CurvatureDetail {
  /** One for each output, fixed before the run. It adds no bias, as S and S·Sᵀ + ∇S have mean zero. */
  readonly baseline: readonly number[];
}

/** A log-density is smooth, so second differences with this share of a parameter's scale give it seven digits. */
const STEP = 2 ** -13;

/** The calls that one replication takes: its own, and two along each coordinate and each pair of them. */
export function curvatureWork(dimension: number): number {
  return 1 + dimension * (dimension + 1);
}

/**
 * Sums h, then (h − b)·S at `slopeIndex`, then (h − b)·(S·Sᵀ + ∇S) by output, row and column: equation (10) of
 * L'Ecuyer (1990). It gives no block unless theta acts through densities alone, since a result that moves by itself may
 * have kinks, which no path's second derivative sees.
 */
export const curvatureKernel: Kernel<CurvatureDetail> = {
  name: "curvature",
  run(compiled, job): Tally {
    const { width, problem } = compiled;
    const { dimension } = problem;
    const { theta } = job;
    const coordinates = problem.coordinates.slice(0, dimension);
    const steps = coordinates.map((coordinate, at) => STEP * parameterScale(coordinate, theta[at]!));
    const refused = (work: number): Tally => ({ work, operations: work, blocks: [], discontinuities: [] });
    if (coordinates.some(({ min, max }, at) => theta[at]! - steps[at]! < min || theta[at]! + steps[at]! > max))
      return refused(0);

    const sampled = new TapedModel(compiled, job, theta);
    // `[row][column ≤ row]`: a step up, and a step down, in both coordinates.
    const pairs = steps.map((_, row) =>
      steps.slice(0, row + 1).map((_, column) =>
        [1, -1].map((sign) => {
          const point = theta.map((value, at) => (at === row || at === column ? value + sign * steps[at]! : value));
          return new TapedModel(compiled, job, point);
        }),
      ),
    );
    const moved = pairs.flat(2);
    const count = Math.floor(job.work / curvatureWork(dimension));
    const sums = new Array<number>(width * (1 + dimension + dimension ** 2)).fill(0);
    for (let replication = 1; replication <= count; replication++) {
      sampled.run();
      for (const model of moved) model.run(sampled.draws);
      if (moved.some((model) => !model.repeats(sampled) || movedSupport(sampled, model)))
        return refused(replication * curvatureWork(dimension));
      const logs = pairs.map((row) => row.map((sides) => sides.map((model) => logWeight(sampled, model))));
      const bend = (row: number, column: number): number => logs[row]![column]![0]! + logs[row]![column]![1]!;
      const score = steps.map((step, at) => (logs[at]![at]![0]! - logs[at]![at]![1]!) / (2 * step));
      for (let output = 0; output < width; output++) {
        const centred = sampled.outputs[output]! - job.detail.baseline[output]!;
        sums[output]! += sampled.outputs[output]!;
        for (let row = 0; row < dimension; row++) {
          const slope = output * dimension + row;
          sums[width + slope]! += centred * score[row]!;
          for (let column = 0; column < dimension; column++) {
            const both = bend(Math.max(row, column), Math.min(row, column));
            const second = row === column ? both : (both - bend(row, row) - bend(column, column)) / 2;
            const factor = score[row]! * score[column]! + second / (steps[row]! * steps[column]!);
            sums[width * (1 + dimension) + slope * dimension + column]! += centred * factor;
          }
        }
      }
    }
    const work = count * curvatureWork(dimension);
    return { work, operations: work, blocks: [{ count, sums }], discontinuities: [] };
  },
};

/** The jobs that spend a probe's work on that kernel. */
export function curvatureJobs(context: Context, probe: Probe): Job[] {
  const { compiled, memory } = context;
  const { theta, batch } = probe;
  const each = curvatureWork(compiled.problem.dimension);
  const detail: CurvatureDetail = { baseline: memory.mean ?? new Array<number>(compiled.width).fill(0) };
  return shareCalls(context, probe, Math.floor(probe.work / each)).map(({ first, calls }) => {
    return { kernel: curvatureKernel.name, theta, batch, first, work: calls * each, detail };
  });
}
