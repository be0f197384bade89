import type { StatePath } from "@monro/engines";
import { average, type Probe, range } from "@monro/statistics";
import type { Job, Json, Tally } from "../job.ts";
import type { CompiledModel, Context, Kernel, Memory } from "../method.ts";
import { stateNumbersKernel } from "../policy/state-numbers.ts";
import { refitted } from "../policy/value-fit.ts";
import { shaper, type ValueFunction } from "../policy/value-function.ts";
import { ValueSummer } from "../policy/value-sums.ts";

/** A value function that is worth using, with the integrated correlation time of its own path. */
interface Found {
  readonly value: ValueFunction;
  readonly relaxation: number;
}

/** What was found at the model's start, and in how many steps. */
interface LearnedValue {
  readonly found: Found | null;
  readonly steps: number;
}

/** A probe of at least so many steps gives this share of them, up to the most, to learning a value function. */
const [LEAST_PROBE, SHARE, MOST_STEPS] = [60_000, 1 / 8, 2 ** 17];
/** It is learned anew when a probe allows so many times the steps. */
const RELEARNING = 8;
const [SURVEYED_STEPS, STEPS_PER_ROW, BATCHES] = [1024, 2, 64];
/**
 * A number is taken for stationary if its variance is below this share of its summed squared moves. For a random walk
 * that share has the law of Cramér and von Mises's statistic, which is below 0.01 less than once in 10,000 times.
 */
const WANDERING = 0.01;

function varianceOf(numbers: readonly number[]): number {
  const mean = average(numbers);
  return average(numbers.map((number) => (number - mean) ** 2));
}

function columnOf(numbers: Float64Array, width: number, column: number): number[] {
  return range(0, numbers.length / width).map((row) => numbers[row * width + column]!);
}

/** The variance of a path over the sum of its squared moves. Times four lengths, that is its correlation time. */
function wanderingOf(path: readonly number[]): number {
  return varianceOf(path) / path.reduce((total, number, row) => total + (number - (path[row - 1] ?? number)) ** 2, 0);
}

/** Whether rows are about as good as uncorrelated: their variance is within a factor of 2 of what long batches imply. */
function isUnpredictable(rows: readonly number[]): boolean {
  const size = rows.length / BATCHES;
  const batches = range(0, BATCHES).map((batch) => average(rows.slice(batch * size, (batch + 1) * size)));
  const [own, implied] = [varianceOf(rows), size * varianceOf(batches)];
  return own <= 2 * implied && implied <= 2 * own;
}

function learn(
  { engine, keyOf, width }: CompiledModel,
  job: Job<null>,
  paths: StatePath[],
  count: number,
): Found | null {
  const run = engine.open({ theta: job.theta, key: keyOf(job.batch), first: job.first, watched: paths });
  const { outputs, states: all } = run.next(count, STEPS_PER_ROW);
  // V's mean change must be 0 at every theta, which only stationary numbers ensure.
  const kept = range(0, paths.length).filter((at) => wanderingOf(columnOf(all, paths.length, at)) < WANDERING);
  const states = all.filter((_, at) => kept.includes(at % paths.length));
  const blank = { watched: kept.map((at) => paths[at]!), discount: 0, weights: [] };
  const summer = new ValueSummer(blank, width);
  summer.read({ outputs, states }, count, STEPS_PER_ROW);
  const { value } = refitted({ value: blank, sums: null }, [summer.sums()], width, 0);
  const shaped = shaper(value, width)({ outputs, states }, count);
  const columns = range(0, width).map((output) => columnOf(shaped, width, output));
  if (value.weights.length === 0 || !columns.every(isUnpredictable)) return null;
  const relaxations = columns.map((column, output) => {
    const path = [0];
    for (const [row, number] of column.entries()) path.push(path[row]! + number - outputs[row * width + output]!);
    return 4 * count * STEPS_PER_ROW * wanderingOf(path) || 0;
  });
  return { value, relaxation: Math.max(...relaxations) };
}

/** Fits a value function on one chain of values. It notes none unless that explains most of the chain's memory. */
export const learnedValueKernel: Kernel<null, Found | null> = {
  name: "value-function",
  run(compiled, job): Tally<Found | null> {
    const paths = (stateNumbersKernel.run(compiled, { ...job, work: SURVEYED_STEPS }) as Tally<StatePath[]>).notes!;
    const count = paths.length > 0 ? BATCHES * Math.floor((job.work - SURVEYED_STEPS) / STEPS_PER_ROW / BATCHES) : 0;
    const work = SURVEYED_STEPS + count * STEPS_PER_ROW;
    const notes = count > 0 ? learn(compiled, job, paths, count) : null;
    return { work, operations: work, blocks: [], discontinuities: [], notes };
  },
};

/** What a probe does about a value function: the one that earlier probes found, and what it does for later ones. */
export interface ValuePlan extends Partial<Found> {
  /** A job that learns one for later probes, if that is due. */
  readonly jobs: readonly Job[];
  lessonOf(tallies: readonly Tally[]): Memory;
}

/** A value function serves one theta, so it is learned only at the start, where `gradient` stays. */
export function planValue({ compiled, memory }: Context, { theta, batch, work, rough }: Probe): ValuePlan {
  const applies =
    !rough && compiled.engine.kind === "compiled" && theta.every((x, i) => x === compiled.problem.start[i]);
  const known = memory.learnedValue as LearnedValue | undefined;
  const steps = Math.min(MOST_STEPS, Math.floor(SHARE * work));
  const isDue = applies && work >= LEAST_PROBE && steps >= RELEARNING * (known?.steps ?? 0);
  return {
    ...(applies && known?.found),
    // The chains of the probe itself have numbers below its work.
    jobs: isDue
      ? [{ kernel: learnedValueKernel.name, theta, batch, first: Math.ceil(work), work: steps, detail: null }]
      : [],
    lessonOf: ([tally]) => (tally ? { learnedValue: { found: tally.notes as Json, steps } } : {}),
  };
}
