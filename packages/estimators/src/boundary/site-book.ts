import type { Fork, Site, SobolPoints } from "@monro/engines";
import { addCounts } from "./counts.ts";
import { noTrend, type Trend } from "./drift.ts";
import { keyOf, noSiteCounts, type SiteCounts, type SiteName } from "./lessons.ts";

/** What one job found at one site. */
export interface SiteNotes extends SiteName {
  readonly counts: SiteCounts;
  readonly trend: Trend;
  /** For each block, the sums of the site's term; `null` where it had none. */
  readonly sums: (number[] | null)[];
}

export interface SiteEntry {
  readonly notes: SiteNotes;
  readonly earlier: SiteCounts;
  /** The likely size of its jumps, beside those of the other sites. */
  jump: number;
  /** How much its forks are worth examining. */
  priority: number;
  /** For the replays of its splits in the present block. */
  points: SobolPoints | undefined;
  /** Its terms in the present pool, laid out like a block. */
  unbooked: Float64Array | undefined;
}

/** No site's jumps are taken to be less than this share of the largest, as a jump may be rare. */
const LEAST_JUMP = 0.02;
/** `max` and `min` hide a jump only where a later comparison looks at which side won. */
const KINK_DOUBT = 0.25;

/** The sites that a job has met, with how much each is worth in the light of all that has been seen of it. */
export class SiteBook {
  readonly entries: SiteEntry[] = [];
  private readonly bySite = new Map<Site, SiteEntry>();
  private readonly byKey = new Map<string, SiteEntry>();
  private readonly earlier: Readonly<Record<string, SiteCounts>>;
  private readonly blocks: number;

  constructor(earlier: Readonly<Record<string, SiteCounts>>, blocks: number) {
    this.earlier = earlier;
    this.blocks = blocks;
  }

  entryOf(fork: Fork): SiteEntry {
    return this.bySite.get(fork.site) ?? this.open(fork);
  }

  /** Brings `jump` and `priority` up to date. */
  review(): void {
    const totals = this.entries.map(({ notes, earlier }) => addCounts(earlier, notes.counts));
    const largest = Math.max(...totals.map(({ jumpSquares, sampled }) => jumpSquares / sampled || 0));
    for (const [index, entry] of this.entries.entries()) {
      const { jumpSquares, sampled, splits, rooted } = totals[index]!;
      const doubt = entry.notes.kind === "kink" ? KINK_DOUBT : 1;
      const seen = largest > 0 ? jumpSquares / largest : 0;
      entry.jump = Math.max(doubt * LEAST_JUMP, Math.sqrt((seen + doubt * doubt) / (sampled + 1)));
      // A root that belongs to an earlier fork gives no split. A root that is only rare has all the more weight.
      entry.priority = entry.jump * Math.max(0.05, Math.sqrt((splits + 1) / (rooted + 1)));
    }
  }

  private open({ site, kind }: Fork): SiteEntry {
    const name = { kind, place: site.place(), text: site.text };
    const key = keyOf(name);
    let entry = this.byKey.get(key);
    if (!entry) {
      const sums = new Array<number[] | null>(this.blocks).fill(null);
      const notes = { ...name, counts: noSiteCounts(), trend: noTrend(), sums };
      entry = {
        notes,
        earlier: this.earlier[key] ?? noSiteCounts(),
        jump: 1,
        priority: 1,
        points: undefined,
        unbooked: undefined,
      };
      this.byKey.set(key, entry);
      this.entries.push(entry);
    }
    this.bySite.set(site, entry);
    return entry;
  }
}
