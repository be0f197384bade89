import {
  addPaired,
  type JointEstimate,
  marginal,
  meanOfBlocks,
  mergeBlocks,
  range,
  select,
  varianceOf,
} from "@monro/statistics";
import type { Tally } from "../job.ts";
import { type Adaptation, keyOf, type LocationAdaptation, noLocationCounts } from "./adaptation.ts";
import { addCounts } from "./counts.ts";
import { drifts, noTrend, type Trend } from "./drift.ts";
import type { BoundaryNotes } from "./kernel.ts";
import type { LocationNotes } from "./location-book.ts";

type Tallies = readonly Tally<BoundaryNotes>[];

/** The parts of an error. With 64 an interval is 2% wider than with a known variance, and with 8 it is 21% wider. */
const MOST_PARTS = 64;
const FEWEST_PARTS = 8;
/** The share of the term that is allowed for the gap between two replays, and for what `shift` does not see. */
const LEAST_BIAS = 5e-6;

/** How many blocks to make of the jobs' own. Those of a chain must be long beside its memory to be independent. */
function partsOf(tallies: Tallies): number {
  const horizon = Math.max(...tallies.map(({ notes }) => notes!.pairs?.horizon.steps ?? 0));
  const calls = tallies.flatMap(({ blocks }) => blocks).reduce((sum, { count }) => sum + count, 0);
  return Math.min(MOST_PARTS, Math.max(FEWEST_PARTS, 2 ** Math.floor(Math.log2(calls / horizon)) || 0));
}

/**
 * The mean of the jobs' blocks, laid out like a measurement with values of 0. It allows for the bias of the jitter, of the
 * gap between two replays, and of the horizon.
 */
export function boundaryTerm(tallies: Tallies, width: number, dimension: number, shift: number): JointEstimate {
  const size = width * dimension;
  const blocks = tallies.flatMap(({ blocks }) => blocks);
  const all = meanOfBlocks(mergeBlocks(blocks, partsOf(tallies)));
  const partAt = (from: number): JointEstimate => select(all, range(from, size));
  const term = addPaired([partAt(0), partAt(size)], [1, 1]);
  const bias = term.value.map((value, index) => {
    const far = Math.abs(all.value[2 * size + index]!);
    const noise = far > 0 ? marginal(all, 2 * size + index).stderr : 0;
    // What lies beyond the horizon is taken to be no more than its second half has shown beyond doubt.
    const beyond = Math.max(0, far - 2 * noise);
    return (3 * shift + LEAST_BIAS) * Math.abs(value) + Math.abs(all.value[size + index]!) + beyond;
  });
  const padded = (slopes: readonly number[]): number[] => new Array<number>(width).fill(0).concat(slopes);
  return {
    value: padded(term.value),
    errors: term.errors.map(padded),
    freedom: term.freedom,
    bias: padded(bias),
  };
}

/** A location's notes in each job, where that job met it. */
function notesByLocation(tallies: Tallies): Map<string, (LocationNotes | undefined)[]> {
  const byLocation = new Map<string, (LocationNotes | undefined)[]>();
  for (const [job, { notes }] of tallies.entries()) {
    for (const location of notes!.locations) {
      const key = keyOf(location);
      if (!byLocation.has(key))
        byLocation.set(key, new Array<LocationNotes | undefined>(tallies.length).fill(undefined));
      byLocation.get(key)![job] = location;
    }
  }
  return byLocation;
}

function termOfLocation(
  tallies: Tallies,
  jobs: readonly (LocationNotes | undefined)[],
  size: number,
): Pick<LocationAdaptation, "term" | "stderr"> {
  const none = new Array<number>(size).fill(0);
  const blocks = tallies.flatMap(({ blocks }, job) =>
    blocks.map(({ count }, block) => ({ count, sums: jobs[job]?.sums[block] ?? none })),
  );
  const joint = meanOfBlocks(mergeBlocks(blocks, partsOf(tallies)));
  return { term: joint.value, stderr: joint.value.map((_, index) => Math.sqrt(varianceOf(joint, index))) };
}

/** Adds what the jobs found at each location to what was known. */
export function learnLocations(
  earlier: Adaptation["locations"],
  tallies: Tallies,
  size: number,
  measured: boolean,
): Adaptation["locations"] {
  const locations = { ...earlier };
  for (const [key, jobs] of notesByLocation(tallies)) {
    const met = jobs.filter((notes) => notes !== undefined);
    const { kind, place, text } = met[0]!;
    const known = locations[key] ?? {
      kind,
      place,
      text,
      counts: noLocationCounts(),
      drifts: false,
      term: [],
      stderr: [],
    };
    const trend = met.reduce<Trend>((sum, notes) => addCounts(sum, notes.trend), noTrend());
    locations[key] = {
      ...known,
      ...(measured && termOfLocation(tallies, jobs, size)),
      counts: met.reduce((sum, { counts }) => addCounts(sum, counts), known.counts),
      drifts: drifts(trend) ?? known.drifts,
    };
  }
  return locations;
}
