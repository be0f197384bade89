import { type Histogram, Interrupted, type Percentiles, type PooledLaw, type Sampler } from "@monro/estimators";
import { leavesOf } from "@monro/simulation";

/** What a result shows of a model's pooled results, each under its name, such as `wait` or `north.wait[3]`. */
export interface PooledLaws {
  /** The percentiles of each pooled result that had observations. A model with none has no such field. */
  readonly percentiles?: Readonly<Record<string, Percentiles>>;
  /** The histograms of the same results. */
  readonly histograms?: Readonly<Record<string, Histogram>>;
}

/** Above the batches of any study's rounds. */
const POOLED_BATCH = 2 ** 39 + 1;

function hasPooled({ resultShape }: Sampler): boolean {
  return leavesOf(resultShape).some(({ pooled }) => pooled);
}

/** What is left of a budget for the study itself, where a `share` of all the work is to go to pooled results. */
export function budgetBeside(sampler: Sampler, share: number, budget: number): number {
  return hasPooled(sampler) && Number.isFinite(budget) ? budget - Math.floor(share * budget) : budget;
}

/**
 * Measures pooled results in a run of their own, since compiled code keeps only their sums. It comes last, and gets a
 * `share` of all the work, within the budget.
 */
export async function measurePooledLaws(
  sampler: Sampler,
  theta: readonly number[],
  share: number,
  budget: number,
): Promise<PooledLaws> {
  if (!hasPooled(sampler)) return {};
  const work = Math.min(budget - sampler.work, Math.ceil((sampler.work * share) / (1 - share)));
  const isEnough = work >= (sampler.problem.longRun ? sampler.leastWork("values") : 1);
  let laws: PooledLaw[] = [];
  try {
    if (isEnough) laws = await sampler.describePooled({ theta, work, batch: POOLED_BATCH, wants: "values" });
  } catch (thrown) {
    if (!(thrown instanceof Interrupted)) throw thrown;
  }
  return {
    percentiles: Object.fromEntries(laws.map(({ name, percentiles }) => [name, percentiles])),
    histograms: Object.fromEntries(laws.map(({ name, histogram }) => [name, histogram])),
  };
}
