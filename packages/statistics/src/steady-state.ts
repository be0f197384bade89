import { type Block, joinBlocks, meanOfBlocks, mergeBlocks } from "./blocks.ts";
import { type JointEstimate, varianceOf } from "./joint-estimate.ts";
import { average } from "./lists.ts";

/** Independent runs of one process, each cut into the same number of successive blocks of about equal length. */
export type Chains = readonly (readonly Block[])[];

/** Long-run means, and how far they can be trusted. */
export interface SteadyState {
  readonly estimate: JointEstimate;
  /** False where the chains drift to their end, or are too short beside their own memory. */
  readonly settled: boolean;
  /** Whether each chain keeps to a level of its own, so that one alone would mislead. */
  readonly apart: boolean;
  /** The counts over which the slowest number stays correlated. Unset where that is less than a block. */
  readonly relaxation: number | undefined;
}

/** The batch means behind an interval. Few and long ones are the least correlated. */
const BATCHES = 32;
/** A chain must span this many correlation times for its batch means to say anything of its error. */
const LEAST_SPAN = 16;
/** A deviation of this many standard errors is no chance. */
const BEYOND_DOUBT = 6;
/** A drift of this many is allowed for in the interval. Half a chain may have missed its long excursions, so it takes more. */
const SUSPECT = 4;
const SUSPECT_ALONE = 12;
/** Chains whose levels are this many apart do not mix. */
const UNMIXED = 30;

/** One number's block means, chain by chain. */
type Series = readonly (readonly number[])[];

function seriesOf(chains: Chains, index: number): Series {
  return chains.map((blocks) => blocks.map(({ count, sums }) => sums[index]! / count));
}

function averageOverChains(series: Series): number[] {
  return series[0]!.map((_, position) => series.reduce((sum, chain) => sum + chain[position]!, 0) / series.length);
}

/** Differences below this are rounding, whose pattern means nothing. */
function roundingOf(level: number): number {
  return 1e-9 * Math.abs(level);
}

/** How many leading blocks lie far outside the spread of the second half: what a warm-up left of the transient. */
function transientLength(series: Series): number {
  const path = averageOverChains(series);
  const half = path.length >> 1;
  const late = path.slice(half);
  const level = average(late);
  const spread = Math.sqrt(average(late.map((mean) => (mean - level) ** 2))) + roundingOf(level);
  // A lone outlier is a rare event, which belongs in the mean. A transient starts at the start and lasts.
  const far = (position: number): boolean => Math.abs(path[position]! - level) > BEYOND_DOUBT * spread;
  if (!(far(0) && far(1))) return 0;
  let length = 2;
  while (length < half && far(length)) length++;
  return Math.min(half, 2 * length);
}

/** The variance of a block mean, and the integrated correlation time in blocks by Geyer's (1992) positive pairs. */
function correlationOf(series: Series): { variance: number; time: number } {
  const length = series[0]!.length;
  const size = series.length * length;
  const level = average(series.map(average));
  const covariance = (lag: number): number => {
    let sum = 0;
    for (const chain of series)
      for (let at = lag; at < length; at++) sum += (chain[at]! - level) * (chain[at - lag]! - level);
    return sum / size;
  };
  const variance = covariance(0);
  const first = covariance(1);
  if (!(variance > roundingOf(level) ** 2 && first > (4 * variance) / Math.sqrt(size))) return { variance, time: 1 };
  let total = variance + 2 * first;
  for (let lag = 2; lag + 1 < length; lag += 2) {
    const pair = covariance(lag) + covariance(lag + 1);
    if (pair <= 0) break;
    total += 2 * pair;
  }
  return { variance, time: total / variance };
}

/** Whether the second half differs from the first by more than the noise can explain. */
function drifts(series: Series, variance: number, time: number): boolean {
  const path = averageOverChains(series);
  const half = path.length >> 1;
  const [early, late] = [average(path.slice(0, half)), average(path.slice(half))];
  const noise = Math.sqrt((2 * variance * time) / (half * series.length));
  return Math.abs(late - early) > BEYOND_DOUBT * noise + roundingOf(late);
}

