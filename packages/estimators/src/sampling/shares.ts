import {
  type Block,
  evenShares,
  evenStretches,
  meanOfBlocks,
  meanOfChains,
  mergeBlocks,
  type Probe,
  steadyState,
} from "@monro/statistics";
import type { Context, Measurement, Memory } from "../method.ts";
import { requestsOf } from "../percentiles/law-requests.ts";
import { leastCallsForLaws } from "../percentiles/support.ts";

/** The calls of one job: successive replications, or one chain. */
export interface Share {
  /** The number of its first replication, or of its chain. */
  readonly first: number;
  /** The warm-up and so many equal blocks make up these exactly. */
  readonly calls: number;
  readonly warmUp: number;
  readonly blocks: number;
}

/** The parts of an error, and so the jobs that threads and workers can share. */
const PARTS = 64;
const ROUGH_PARTS = 16;
/** Probes that explore come many to a round, so threads have enough to share with jobs of so many calls. */
const ASIDE_JOB = 2000;
/** Keeps a job short enough for an interrupt to be heard. */
const LONGEST_JOB = 2 ** 21;
const MOST_JOBS = 4096;
/** Where each block keeps a histogram, the most jobs: 256 blocks in all for chains, and 64 for replications. */
const MOST_SKETCHING = { chains: 8, replications: PARTS };
/** The steps that a chain is taken to remember until one has shown its own memory. */
const USUAL_RELAXATION = 20;
/** Once chains have kept apart, so many are run, lest a few agree by chance. */
const WITNESSES = 16;

function replicationShares(calls: number, parts: number, from: number, most: number): Share[] {
  const jobs = Math.min(calls, most, Math.max(parts, Math.ceil(calls / LONGEST_JOB)));
  return evenStretches(calls, jobs, from).map(({ first, size }) => ({ first, calls: size, warmUp: 0, blocks: 1 }));
}

/**
 * The number of chains grows like the root of the work, and so does the warm-up of each. The transient's bias then
 * vanishes beside the error even where the relaxation time is misjudged, for 3% of the work. A random start
 * gets two chains at least, as one alone cannot show that its mean depends on where it began.
 */
function chainShares(calls: number, rough: boolean, first: number, memory: Memory, most: number): Share[] {
  const { relaxation = USUAL_RELAXATION, randomStart, chainsApart } = memory;
  const needed = chainsApart ? WITNESSES : randomStart ? 2 : 1;
  const least = !rough && calls >= 100 * USUAL_RELAXATION ? needed : 1;
  const wanted = Math.max(Math.min(PARTS, Math.sqrt(calls / 2000)), Math.min(MOST_JOBS, calls / LONGEST_JOB));
  const chains = 2 ** Math.floor(Math.log2(Math.max(least, Math.min(wanted, most, calls / (400 * relaxation)))));
  return evenShares(calls, chains).map((length, chain) => {
    const shortest = Math.floor(calls / chains);
    const kept = shortest - Math.floor(Math.max(shortest / 32, Math.min(shortest / 4, 5 * relaxation)));
    const resolution = Math.min(rough ? ROUGH_PARTS : Math.max(32, 256 / chains), kept);
    const count = Math.floor(kept / resolution);
    // Short chains get extra blocks rather than leave their remainder to the warm-up.
    const blocks = Math.floor(kept / count);
    return { first: first + chain, calls: length, warmUp: length - blocks * count, blocks };
  });
}

/** Splits so many calls into jobs. They number their replications or chains from `first`, and stay below `first + calls`. */
export function shareCalls(
  { compiled, memory, serial }: Context,
  { rough = false, aside }: Probe,
  calls: number,
  first = 0,
  sketches = requestsOf(compiled).length > 0,
): Share[] {
  const most = sketches ? MOST_SKETCHING : { chains: MOST_JOBS, replications: MOST_JOBS };
  if (!compiled.problem.longRun)
    return replicationShares(
      calls,
      rough ? (serial ? 1 : aside ? Math.min(ROUGH_PARTS, Math.ceil(calls / ASIDE_JOB)) : ROUGH_PARTS) : PARTS,
      first,
      most.replications,
    );
  return chainShares(calls, rough, first, memory, most.chains);
}

/** The fewest calls that say anything: one replication or a short chain, and enough to reach each level of a law. */
export function leastCalls(context: Context): number {
  return Math.max(context.compiled.problem.longRun ? 10 * USUAL_RELAXATION : 1, leastCallsForLaws(context));
}

/**
 * The means of the blocks that each share gave. For chains, the first `watched` numbers decide whether they have
 * settled, and their relaxation time is learned.
 */
export function meansOfShares(
  { compiled, memory }: Context,
  { rough }: Probe,
  shares: readonly (readonly Block[])[],
  watched = compiled.width,
): Measurement {
  if (!compiled.problem.longRun) return { estimate: meanOfBlocks(mergeBlocks(shares.flat(), PARTS)) };
  const { estimate, settled, apart, relaxation } = steadyState(shares, watched);
  if (rough) return { estimate: meanOfChains(shares), settled };
  const unresolved = Math.min(
    memory.relaxation ?? USUAL_RELAXATION,
    Math.max(USUAL_RELAXATION, shares[0]![0]!.count / 2),
  );
  return { estimate, settled, learned: { relaxation: relaxation ?? unresolved, ...(apart && { chainsApart: true }) } };
}
