import type { DrawMode } from "@monro/engines";
import type { Warning } from "@monro/simulation";
import { type Block, type Probe, range, tailIndex } from "@monro/statistics";
import type { Job } from "../job.ts";
import type { CompiledModel, Context } from "../method.ts";
import { meansJob } from "./means.ts";
import { shareCalls } from "./shares.ts";

/** Steps of a chain that count as one sample, so that a single long excursion does not pass for many extremes. */
const STEPS_PER_SAMPLE = 16;
/** With fewer, the bulk of a skewed law passes for a heavy tail. */
const LEAST_SAMPLES = 2500;
/** More would cost memory, and tell little more of the tail. */
const MOST_SAMPLES = 20_000;
/** Of all samples together, which are held in memory. */
const MOST_NUMBERS = 1e6;

/** Jobs whose blocks are single samples of the outputs and their slopes, if a probe's work gives enough of them. */
export function tailsJobs(context: Context, probe: Probe, drawMode: DrawMode | undefined): Job[] {
  const { engine, problem, width } = context.compiled;
  const count = problem.longRun ? STEPS_PER_SAMPLE : 1;
  const most = Math.min(MOST_SAMPLES, MOST_NUMBERS / (width * (1 + problem.dimension)));
  const blocks = Math.floor(Math.min(most, probe.work / engine.workPerCall(drawMode) / count));
  if (blocks < LEAST_SAMPLES) return [];
  const shares = problem.longRun
    ? [{ first: 0, calls: blocks * count, warmUp: 0, blocks }]
    : shareCalls(context, probe, blocks).map((share) => ({ ...share, blocks: share.calls }));
  return shares.map((share) => meansJob(context, probe, share, drawMode, []));
}

/** For messages: the output or slope at a position. */
function nameOf({ outputs, width, problem }: CompiledModel, index: number): string {
  const slope = index - width;
  const output = outputs?.[slope < 0 ? index : Math.floor(slope / problem.dimension)];
  const result = output === undefined ? "the result" : `"${output}"`;
  return slope < 0 ? result : `the derivative of ${result} in ${problem.coordinates[slope % problem.dimension]!.label}`;
}

/**
 * Whether some output of a chain has a tail index that is more likely below 2 than not. Its extremes cluster, so a
 * warning takes much more, but this is reason enough to go on.
 */
export function mayBeHeavy({ problem, width }: CompiledModel, samples: readonly Block[]): boolean {
  const indexOf = (output: number): number => tailIndex(samples.map(({ sums }) => sums[output]!))?.value ?? Infinity;
  return problem.longRun && samples.length > 0 && range(0, width).some((output) => indexOf(output) < 2);
}

/** Warns of the first number whose tail index is clearly below 2, so that its variance looks infinite. */
export function tailWarnings(compiled: CompiledModel, samples: readonly Block[]): Warning[] {
  const numbers = samples[0]?.sums.length ?? 0;
  for (let index = 0; index < numbers; index++) {
    // The extremes of a chain come in clusters, and in a small sample a squared loss looks like a power law.
    const wary = compiled.problem.longRun || (index < compiled.width && samples.length < 2 * LEAST_SAMPLES);
    // The heaviest of many tails is low by chance.
    const margin = (wary ? 2.5 : 1) + Math.log(numbers) / 2;
    const tail = tailIndex(samples.map(({ sums }) => sums[index]!));
    if (!tail || tail.value + margin * tail.stderr >= 2) continue;
    const message =
      `The variance of ${nameOf(compiled, index)} looks infinite: its tail index is about ${tail.value.toFixed(1)}, and a ` +
      "finite variance needs more than 2. The intervals are then too narrow more often than 1 time in 20.";
    return [{ code: "heavy-tail", message }];
  }
  return [];
}
