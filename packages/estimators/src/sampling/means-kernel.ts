import { CallObservations, type DrawMode, ModelCopy, type Run } from "@monro/engines";
import { type Block, range } from "@monro/statistics";
import type { Job, Tally } from "../job.ts";
import type { CompiledModel, Kernel } from "../method.ts";
import { observedRun, Sketcher } from "../percentiles/sketching.ts";

export interface MeansDetail {
  /** Without one, only values are computed. */
  readonly drawMode?: DrawMode | undefined;
  /** The number of blocks, which share the calls after the warm-up equally. */
  readonly blocks: number;
  /** The leading calls that are left out. */
  readonly warmUp: number;
  /** The draws after which a call is given up, if fewer than usual. */
  readonly mostDraws?: number | undefined;
  /** The outputs whose observations are to be sketched. The tally's notes then hold the `Sketches`. */
  readonly sketched?: readonly number[] | undefined;
}

/** Takes a run's next blocks: the sums of the outputs, then of as many slopes as the run has coordinates. */
export function nextBlocks(run: Run, width: number, dimension: number, blocks: number, count: number): Block[] {
  const { outputs, slopes } = run.next(blocks, count);
  const slopeCount = width * dimension;
  return Array.from({ length: blocks }, (_, row) => {
    const sums: number[] = [];
    for (let index = 0; index < width; index++) sums.push(outputs[row * width + index]!);
    for (let index = 0; index < slopeCount; index++) sums.push(slopes[row * slopeCount + index]!);
    return { count, sums };
  });
}

async function awaitedBlocks(
  compiled: CompiledModel,
  job: Job<MeansDetail>,
  count: number,
  sketcher?: Sketcher,
): Promise<Block[]> {
  const copy = new ModelCopy(compiled, { theta: job.theta, key: compiled.keyOf(job.batch), first: job.first });
  const observations = sketcher && new CallObservations(sketcher, 0);
  const nextBlock = async (calls: number): Promise<Block> => {
    const sums = new Array<number>(compiled.width).fill(0);
    for (let call = 0; call < calls; call++) {
      copy.read(await copy.settle(copy.call()));
      for (const [output, value] of copy.outputs.entries()) sums[output]! += value;
      observations?.begin(copy);
      observations?.end();
    }
    return { count: calls, sums };
  };
  await nextBlock(job.detail.warmUp);
  const blocks: Block[] = [];
  while (blocks.length < job.detail.blocks) {
    sketcher?.beginBlock();
    blocks.push(await nextBlock(count));
    sketcher?.endBlock();
  }
  return blocks;
}

/** Sums the outputs and their derivatives along the path: equation (11) of L'Ecuyer (1990), where nothing is scored. */
export const meansKernel: Kernel<MeansDetail> = {
  name: "means",
  run(compiled, job): Tally | Promise<Tally> {
    const { engine, width, problem } = compiled;
    const { drawMode, blocks, warmUp, mostDraws, sketched } = job.detail;
    const count = Math.floor((job.work / engine.workPerCall(drawMode) - warmUp) / blocks);
    const calls = warmUp + blocks * count;
    const cost = { work: calls * engine.workPerCall(drawMode), operations: calls * engine.operationsPerCall(drawMode) };
    const dimension = drawMode ? problem.dimension : 0;
    const sketcher = sketched && new Sketcher(sketched, dimension);
    const tally = { ...cost, ...(sketcher && { notes: sketcher.sketches }) };
    if (compiled.setup.outside)
      return awaitedBlocks(compiled, job, count, sketcher).then((blocks) => ({
        ...tally,
        blocks,
        discontinuities: [],
      }));

    const plan = { theta: job.theta, key: { ...compiled.keyOf(job.batch), mostDraws }, first: job.first, drawMode };
    const run = sketcher ? observedRun(compiled, plan, sketcher, calls) : engine.open(plan);
    if (warmUp > 0) run.next(1, warmUp);
    const sketchedBlock = (): Block[] => {
      sketcher!.beginBlock();
      const block = nextBlocks(run, width, dimension, 1, count);
      sketcher!.endBlock();
      return block;
    };
    return {
      ...tally,
      blocks: sketcher ? range(0, blocks).flatMap(sketchedBlock) : nextBlocks(run, width, dimension, blocks, count),
      discontinuities: run.discontinuities(),
    };
  },
};
