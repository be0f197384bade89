import { resultShape } from "@monro/engines";
import { leavesOf } from "@monro/simulation";
import {
  type Estimate,
  exactly,
  marginal,
  type Probe,
  range,
  type SampledLaw,
  tailStatistics,
} from "@monro/statistics";
import type { Job, Tally } from "../job.ts";
import type { Context } from "../method.ts";
import { meansJob } from "../sampling/means.ts";
import { meansOfShares, shareCalls } from "../sampling/shares.ts";
import { footingOf } from "./footing.ts";
import { lawOf, pseudoSums } from "./with-statistics.ts";

const LEVELS = { p50: 0.5, p90: 0.9, p95: 0.95, p99: 0.99 };

/** The percentiles of a pooled result. */
export interface Percentiles {
  /** The median. */
  readonly p50: Estimate;
  /** One observation in 10 is greater. */
  readonly p90: Estimate;
  /** One in 20 is greater. */
  readonly p95: Estimate;
  /** One in 100 is greater. */
  readonly p99: Estimate;
}

/** How the observations of a pooled result are spread. */
export interface Histogram {
  /** Evenly spaced. A bin runs from one edge up to, but not including, the next. */
  readonly edges: readonly number[];
  /** The share of the observations in each bin. About 1 in 200 may lie beyond either end. */
  readonly shares: readonly number[];
}

/** What is shown of one pooled result. */
export interface PooledLaw {
  readonly name: string;
  readonly percentiles: Percentiles;
  readonly histogram: Histogram;
}

/** The bins that a chart can show, and the share at either end that it leaves out, lest a long tail squeeze the rest. */
const MOST_BINS = 40;
const LEFT_OUT = 0.005;

function histogramOf(law: SampledLaw): Histogram {
  const [low, high] = [law.quantile(LEFT_OUT), law.quantile(1 - LEFT_OUT)];
  const isWhole = law.pieces.every((piece) => Number.isInteger(piece.low) && Number.isInteger(piece.high));
  const least = Math.max(isWhole ? 1 : 0, (high - low || Math.abs(high) || 1) / MOST_BINS);
  const unit = 10 ** Math.floor(Math.log10(least));
  const width = unit * [1, 2, 5, 10].find((multiple) => multiple * unit >= least)!;
  const first = Math.floor(low / width);
  const edges = range(first, Math.floor(high / width) - first + 2).map((edge) =>
    Number((edge * width).toPrecision(15)),
  );
  const reaching = edges.map((edge) => law.shareAbove(edge - 1e-9 * width).value);
  return { edges, shares: reaching.slice(1).map((share, bin) => reaching[bin]! - share) };
}

/** The jobs that sketch every pooled result at a theta, and what their tallies show. Those with no observations are left out. */
export function designPooledLaws(
  context: Context,
  probe: Probe,
): { jobs: Job[]; conclude(tallies: readonly Tally[]): PooledLaw[] } {
  const pooled = leavesOf(resultShape(context.compiled)).filter((leaf) => leaf.pooled);
  const sketched = pooled.map(({ at }) => at);
  const calls = Math.floor(probe.work / context.compiled.engine.workPerCall(undefined));
  const jobs = shareCalls(context, probe, calls, 0, true).map((share) =>
    meansJob(context, probe, share, undefined, sketched),
  );
  const describe = (tallies: readonly Tally[], name: string, law: SampledLaw): PooledLaw => {
    const blocks = tallies.flatMap((tally) => tally.blocks);
    const columns = Object.values(LEVELS).map((level) => tailStatistics.quantile(law, level));
    const sums = columns.map((column) => pseudoSums(blocks, column));
    let next = 0;
    const shares = tallies.map((tally) =>
      tally.blocks.map(({ count }) => {
        const block = next++;
        return { count, sums: sums.map((column) => column[block]!) };
      }),
    );
    const { estimate } = meansOfShares(context, probe, shares, columns.length);
    const entries = Object.entries(LEVELS).map(([label, level], index): [string, Estimate] => {
      const { value, influence } = columns[index]!;
      const freedom = Math.min(estimate.freedom, footingOf(law, { kind: "quantile", argument: level }).freedom);
      const isExact = freedom > 0 && influence.every((part) => part === 0);
      return [label, isExact ? exactly(value) : marginal({ ...estimate, freedom }, index)];
    });
    return {
      name: name || "result",
      percentiles: Object.fromEntries(entries) as unknown as Percentiles,
      histogram: histogramOf(law),
    };
  };
  return {
    jobs,
    conclude: (tallies) =>
      pooled.flatMap(({ name }, index) => {
        const law = lawOf(tallies, index, 0);
        return law.weight > 0 ? describe(tallies, name, law) : [];
      }),
  };
}
