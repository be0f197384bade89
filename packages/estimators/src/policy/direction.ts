import type { DrawMode, StatePath } from "@monro/engines";
import { evenStretches, joinBlocks, meanOfBlocks, type Probe } from "@monro/statistics";
import type { Job, Json, Tally } from "../job.ts";
import type { Context, Design, Measurement, Memory } from "../method.ts";
import { type DirectionDetail, type DirectionNotes, directionKernel } from "./direction-kernel.ts";
import { stateNumbersJob } from "./state-numbers.ts";
import { emptyFit, refitted, type ValueFit } from "./value-fit.ts";

/** A job has at least so many calls, which repay the cost of starting it and keep a chain's transient small. */
const LEAST_JOB = { replications: 64, chain: 16_384 };
const MOST_JOBS = 16;
/** The share of a chain that is warm-up. */
const WARM_UP = 1 / 16;
/** The share of a search's first probe that looks for the state's numbers. */
const SURVEY = 7 / 8;
/** Without a value function, credit is short-sighted. A descent waits for one for up to so many steps. */
const MOST_WAITED = 12;
/** The policy moves on, so a fit rests on about 16 batches. */
const KEPT = 1 - 1 / 16;
/**
 * The value function looks this share of a batch ahead. Without that discount, a queue that drifts would get a value of
 * the wrong sign.
 */
const HORIZON = 1 / 2;

/** The samples of the score that a step gives its trust region. Together they cost a reverse sweep of one recording. */
const SCORES = 2;

/** The fade of credit. Its horizon grows with the batch, so that the bias from V's errors falls as the noise does. */
function fadeFor(steps: number): number {
  return 1 - 1 / Math.cbrt(steps);
}

function jobsOf(
  { compiled }: Context,
  { theta, batch, track }: Probe,
  calls: number,
  detail: Omit<DirectionDetail, "warmUp" | "isStep" | "scores">,
): Job[] {
  const { longRun } = compiled.problem;
  const isStep = track !== undefined;
  const fitting = calls / LEAST_JOB[longRun ? "chain" : "replications"];
  const count = Math.max(1, Math.min(MOST_JOBS, Math.floor(longRun ? Math.sqrt(fitting) : fitting)));
  return evenStretches(calls, count, 0).map(({ first, size }) => {
    const warmUp = longRun ? Math.floor(WARM_UP * size) : 0;
    return {
      kernel: directionKernel.name,
      theta,
      batch,
      first,
      work: size,
      detail: {
        ...detail,
        warmUp,
        isStep,
        scores: isStep && first === 0 && detail.drawMode.scored !== "none" ? SCORES : 0,
      },
    };
  });
}

function directionOf(tallies: readonly Tally[]): Measurement {
  const estimate = meanOfBlocks([joinBlocks(tallies.flatMap(({ blocks }) => blocks))]);
  return { estimate, scores: (tallies[0]!.notes as DirectionNotes).scores };
}

/** A direction in which each score is credited with its own call's outputs alone. That is right for replications. */
export function designPlainDirection(context: Context, probe: Probe, drawMode: DrawMode): Design {
  const jobs = jobsOf(context, probe, Math.floor(probe.work), { drawMode, credit: null });
  return { jobs, conclude: directionOf };
}

/**
 * A direction for a first-order search, at the cost of one reverse sweep for each output. For a chain it is biased, by
 * its warm-up, its recordings' ends and its fade, and ever less so as the work grows. Each `track` of the search learns
 * a value function of its own.
 */
export function designDirection(context: Context, probe: Probe, drawMode: DrawMode): Design {
  const { compiled, memory } = context;
  if (!compiled.problem.longRun || drawMode.scored === "none") return designPlainDirection(context, probe, drawMode);
  const calls = Math.floor(probe.work);
  const name = `valueFunction${probe.track}`;
  const { taken = 0 } = probe;
  const earlier = memory[name] as ValueFit | undefined;
  const fit = earlier && taken === 0 ? emptyFit(earlier.value.watched) : earlier;
  const survey = fit ? [] : [stateNumbersJob(probe.theta, probe.batch, Math.ceil(SURVEY * calls))];
  const value = { ...(fit ?? emptyFit([])).value, discount: 1 / (HORIZON * calls) };
  const credit = { value, fade: fadeFor(calls) };
  const jobs = jobsOf(context, probe, calls - (survey[0]?.work ?? 0), { drawMode, credit });
  const learn = (tallies: readonly Tally[]): Memory => {
    const notes = tallies.map((tally) => tally.notes);
    const next = fit
      ? refitted(
          fit,
          (notes as DirectionNotes[]).map(({ sums }) => sums!),
          compiled.width,
          KEPT,
        )
      : emptyFit(notes.at(-1) as StatePath[]);
    return { [name]: next as unknown as Json };
  };
  const missed = value.weights.length === 0 && (!fit || value.watched.length > 0) && taken < MOST_WAITED;
  return {
    jobs: [...jobs, ...survey],
    conclude: (tallies) => ({ ...directionOf(tallies), learned: learn(tallies), missed }),
  };
}
