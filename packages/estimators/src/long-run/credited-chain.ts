import type { DrawMode, Run } from "@monro/engines";
import { type Block, meanOfBlocks, type Probe } from "@monro/statistics";
import type { Job, Tally } from "../job.ts";
import type { Carried, CompiledModel, Context, OptionRule } from "../method.ts";
import { shaper, type ValueFunction } from "../policy/value-function.ts";
import { hiddenDraws } from "../sampling/pathwise.ts";
import type { Share } from "../sampling/shares.ts";
import { type CreditedRows, type Crediting, derivativeSums, type TermOf } from "./ledger.ts";

/** What the kernels of credited chains share. */
export interface ChainDetail extends Pick<Share, "warmUp" | "blocks"> {
  readonly drawMode: DrawMode;
  readonly centre: readonly number[];
  /** With one, scores are credited with temporal differences in place of outputs. */
  readonly value?: ValueFunction | undefined;
}

/** How a chain is read: the steps in a row, and whether its regenerations are counted. */
export interface Pace {
  readonly stepsPerRow: number;
  readonly countRegenerations: boolean;
}

/** The numbers held in memory at once. */
const CHUNK = 8192;

export const scoredOption: OptionRule = {
  meaning: "which draws keep their values and add to the score; the derivative flows through the rest (default: all)",
  accepts: ["all", "discrete", "none"],
};

/** The obstacle of every method for the long run. */
export function noChain(context: Context): string | undefined {
  return context.compiled.problem.longRun
    ? hiddenDraws(context)
    : "it is for the long run, and the model has `simulate` in place of `step`";
}

export function centreOf({ compiled, memory }: Context): readonly number[] {
  return memory.mean ?? new Array<number>(compiled.width).fill(0);
}

export function chainJob<Detail extends ChainDetail>(
  compiled: CompiledModel,
  kernel: string,
  { theta, batch }: Probe,
  share: Share,
  detail: Omit<Detail, "warmUp" | "blocks">,
): Job {
  const { first, calls, warmUp, blocks } = share;
  return {
    kernel,
    theta,
    batch,
    first,
    work: calls * compiled.engine.workPerCall(detail.drawMode),
    detail: { ...detail, warmUp, blocks },
  };
}

/** A run whose rows also hold each output plus the rise of its value function. */
function withValue(run: Run, value: ValueFunction, width: number): Pick<Run, "next"> {
  const shape = shaper(value, width);
  return {
    next(count, steps): CreditedRows {
      const rows = run.next(count, steps);
      return { ...rows, credited: shape(rows, count) };
    },
  };
}

function advance(run: Pick<Run, "next">, crediting: Crediting, steps: number, stepsPerRow: number): void {
  const { width, dimension } = crediting.ledger.shape;
  const chunk = Math.ceil(CHUNK / ((width + 1) * (dimension + 1)));
  for (let left = Math.floor(steps / stepsPerRow); left > 0; left -= chunk) {
    const rows = Math.min(left, chunk);
    crediting.read(run.next(rows, stepsPerRow), rows, stepsPerRow);
  }
  const rest = steps % stepsPerRow;
  if (rest > 0) crediting.read(run.next(1, rest), 1, rest);
}

/** Runs a job's chain through a crediting rule. The warm-up's outputs are dropped, but its scores count. */
export function runChain(
  { engine, keyOf, width }: CompiledModel,
  job: Job<ChainDetail>,
  crediting: Crediting,
  pace: Pace,
): Tally<never> {
  const { drawMode, warmUp, blocks, value } = job.detail;
  const { stepsPerRow, countRegenerations } = pace;
  const calls = job.work / engine.workPerCall(drawMode);
  const run = engine.open({
    theta: job.theta,
    key: keyOf(job.batch),
    first: job.first,
    drawMode,
    countRegenerations,
    watched: value?.watched,
  });
  const source = value ? withValue(run, value, width) : run;
  const nextBlock = (steps: number, settles: boolean): Block => {
    advance(source, crediting, steps, stepsPerRow);
    if (settles) crediting.settle();
    return crediting.ledger.take();
  };
  nextBlock(warmUp, true);
  return {
    work: job.work,
    operations: calls * engine.operationsPerCall(drawMode),
    blocks: Array.from({ length: blocks }, (_, block) => nextBlock((calls - warmUp) / blocks, block === blocks - 1)),
    discontinuities: run.discontinuities(),
  };
}

/** Averages in the means at one more theta. Weights that grow like the cube of the count forget the early ones. */
export function followMean(mean: Float64Array, latest: readonly number[], earlier: number): void {
  for (let output = 0; output < mean.length; output++)
    mean[output]! += (4 * (latest[output]! - mean[output]!)) / (4 + earlier);
}

/** A chain that goes on from theta to theta. `choose` sees each block, and says which terms make its derivatives. */
export interface CarriedChain extends Pace {
  readonly drawMode: DrawMode;
  readonly crediting: Crediting;
  choose(block: Block): TermOf;
}

/**
 * Gives the credit of a fixed number of steps for each theta, centred on the mean of earlier steps. Nothing is divided
 * by a random length, so the stream has no ratio bias however few cycles a theta sees.
 */
export function carryChain({ engine, keyOf }: CompiledModel, steps: number, chain: CarriedChain): Carried {
  const { drawMode, crediting, stepsPerRow, countRegenerations } = chain;
  const { ledger } = crediting;
  const work = steps * engine.workPerCall(drawMode);
  let batches = 0;
  /** The first stretch serves only to find a centre. */
  const start = (theta: readonly number[]): Run => {
    const started = engine.open({ theta, key: keyOf(0), first: 0, drawMode, countRegenerations });
    advance(started, crediting, steps, stepsPerRow);
    crediting.settle();
    followMean(ledger.centre, meanOfBlocks([ledger.take()]).value, batches++);
    return started;
  };
  let run: Run | undefined;
  return (theta) => {
    const stretches = run ? 1 : 2;
    run ??= start(theta);
    run.moveTo(theta);
    advance(run, crediting, steps, stepsPerRow);
    const block = ledger.take();
    const estimate = meanOfBlocks([{ count: steps, sums: derivativeSums(block, ledger.shape, chain.choose(block)) }]);
    followMean(ledger.centre, estimate.value, batches++);
    return { measurement: { estimate }, work: stretches * work, discontinuities: run.discontinuities() };
  };
}
