import type { Sampler } from "@monro/estimators";
import { isList, type Problem, type Warning } from "@monro/simulation";
import type { Observation } from "@monro/statistics";

/** A fixed parameter, or an uncertain input, that is a number or a short list of them. */
export interface FixedNumber {
  readonly name: string;
  readonly value: number | readonly number[];
}

/** How a fixed number may be moved. A count, such as of servers, has no derivative, and moves by whole steps. */
export interface Freed extends FixedNumber {
  readonly isCount: boolean;
  /** Whether the model fails just above the value, as it does at a probability of 1. */
  readonly isAtTop: boolean;
}

/** A longer list is data, such as a log, whose items nobody measures one by one. */
const LONGEST_LIST = 48;
/** The calls that show how a number acts, in smallest batches: at most so many, and this share of the budget in all. */
const LOOK = { replications: 64, chain: 10, share: 0.05 };
/** Above the batches of any measurement. */
const LOOK_BATCH = 2000;
/** A move too small to change a continuous result, beside rounding. */
const SPECK = 1e-9;
/** A result that the speck moves by more than this share of what a fraction moves it has a jump. */
const JUMP = 1e-3;

const itemsOf = ({ value }: FixedNumber): readonly number[] => [value].flat();

/** The numbers that are not free, and a warning about the lists that are too long to take. */
export function fixedNumbersOf(problem: Problem): { numbers: FixedNumber[]; warnings: Warning[] } {
  const free = new Set(problem.coordinates.filter(({ kind }) => kind !== "input").map(({ parameter }) => parameter));
  const all = Object.entries(problem.parametersAt(problem.start))
    .map(([name, value]) => ({ name, value: isList(value) ? Array.from(value) : value }) as FixedNumber)
    .filter((one) => !free.has(one.name) && (Array.isArray(one.value) ? one.value : [one.value]).every(Number.isFinite))
    .filter((one) => itemsOf(one).length > 0);
  const long = all.filter((one) => itemsOf(one).length > LONGEST_LIST);
  const message = `A list of more than ${LONGEST_LIST} numbers is taken for data, and left out: ${long.map(({ name }) => name).join(", ")}.`;
  return {
    numbers: all.filter((one) => !long.includes(one)),
    warnings: long.length > 0 ? [{ code: "inputs-skipped", message }] : [],
  };
}

/** The declaration that makes a fixed number free. Its sign is kept, lest a difference make a mean negative. */
export function declarationOf(freed: Freed): object {
  const { value, isCount, isAtTop } = freed;
  if (isCount) return { start: value, integer: true };
  const items = itemsOf(freed);
  return { start: value, ...(Math.min(...items) >= 0 && { min: 0 }), ...(isAtTop && { max: Math.max(...items) }) };
}

/** Only a number that is whole can be a count, or sit at the end of what the model takes. */
export const isWhole = (number: FixedNumber): boolean => itemsOf(number).every(Number.isInteger);

/** The largest change between two observations in these positions, as a share of the number's size. */
function changeIn(from: number, end: number | undefined, one: Observation, other: Observation): number {
  const [ours, theirs] = [one, other].map(({ estimate }) => estimate.value.slice(from, end)) as [number[], number[]];
  return Math.max(
    0,
    ...ours.map((value, at) => Math.abs(value - theirs[at]!) / (Math.abs(value) + Math.abs(theirs[at]!)) || 0),
  );
}

/**
 * Tells a count from a price that happens to be whole, by a few runs with common numbers: the results of a count jump
 * at the whole number, or stand still between it and the next, or cannot be had for a fraction. In the sampler's model,
 * the number must be free.
 */
export async function freedAfterLook(sampler: Sampler, number: FixedNumber, budget: number): Promise<Freed> {
  const { problem, meansFrom } = sampler;
  const offsets = [-SPECK, SPECK, 0.1, 0.4, 1];
  const least = sampler.leastWork("values");
  const batches = Math.min(
    LOOK[problem.longRun ? "chain" : "replications"],
    (LOOK.share * budget) / offsets.length / least,
  );
  const [below, above, near, far, next] = (await sampler.observe(
    offsets.map((offset) => ({
      theta: problem.coordinates.map(({ parameter, start }) =>
        parameter === number.name ? start + offset * (Math.abs(offset) === SPECK ? Math.abs(start) || 1 : 1) : start,
      ),
      work: Math.max(1, Math.floor(batches)) * least,
      ...{ batch: LOOK_BATCH, wants: "values" as const, rough: true, tentative: true, aside: true },
    })),
  )) as [Observation, Observation, Observation, Observation, Observation];
  if (above.failure) return { ...number, isCount: !next.failure || Boolean(below.failure), isAtTop: true };
  if (near.failure || far.failure) return { ...number, isCount: !next.failure, isAtTop: false };

  const [inMeans, inCriteria] = [changeIn(meansFrom, undefined, near, far), changeIn(0, meansFrom, near, far)];
  const hasJump = !below.failure && changeIn(meansFrom, undefined, below, above) > JUMP * inMeans + 1e3 * SPECK;
  const stepsAtNext = !next.failure && changeIn(meansFrom, undefined, near, next) > 0;
  // A number that moves nothing here may be a limit that is seldom reached. A whole step is right for a rare cost too.
  const standsStill = inMeans === 0 && (stepsAtNext || inCriteria === 0);
  return { ...number, isCount: (hasJump && inMeans > 0) || standsStill, isAtTop: false };
}
