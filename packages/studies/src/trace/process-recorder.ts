import { DeadlockWatcher, MonroError, type Part, showValue } from "@monro/simulation";
import type { GrowingSeries, SeriesBook } from "./series-book.ts";

type Clock = Part["scheduler"];

/** One number of a part, and what it was when last read. */
interface Gauge {
  readonly series: GrowingSeries;
  read(): number;
  value: number;
  since: number;
}

function readersOf(part: Part): [suffix: string, read: () => number][] {
  if (part.kind === "store") return [["", () => part.size]];
  if (part.kind === "level") return [["", () => part.amount]];
  return (["busy", "waiting", "capacity"] as const).map((field) => [`.${field}`, () => part[field]]);
}

/** Writes down each resource, store, level and recorded value. Of several changes at one instant it keeps the outcome. */
export class ProcessRecorder extends DeadlockWatcher {
  /** The latest time on any clock. */
  duration: number | null = null;
  readonly #book: SeriesBook;
  readonly #recorded: (name: string) => GrowingSeries;
  readonly #gauges = new Map<Clock, Gauge[]>();
  readonly #unnamed = { resource: 0, store: 0, level: 0 };

  constructor(book: SeriesBook) {
    super();
    this.#book = book;
    this.#recorded = book.byName("recorded");
  }

  override opened(part: Part): void {
    super.opened(part);
    const { scheduler, kind } = part;
    const name = part.name === "" ? `${kind} ${++this.#unnamed[kind]}` : part.name;
    if (!this.#gauges.has(scheduler)) this.#gauges.set(scheduler, []);
    for (const [suffix, read] of readersOf(part)) {
      const series = this.#book.open(name + suffix, "state");
      this.#gauges.get(scheduler)!.push({ series, read, value: read(), since: scheduler.now });
    }
  }

  moved(clock: Clock): void {
    const { now } = clock;
    this.duration = Math.max(this.duration ?? 0, now);
    for (const gauge of this.#gauges.get(clock) ?? []) {
      if (now > gauge.since && Number.isFinite(gauge.value))
        gauge.series.add(gauge.since, gauge.value, now - gauge.since);
      gauge.since = now;
      gauge.value = gauge.read();
    }
  }

  recorded(name: string, time: number, value: number): void {
    if (typeof name !== "string" || !Number.isFinite(value)) {
      const given = `${showValue(name)} and ${showValue(value)}`;
      throw new MonroError("run", `sim.record takes a name and a finite number, but was given ${given}.`);
    }
    this.#recorded(name).add(time, value);
  }

  /** Gives each series a last point at the end of the run. */
  finish(): void {
    for (const [clock, gauges] of this.#gauges) {
      this.moved(clock);
      for (const { series, value } of gauges) if (Number.isFinite(value)) series.add(clock.now, value, 0, true);
    }
  }
}
