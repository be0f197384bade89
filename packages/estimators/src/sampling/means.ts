import type { DrawMode } from "@monro/engines";
import { meanOfBlocks, type Probe } from "@monro/statistics";
import type { Job } from "../job.ts";
import type { Carried, Context, Design } from "../method.ts";
import { requestsOf, sketchedOutputs } from "../percentiles/law-requests.ts";
import { type MeansDetail, meansKernel, nextBlocks } from "./means-kernel.ts";
import { meansOfShares, type Share, shareCalls } from "./shares.ts";

/** The job that sums a share's outputs at a theta, and under a draw mode their pathwise derivatives. */
export function meansJob(
  { compiled }: Context,
  { theta, batch }: Probe,
  share: Share,
  drawMode?: DrawMode,
  sketched = sketchedOutputs(requestsOf(compiled)),
): Job<MeansDetail> {
  const { first, calls, blocks, warmUp } = share;
  const work = calls * compiled.engine.workPerCall(drawMode);
  return {
    kernel: meansKernel.name,
    theta,
    batch,
    first,
    work,
    detail: { drawMode, blocks, warmUp, ...(sketched.length > 0 && { sketched }) },
  };
}

/** Spends a probe's work on the outputs' means and, under a draw mode, on their pathwise derivatives. */
export function designMeans(context: Context, probe: Probe, drawMode?: DrawMode): Design {
  const calls = Math.floor(probe.work / context.compiled.engine.workPerCall(drawMode));
  return {
    jobs: shareCalls(context, probe, calls).map((share) => meansJob(context, probe, share, drawMode)),
    conclude: (tallies) =>
      meansOfShares(
        context,
        probe,
        tallies.map(({ blocks }) => blocks),
      ),
  };
}

/** One chain that goes on from theta to theta, with the derivative of its state. */
export function carryMeans({ compiled }: Context, steps: number, drawMode?: DrawMode): Carried {
  const { engine, width, problem } = compiled;
  let run: ReturnType<typeof engine.open> | undefined;
  return (theta) => {
    run ??= engine.open({ theta, key: compiled.keyOf(0), first: 0, drawMode });
    run.moveTo(theta);
    const estimate = meanOfBlocks(nextBlocks(run, width, drawMode ? problem.dimension : 0, 1, steps));
    return {
      measurement: { estimate },
      work: steps * engine.workPerCall(drawMode),
      discontinuities: run.discontinuities(),
    };
  };
}

/** For a probe that is too small for a gradient: the outputs' means, with slopes of 0 that are marked as missed. */
export function designWithoutSlopes(context: Context, probe: Probe): Design {
  const { jobs, conclude } = designMeans(context, probe);
  const slopes = new Array<number>(context.compiled.width * context.compiled.problem.dimension).fill(0);
  return {
    jobs,
    conclude(tallies) {
      const { value, bias } = conclude(tallies).estimate;
      return {
        estimate: { value: value.concat(slopes), errors: [], freedom: 0, bias: bias.concat(slopes) },
        missed: true,
      };
    },
  };
}
