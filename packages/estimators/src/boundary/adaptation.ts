import type { ForkKind } from "@monro/engines";
import type { Memory } from "../method.ts";
import { addCounts, type Counts, noCounts } from "./counts.ts";
import { type Horizon, horizonOf, isAmple, longestOf } from "./horizon.ts";
import type { ObjectiveWeights } from "./objective-weights.ts";
import { addLulls, type Lulls, noLulls } from "./roulette.ts";

const LOCATION_COUNTS = [
  // Forks that moved with theta, by outcome; for a rounding, by the parity of the cell.
  "above",
  "below",
  // Those that were examined, and what they turned out to be.
  "examined",
  "rooted",
  "crowded",
  "endless",
  "steps",
  "drawlessAbove",
  "drawlessBelow",
  "splits",
  // The splits that were replayed, those whose outputs jumped, and the squares of the jumps as the objective sees them.
  "sampled",
  "jumped",
  "jumpSquares",
  // The replays of a replication that made new draws.
  "redrawn",
] as const;

const PAIR_COUNTS = [
  "pairs",
  "steps",
  // Those whose uniforms were matched step by step, and the squares of the jumps with and without that.
  "alignedPairs",
  "alignedSteps",
  "alignedSquares",
  "queuedSquares",
  // The lengths of the lulls that ended, and their squares. Unmatched uniforms would end lulls that tell of nothing.
  "alignedLulls",
  "alignedLullSquares",
  // The pairs whose states became equal, the steps that this took, and their squares.
  "met",
  "metSteps",
  "metSquares",
  // The traced steps, the effective number of their splits, and what finding those cost, in replayed calls.
  "pooledSteps",
  "pooledSplits",
  "searchWork",
  // The later replays of a split: the products of their jumps with its first, and the means of the two squares.
  "repeats",
  "repeatProducts",
  "repeatSquares",
] as const;

export type LocationCounts = Counts<(typeof LOCATION_COUNTS)[number]>;
export type PairCounts = Counts<(typeof PAIR_COUNTS)[number]>;

export const noLocationCounts = (): LocationCounts => noCounts(LOCATION_COUNTS);
export const noPairCounts = (): PairCounts => noCounts(PAIR_COUNTS);

export type LocationName = { readonly kind: ForkKind; readonly place: string; readonly text: string };

/** The same on every thread. */
export function keyOf({ kind, place, text }: LocationName): string {
  return `${place} ${kind} ${text}`;
}

export type LocationAdaptation = LocationName & {
  readonly counts: LocationCounts;
  /** Whether, when it was last measured, its roots moved ever faster along the chain. */
  readonly drifts: boolean;
  /** Its term in the latest measurement that was not rough, `[output * dimension + coordinate]`, and the errors. */
  readonly term: readonly number[];
  readonly stderr: readonly number[];
};

/** What has been learned from following the two copies of a split chain. */
export type PairAdaptation = { readonly counts: PairCounts; readonly lulls: Lulls; readonly horizon: Horizon };

/** The adaptation state: what earlier batches have shown of a model's forks. It steers the effort, and leaves the mean alone. */
export type Adaptation = {
  readonly locations: Readonly<Record<string, LocationAdaptation>>;
  readonly pairs: PairAdaptation;
  /** The share of its usual length by which theta is jittered. */
  readonly restraint: number;
  readonly objectiveWeights: ObjectiveWeights | undefined;
  /** The variance × work of the pathwise and boundary terms, for each number of the objective and constraints. */
  readonly variances: {
    readonly pathwise: readonly number[];
    readonly boundary: readonly number[];
    readonly work: number;
    /** The operations of a call for the boundary term, over those of one for the pathwise term. */
    readonly dearness?: number;
  };
};

const NOTHING_YET: Adaptation = {
  locations: {},
  pairs: { counts: noPairCounts(), lulls: noLulls(), horizon: horizonOf(0) },
  restraint: 1,
  objectiveWeights: undefined,
  variances: { pathwise: [], boundary: [], work: 0 },
};

/** The same state as a checkpoint of format 1 has it: under other keys, and with fewer counts. */
type FirstFormat = Omit<Adaptation, "locations" | "objectiveWeights"> & {
  readonly sites: Adaptation["locations"];
  readonly lenses: Adaptation["objectiveWeights"];
};

export function adaptationOf(memory: Memory): Adaptation {
  const stored = (memory.boundary as Adaptation | FirstFormat | undefined) ?? NOTHING_YET;
  if (!("sites" in stored)) return stored;
  const { sites, lenses, ...kept } = stored;
  const { counts, lulls, horizon } = kept.pairs;
  const pairs = { counts: { ...noPairCounts(), ...counts }, lulls, horizon: horizonOf(horizon.steps) };
  const locations = Object.fromEntries(
    Object.entries(sites).map(([key, own]) => [key, { ...own, counts: { ...noLocationCounts(), ...own.counts } }]),
  );
  return { ...kept, pairs, locations, objectiveWeights: lenses };
}

/** Adds what some jobs saw of their pairs to what they were told. */
export function learnPairs(earlier: PairAdaptation, jobs: readonly PairAdaptation[]): PairAdaptation {
  const horizon = longestOf([earlier.horizon, ...jobs.map(({ horizon }) => horizon)]);
  return {
    counts: jobs.reduce((sum, { counts }) => addCounts(sum, counts), earlier.counts),
    lulls: jobs.reduce((sum, { lulls }) => addLulls(sum, lulls), earlier.lulls),
    horizon: isAmple(horizon) ? horizonOf(horizon.steps / 2) : horizon,
  };
}
