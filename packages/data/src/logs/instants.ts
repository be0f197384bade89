import type { DateOrder } from "../cells/dates.ts";
import { SECONDS_PER_DAY, secondsIn, type TimeUnit } from "../cells/units.ts";
import { epochOf, strayAmongEpochs } from "../columns/epochs.ts";
import { holdsMoments, readMoments } from "../columns/moments.ts";
import { checkNotNegative, readQuantities } from "../columns/quantities.ts";
import { quote, refuse } from "../refusal.ts";
import type { Column } from "../table/column.ts";
import type { Table } from "../table/table.ts";
import { GAPS, holdsHours } from "./log-columns.ts";

/** Enough jobs to show bursts, and few enough to sort at no cost. */
const JOBS_COMPARED = 5000;
/** So many different numbers all end in 00 to 59 by chance once in 27,000 times: 0.6 to this power. */
const FEWEST_CLOCK_TIMES = 20;

/** A column of a log's points in time, as numbers on some clock. */
export interface Instants {
  readonly values: Float64Array;
  /** The unit of `values`, where it is known. */
  readonly unit: TimeUnit | undefined;
  readonly kind: "date" | "time-of-day" | "number";
  /** For dates, the seconds since 1970 at which `values` is 0. */
  readonly zero: number;
  /** Whether the cells are plain numbers, whose unit a column of durations might share. */
  readonly isNumeric: boolean;
  readonly isUtc?: boolean;
  readonly readAs: string;
}

/** Refuses times of day that run in order up to midnight and then start again, since sorting would mix the days. */
export function checkOneDay(table: Table, column: Column, seconds: Float64Array): void {
  const falls = seconds.reduce((count, value, row) => count + Number(value < seconds[row - 1]!), 0);
  const row = seconds.findIndex((value, at) => value < seconds[at - 1]! - SECONDS_PER_DAY / 2);
  if (row > 0 && falls < seconds.length / 4) {
    table.refuseCell(column, row, "the row before is much later, so the log seems to pass midnight. Add the dates");
  }
  const [least, most] = [Math.min, Math.max].map((pick) => seconds.reduce((a, b) => pick(a, b)));
  const restart = seconds.findIndex((value, at) => value < seconds[at - 1]! - (most! - least!) / 2);
  if (restart > 0 && falls <= seconds.length / 12) {
    table.warn(
      "days-overlaid",
      `The times in ${quote(column.name)} start again at ${table.placeOf(restart)}, but all were read as one day. If ` +
        "they are of several, the load is overstated: add a column of dates or weekdays.",
    );
  }
}

/**
 * Warns of times that were written as each job ended. Bursts of arrivals then show in the times less the durations,
 * and not in the times themselves or the times plus the durations. Crowded pairs are counted to tell.
 */
export function checkNotEnds(
  table: Table,
  column: Column,
  times: Float64Array,
  durations: Float64Array,
  toClock: number,
): void {
  const [less, plain, plus] = [-1, 0, 1].map((sign) =>
    times
      .slice(0, JOBS_COMPARED)
      .map((time, job) => time + sign * durations[job]! * toClock)
      .sort(),
  ) as [Float64Array, Float64Array, Float64Array];
  const gapsOf = (sorted: Float64Array): Float64Array => sorted.subarray(1).map((time, job) => time - sorted[job]!);
  const close = gapsOf(plus).sort()[plus.length >> 2]!;
  const crowded = (sorted: Float64Array): number => gapsOf(sorted).filter((gap) => gap <= close).length;
  const [found, usual] = [crowded(less), Math.max(crowded(plain), crowded(plus))];
  if (found - usual <= 4 * Math.sqrt(found + usual)) return;
  table.warn(
    "arrivals-like-ends",
    `The times in ${quote(column.name)} were read as arrivals, but the jobs come in sharper bursts if they are ends. ` +
      `Many servers write a row when a job ends; if this one did, give --end-column ${quote(column.name)}.`,
  );
}

