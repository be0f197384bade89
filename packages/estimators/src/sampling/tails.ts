import type { Reading } from "@monro/engines";
import type { Warning } from "@monro/simulation";
import { type Probe, tailIndex } from "@monro/statistics";
import type { Tally } from "../job.ts";
import type { Bench, Context, Kernel } from "../method.ts";
import { meansJob } from "./means.ts";
import { type MeansDetail, nextBlocks } from "./means-kernel.ts";

/** The heaviest tail that a job saw, and the position of its number among the outputs and their slopes. */
export type HeaviestTail = { readonly index: number; readonly value: number; readonly stderr: number } | null;

/** Steps of a chain that count as one sample, so that a single long excursion does not pass for many extremes. */
const STEPS_PER_SAMPLE = 16;
/** With fewer, the bulk of a skewed law passes for a heavy tail. */
const LEAST_SAMPLES = 2500;
const MOST_SAMPLES = 20_000;

/** Looks at single replications, for the output or pathwise slope with the heaviest tail. */
export const tailsKernel: Kernel<MeansDetail, HeaviestTail> = {
  name: "tails",
  run({ engine, width, problem, keyOf }, { theta, batch, first, work, detail }): Tally<HeaviestTail> {
    const { reading, blocks } = detail;
    const run = engine.open({ theta, key: keyOf(batch), first, reading });
    const count = work / engine.workPerCall(reading) / blocks;
    const samples = nextBlocks(run, width, reading ? problem.dimension : 0, blocks, count);
    let notes: HeaviestTail = null;
    for (const index of samples[0]!.sums.keys()) {
      const tail = tailIndex(samples.map(({ sums }) => sums[index]!));
      if (tail && !(notes && notes.value <= tail.value)) notes = { index, ...tail };
    }
    return { work, operations: blocks * count * engine.operationsPerCall(reading), blocks: [], hazards: [], notes };
  },
};

/** The job that inspects tails within a probe's work, where that is enough to tell anything. */
export function tailsJobs(context: Context, probe: Probe, reading: Reading | undefined) {
  const { engine, problem, setup } = context.bench;
  const count = problem.longRun ? STEPS_PER_SAMPLE : 1;
  const blocks = Math.min(MOST_SAMPLES, Math.floor(probe.work / engine.workPerCall(reading) / count));
  if (setup.outside || blocks < LEAST_SAMPLES) return [];
  const job = meansJob(context, probe, { first: 0, calls: blocks * count, warmUp: 0, blocks }, reading);
  return [{ ...job, kernel: tailsKernel.name }];
}

/** Warns where a tail's index is below 2 by more than its error, so that the variance looks infinite. */
export function tailWarning({ outputs, width, problem }: Bench, tail: HeaviestTail): Warning | undefined {
  // The heaviest of many tails is low by chance, and the extremes of a chain come in clusters.
  const margin = (problem.longRun ? 2.5 : 1) + Math.log(width * (1 + problem.dimension)) / 2;
  if (!tail || tail.value + margin * tail.stderr >= 2) return undefined;
  const slope = tail.index - width;
  const output = outputs?.[slope < 0 ? tail.index : Math.floor(slope / problem.dimension)];
  const result = output === undefined ? "the result" : `"${output}"`;
  const number =
    slope < 0 ? result : `the derivative of ${result} in ${problem.coordinates[slope % problem.dimension]!.label}`;
  return {
    code: "heavy-tail",
    message:
      `The variance of ${number} looks infinite: its tail index is about ${tail.value.toFixed(1)}, and a finite ` +
      "variance needs more than 2. The intervals are then too narrow more often than 1 time in 20.",
  };
}
