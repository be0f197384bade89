import type { Fork, SobolPoints, SourceLocation } from "@monro/engines";
import { keyOf, type LocationCounts, type LocationName, noLocationCounts } from "./adaptation.ts";
import { addCounts } from "./counts.ts";
import { noTrend, type Trend } from "./drift.ts";

/** What one job found at one location. */
export interface LocationNotes extends LocationName {
  readonly counts: LocationCounts;
  readonly trend: Trend;
  /** For each block, the sums of the location's term; `null` where it had none. */
  readonly sums: (number[] | null)[];
}

export interface LocationEntry {
  /** Its place among the entries. */
  readonly index: number;
  readonly notes: LocationNotes;
  readonly earlier: LocationCounts;
  /** The likely size of its jumps, beside those of the other locations. */
  jump: number;
  /** How much its forks are worth examining. */
  priority: number;
  /** Whether its replays have mostly made new draws after the fork, so that a second one would tell more. */
  hasFuture: boolean;
  /** For the replays of its splits in the present block. */
  points: SobolPoints[];
  /** Its terms in the present pool, laid out like a block. */
  unbooked: Float64Array | undefined;
}

/** No location's jumps are taken to be less than this share of the largest, as a jump may be rare. More wastes replays. */
const LEAST_JUMP = 0.02;
/** `max` and `min` hide a jump only where a later comparison looks at which side won, so they start with less attention. */
const KINK_DOUBT = 0.25;

/** The locations that a job has met, with how much each is worth in the light of all that has been seen of it. */
export class LocationBook {
  readonly entries: LocationEntry[] = [];
  private readonly byLocation = new Map<SourceLocation, LocationEntry>();
  private readonly byKey = new Map<string, LocationEntry>();
  private readonly earlier: Readonly<Record<string, LocationCounts>>;
  private readonly blocks: number;

  constructor(earlier: Readonly<Record<string, LocationCounts>>, blocks: number) {
    this.earlier = earlier;
    this.blocks = blocks;
  }

  entryOf(fork: Fork): LocationEntry {
    return this.byLocation.get(fork.location) ?? this.open(fork);
  }

  /** Brings `jump` and `priority` up to date. */
  review(): void {
    const totals = this.entries.map(({ notes, earlier }) => addCounts(earlier, notes.counts));
    const largest = Math.max(...totals.map(({ jumpSquares, sampled }) => jumpSquares / sampled || 0));
    for (const [index, entry] of this.entries.entries()) {
      const { jumpSquares, sampled, splits, rooted, redrawn } = totals[index]!;
      entry.hasFuture = 2 * redrawn > sampled;
      const doubt = entry.notes.kind === "kink" ? KINK_DOUBT : 1;
      const seen = largest > 0 ? jumpSquares / largest : 0;
      entry.jump = Math.max(doubt * LEAST_JUMP, Math.sqrt((seen + doubt * doubt) / (sampled + 1)));
      // A root that belongs to an earlier fork gives no split. A root that is only rare has all the more weight.
      entry.priority = entry.jump * Math.max(0.05, Math.sqrt((splits + 1) / (rooted + 1)));
    }
  }

  private open({ location, kind }: Fork): LocationEntry {
    const name = { kind, place: location.place(), text: location.text };
    const key = keyOf(name);
    let entry = this.byKey.get(key);
    if (!entry) {
      const sums = new Array<number[] | null>(this.blocks).fill(null);
      const notes = { ...name, counts: noLocationCounts(), trend: noTrend(), sums };
      entry = {
        index: this.entries.length,
        notes,
        earlier: this.earlier[key] ?? noLocationCounts(),
        jump: 1,
        priority: 1,
        hasFuture: false,
        points: [],
        unbooked: undefined,
      };
      this.byKey.set(key, entry);
      this.entries.push(entry);
    }
    this.byLocation.set(location, entry);
    return entry;
  }
}
