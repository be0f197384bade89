import type { Sampler } from "@monro/estimators";
import type { Estimator, GradientRecord, Oracle } from "@monro/optimizer";
import { MonroError, showValue } from "@monro/simulation";
import {
  type Account,
  type JointEstimate,
  meanOfBlocks,
  mergeBlocks,
  type Observation,
  type Probe,
} from "@monro/statistics";
import { concatMap, lastValueFrom, map, range, takeWhile, toArray } from "rxjs";

/** What the driver asks of a model, from whichever estimator. */
export interface Source {
  readonly oracle: Oracle;
  readonly account: Account;
}

/** Makes the user's operator for one seed. */
export type SeededEstimator = (seed: number) => Estimator;

/** The share of a probe that measures values, which the user's estimator does not give. */
const VALUES_SHARE = 1 / 4;
/** The records of a probe are joined into so many blocks, as successive ones may be correlated. */
const BLOCKS = 32;
/** A chain begins afresh in each probe, so this share of its records is left out as a warm-up. */
const WARM_UP = 1 / 8;

/** Five records test the estimator's seeding, and a search needs as many again. */
const LEAST_RECORDS = 10;

interface Gradients {
  readonly slopes: readonly (readonly number[])[];
  readonly work: number;
}

/** The estimator's records at one theta, for as long as another fits the work. A record without `work` counts as one call. */
async function gradientsAt(
  { problem }: Sampler,
  estimator: Estimator,
  theta: readonly number[],
  most: number,
): Promise<Gradients> {
  const named = problem.byParameter(theta.slice(0, problem.dimension));
  const held = problem.byParameter(problem.withTexts(theta));
  const free = Object.keys(named);
  let work = 0;
  const hasRoom = ({ work: cost = 1 }: GradientRecord & { work?: number }): boolean => {
    work += cost;
    return work + cost <= most;
  };
  const thetas = range(0, most).pipe(map(() => held as typeof named));
  const records = await lastValueFrom(thetas.pipe(estimator, takeWhile(hasRoom, true), toArray()));
  const slopes = records.map((record) => {
    const flat = free.flatMap((name) => record?.gradient?.[name] ?? Number.NaN);
    if (flat.length === problem.dimension && flat.every(Number.isFinite)) return flat;
    const wanted = `It must give { gradient }, with a finite number for each of ${free.join(", ")}.`;
    throw new MonroError(
      "run",
      `The estimator gave ${showValue(JSON.stringify(record))} for ${problem.describe(theta)}. ${wanted}`,
    );
  });
  if (slopes.length === 0) throw new MonroError("run", "The estimator ended without giving a gradient.");
  return { slopes, work };
}

/** The values' observation, with the estimator's slopes for the objective. Constraints on parameters keep their own. */
function withSlopes(sampler: Sampler, { theta }: Probe, values: Observation, slopes: JointEstimate): JointEstimate {
  const { meansFrom, slopesFrom, problem } = sampler;
  const means = values.estimate.value.slice(meansFrom);
  const still = [...means, ...means.flatMap(() => slopes.bias)];
  const direct = sampler.applyObjective(theta, {
    value: still,
    errors: [],
    freedom: 0,
    bias: still.map(() => 0),
  }).value;
  const others = direct.slice(slopesFrom + problem.dimension);
  const [noValues, noSlopes] = [values.estimate.value.map(() => 0), [...slopes.bias, ...others.map(() => 0)]];
  return {
    value: [...values.estimate.value, ...slopes.value, ...others],
    errors: [
      ...values.estimate.errors.map((part) => [...part, ...noSlopes]),
      ...slopes.errors.map((part) => [...noValues, ...part, ...others.map(() => 0)]),
    ],
    freedom: Math.min(values.estimate.freedom, slopes.freedom),
    bias: [...values.estimate.bias, ...noSlopes],
  };
}

/**
 * Answers the driver with gradients from a user's estimator, and values from the model itself. Each probe gets an
 * operator of its own, seeded by its batch, so that secants have common numbers and a resumed run has the same bits.
 * `resumedAt` is all the work before a checkpoint.
 */
export async function withOwnEstimator(
  sampler: Sampler,
  seeded: SeededEstimator,
  { seed, budget }: { seed: number; budget: number },
  resumedAt?: number,
): Promise<Source> {
  const { start, longRun } = sampler.problem;
  const seedOf = (batch: number): number =>
    Number(BigInt.asUintN(53, BigInt(seed) * 0x9e3779b97f4a7c15n + BigInt(batch)));
  const trial = (batch: number, most: number) => gradientsAt(sampler, seeded(seedOf(batch)), start, most);
  const first = await trial(-1, 1);
  if (sampler.work + LEAST_RECORDS * first.work > budget) {
    throw new MonroError(
      "input",
      `One gradient from your estimator costs ${first.work} calls, so it needs a budget of at least ${sampler.work + LEAST_RECORDS * first.work}.`,
    );
  }
  const [again, other] = [await trial(-1, 3 * first.work), await trial(-2, 1)];
  const isSame = (slopes: readonly number[]) => String(slopes) === String(first.slopes[0]);
  if (isSame(other.slopes[0]!) && isSame(again.slopes[0]!) && new Set(again.slopes.map(String)).size > 2) {
    throw new MonroError(
      "input",
      "The estimator gives the same gradients for every seed, so its error cannot be measured. Seed it with options.seed.",
    );
  }
  const unpaired = !isSame(again.slopes[0]!);
  let spent = resumedAt === undefined ? first.work + again.work + other.work : resumedAt - sampler.work;

  const observe = async (probe: Probe): Promise<Observation> => {
    if (probe.wants === "values") return (await sampler.observe([probe]))[0]!;
    const least = sampler.leastWork("values");
    const share = Math.max(least, Math.min(Math.floor(VALUES_SHARE * probe.work), probe.work - first.work));
    const [values] = (await sampler.observe([{ ...probe, wants: "values", work: share }])) as [Observation];
    const { slopes, work } = await gradientsAt(sampler, seeded(seedOf(probe.batch)), probe.theta, probe.work - share);
    spent += work;
    const blocks = slopes.slice(longRun ? Math.floor(WARM_UP * slopes.length) : 0).map((sums) => ({ count: 1, sums }));
    const estimate = withSlopes(sampler, probe, values, meanOfBlocks(mergeBlocks(blocks, BLOCKS)));
    const unsloped = values.estimate.value.map((_, position) => position).slice(sampler.meansFrom);
    return { ...values, work: values.work + work, estimate, unpaired, unsloped };
  };
  const account = (): Account => {
    const values = sampler.leastWork("values");
    return { ...sampler.account, work: sampler.work + spent, costs: { values, gradients: values + first.work } };
  };
  return {
    get account() {
      return account();
    },
    oracle: concatMap(async ({ probes, inspectsTails }) => {
      const observations: Observation[] = [];
      if (inspectsTails) await sampler.inspectTails({ ...probes[0]!, wants: "values" });
      else for (const probe of probes) observations.push(await observe(probe));
      return { ...account(), observations };
    }),
  };
}