/** Warns of plain arrivals that are in no order and crowd near 0, as the times between arrivals do. */
export function checkNotGaps(table: Table, column: Column, values: Float64Array): void {
  let [falls, sum, most] = [0, 0, 0];
  values.forEach((value, row) => {
    falls += Number(value < values[row - 1]!);
    sum += value;
    most = Math.max(most, value);
  });
  if (falls < Math.max(4, values.length / 4) || sum / values.length > most / 3) return;
  table.warn(
    "arrivals-like-gaps",
    `The numbers in ${quote(column.name)} were read as arrival times, but they are in no order and most are small. ` +
      'If each is the time since the arrival before, head the column "interarrival".',
  );
}

/** Warns of plain arrivals that could all be times of day without their colon, such as 0815 or 8.15. */
export function checkNotClock(table: Table, { name, sample }: Column): void {
  const cells = [...new Set(sample)];
  const isClock = cells.every((cell) => /^([01]?\d|2[0-3])\.?[0-5]\d$/.test(cell));
  // Round numbers end in 00 or 50 on any clock.
  if (cells.length < FEWEST_CLOCK_TIMES || !isClock || cells.every((cell) => /[05]0$/.test(cell))) return;
  table.warn(
    "arrivals-like-clock",
    `The arrivals in ${quote(name)} were read as plain numbers, but none ends in 60 to 99. If they are times of day, ` +
      "write them with a colon, as in 08:15.",
  );
}

function readNumeric(table: Table, column: Column, statedUnit: TimeUnit | undefined): Instants {
  const { values, unit: headerUnit, readAs } = readQuantities(table, column);
  const unit = statedUnit ?? headerUnit;
  const plain = { values, unit, kind: "number", zero: 0, isNumeric: true, readAs } as const;
  // Under "delta" or "interval", numbers that only ever rise are counted from the start.
  const onlyRises =
    values.length >= 10 && values[0]! < values.at(-1)! && !values.some((value, row) => value < values[row - 1]!);
  if (GAPS.test(column.words) && !(onlyRises && /\b(delta|interval)\b/.test(column.words))) {
    checkNotNegative(table, column, values, "a time between arrivals");
    for (let row = 1; row < values.length; row++) values[row]! += values[row - 1]!;
    return { ...plain, readAs: `${readAs}, each the time since the arrival before` };
  }
  const epoch = epochOf(values);
  const stray = epoch ? -1 : strayAmongEpochs(values);
  if (stray >= 0)
    table.refuseCell(column, stray, "the other rows hold times since 1970 of another size. Write all in one unit");
  if (!epoch || (unit && secondsIn(unit) !== secondsIn(epoch.unit))) return plain;
  if (epoch.unit === "d" && !unit) {
    // Day numbers are small enough to be seconds too, but then they would not all lie within a few years' days.
    if (values.some((value) => value < 36_000 || value > 55_000)) return plain;
    refuse(
      `In ${quote(table.name)}, the numbers in column ${quote(column.name)}, such as ${quote(column.at(0))}, may be a ` +
        "spreadsheet's day numbers. Give --arrival-unit d if they are, or else their unit, such as --arrival-unit s.",
    );
  }
  return { ...plain, unit: epoch.unit, kind: "date", zero: epoch.zero, isUtc: epoch.zero === 0, readAs: epoch.words };
}

/** Reads dates, times of day, epoch times or plain numbers. */
export function readInstants(table: Table, column: Column, order: DateOrder, statedUnit?: TimeUnit): Instants {
  if (holdsHours(column) && !statedUnit) {
    const hours = readQuantities(table, column).values;
    const values = hours.map((hour) => hour * secondsIn("h"));
    if (hours.every((hour) => hour <= 24))
      return { values, unit: "s", kind: "time-of-day", zero: 0, isNumeric: false, readAs: "hours of the day" };
  }
  if (!holdsMoments(column)) return readNumeric(table, column, statedUnit);
  const { seconds, kind, readAs } = readMoments(table, column, order);

  return {
    values: seconds,
    unit: "s",
    kind: kind === "time-of-day" ? kind : "date",
    zero: 0,
    isNumeric: false,
    isUtc: kind === "zoned",
    readAs,
  };
}
