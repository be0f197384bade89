import { type Job, type Setup, seededCallsJob, type Tally } from "@monro/estimators";
import { type Overrides, openProblem } from "@monro/simulation";

/** The results of a few seeded calls of a model, or `null` where it failed or does not repeat. */
export type SeededResults = readonly number[] | null;

export interface SeededTrial {
  readonly setup: Setup;
  readonly jobs: readonly Job[];
}

/** Engines round functions such as `Math.exp` in their own ways. This leaves room for that, and for nothing that matters. */
const ROUNDING = 1e-9;
/** An outside simulator may fail now and then. */
const MOST_TRIES = 3;

/** The calls by which two copies of a model show that they hold the same data. */
export function seededTrial(model: unknown, { set, fix }: Overrides = {}): SeededTrial | undefined {
  const { start, repeatable, longRun } = openProblem(model, { set, fix });
  if (!repeatable) return undefined;
  const setup: Setup = { seed: 1, set, fix, outputs: null, engine: "replay", outside: false };
  return { setup, jobs: [seededCallsJob(start, longRun)] };
}

/** A failure is no disagreement: if the model is at fault, the run's own jobs will say so. */
export async function seededResults(run: () => Promise<readonly Tally[]>): Promise<SeededResults> {
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const tallies = await run().catch(() => undefined);
    if (tallies) return tallies[0]!.notes as number[];
  }
  return null;
}

export function agree(expected: SeededResults, found: SeededResults): boolean {
  if (expected === null) return true;
  const isClose = (a: number, b: number) => a === b || Math.abs(a - b) <= ROUNDING * Math.max(Math.abs(a), Math.abs(b));
  return found?.length === expected.length && expected.every((value, at) => isClose(value, found[at]!));
}