/**
 * The allowance for a slow transient: by how much the second half differs from the first, where that is more than noise.
 * A drift would pass for correlation, so the noise is what sets the chains apart, or else a lone chain's second half.
 */
function residualDrift(series: Series): number {
  const path = averageOverChains(series);
  const half = path.length >> 1;
  const late = average(path.slice(half));
  const gap = Math.abs(late - average(path.slice(0, half)));
  const isAlone = series.length === 1;
  const own = isAlone ? [path.slice(half)] : series.map((chain) => chain.map((mean, at) => mean - path[at]!));
  const { variance, time } = correlationOf(own);
  const noise = Math.sqrt((2 * variance * time) / (half * Math.max(1, series.length - 1)));
  return gap > (isAlone ? SUSPECT_ALONE : SUSPECT) * noise + roundingOf(late) ? gap : 0;
}

/** Whether the chains' levels differ by far more than each one's own wandering explains. */
function keepApart(series: Series): boolean {
  const levels = series.map(average);
  const { variance, time } = correlationOf(series.map((chain, at) => chain.map((mean) => mean - levels[at]!)));
  const noise = Math.sqrt((variance * time) / series[0]!.length);
  return Math.max(...levels) - Math.min(...levels) > UNMIXED * noise + roundingOf(levels[0]!);
}

/** The mean of all blocks, with errors from batches of neighbours, and no judgement of them. */
export function meanOfChains(chains: Chains): JointEstimate {
  const batches = chains.flatMap((blocks) => mergeBlocks(blocks, Math.max(1, Math.floor(BATCHES / chains.length))));
  return meanOfBlocks(batches);
}

/**
 * Estimates long-run means from chains. It drops what is left of the transient, and widens each error where the blocks
 * are correlated. The parts of the error keep their positions, so that runs with common numbers pair up.
 * The first `watched` numbers decide whether the chains have settled.
 */
export function steadyState(chains: Chains, watched: number): SteadyState {
  const length = chains[0]!.length;
  const { count, sums } = joinBlocks(chains.flat());
  if (length < LEAST_SPAN)
    return { estimate: meanOfChains(chains), settled: true, apart: false, relaxation: undefined };

  const all = sums.map((_, index) => seriesOf(chains, index));
  const dropped = Math.max(...all.slice(0, watched).map(transientLength));
  const empty: Block = { count: 0, sums: sums.map(() => 0) };
  const plain = meanOfChains(chains.map((blocks) => blocks.map((block, at) => (at < dropped ? empty : block))));

  const kept = length - dropped;
  const verdicts = all.map((whole, index) => {
    const series = dropped > 0 ? whole.map((chain) => chain.slice(dropped)) : whole;
    const { variance, time } = correlationOf(series);
    const needed = (variance * time) / (kept * chains.length);
    const settled = index >= watched || (time <= Math.max(2, kept / LEAST_SPAN) && !drifts(series, variance, time));
    return {
      time,
      drift: residualDrift(series),
      apart: !settled && keepApart(series),
      widening: time > 1 ? Math.sqrt(Math.max(1, needed / (varianceOf(plain, index) || needed))) : 1,
      settled,
    };
  });
  const slowest = Math.max(...verdicts.map(({ time }) => time));
  const memory = Math.max(slowest > 1 ? slowest : 0, dropped);
  return {
    estimate: {
      ...plain,
      errors: plain.errors.map((part) => part.map((error, index) => error * verdicts[index]!.widening)),
      bias: verdicts.map(({ drift }) => drift),
      freedom: Math.min(plain.freedom, Math.max(1, (kept * chains.length) / (3 * slowest))),
    },
    settled: verdicts.every(({ settled }) => settled),
    apart: verdicts.some(({ apart }) => apart),
    relaxation: memory > 0 ? (memory * count) / (length * chains.length) : undefined,
  };
}
