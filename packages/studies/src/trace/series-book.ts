import type { Warning } from "@monro/simulation";
import type { Series, SeriesSummary } from "./trace-contract.ts";

/** As JSON, so many points take about 100 MB. */
const MOST_POINTS = 2e6;
/** More series than this are no longer something to look at. */
const MOST_SERIES = 500;

/** A series as it is written. Its summary covers the whole run, even where its points do not. */
export class GrowingSeries implements Series {
  readonly time: number[] = [];
  readonly value: number[] = [];
  readonly #kind: SeriesSummary["kind"];
  readonly #hasRoom: () => boolean;
  #points = 0;
  #total = 0;
  #weight = 0;
  #min = Infinity;
  #max = -Infinity;
  #last = 0;

  constructor(kind: SeriesSummary["kind"], hasRoom: () => boolean) {
    this.#kind = kind;
    this.#hasRoom = hasRoom;
  }

  get isEmpty(): boolean {
    return this.#points === 0;
  }

  /** The value counts for `weight` in the mean. A state gets a point only where it changes, unless it `ends` there. */
  add(time: number, value: number, weight = 1, ends = false): void {
    this.#total += value * weight;
    this.#weight += weight;
    if (this.#kind === "state" && !this.isEmpty && value === this.#last && !ends) return;
    this.#points++;
    this.#min = Math.min(this.#min, value);
    this.#max = Math.max(this.#max, value);
    this.#last = value;
    if (!this.#hasRoom()) return;
    this.time.push(time);
    this.value.push(value);
  }

  summary(): SeriesSummary {
    const mean = this.#weight > 0 ? this.#total / this.#weight : this.#last;
    return { kind: this.#kind, points: this.#points, mean, min: this.#min, max: this.#max, last: this.#last };
  }
}

/** The series of one trace, each under a name of its own. */
export class SeriesBook {
  readonly #byName = new Map<string, GrowingSeries>();
  #points = 0;
  #unkept = 0;

  /** A new series. A name that is taken gets a number. */
  open(name: string, kind: SeriesSummary["kind"]): GrowingSeries {
    if (this.#byName.size === MOST_SERIES) {
      this.#unkept++;
      return new GrowingSeries(kind, () => false);
    }
    let unique = name;
    for (let copy = 2; this.#byName.has(unique); copy++) unique = `${name} (${copy})`;
    const series = new GrowingSeries(kind, () => ++this.#points <= MOST_POINTS);
    this.#byName.set(unique, series);
    return series;
  }

  /** Gives the series of each name, and opens it at its first use. */
  byName(kind: SeriesSummary["kind"]): (name: string) => GrowingSeries {
    const opened = new Map<string, GrowingSeries>();
    return (name) => opened.get(name) ?? opened.set(name, this.open(name, kind)).get(name)!;
  }

  close(): { series: Record<string, Series>; summary: Record<string, SeriesSummary>; warnings: Warning[] } {
    const written = [...this.#byName].filter(([, series]) => !series.isEmpty);
    const losses = [
      this.#points > MOST_POINTS &&
        `The series stop after their first ${MOST_POINTS} points, though the summary covers the whole run. Trace a shorter one.`,
      this.#unkept > 0 && `Only the first ${MOST_SERIES} series are kept, and ${this.#unkept} more are left out.`,
    ];
    return {
      series: Object.fromEntries(written.map(([name, { time, value }]) => [name, { time, value }])),
      summary: Object.fromEntries(written.map(([name, series]) => [name, series.summary()])),
      warnings: losses.filter((loss) => loss !== false).map((message) => ({ code: "truncated", message })),
    };
  }
}
