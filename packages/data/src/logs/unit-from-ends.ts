import { type DateOrder, parseMoment } from "../cells/dates.ts";
import { parseNumber } from "../cells/numbers.ts";
import { secondsIn, type TimeUnit } from "../cells/units.ts";
import type { Column } from "../table/column.ts";
import type { LogColumns } from "./log-columns.ts";

const CANDIDATES: readonly TimeUnit[] = ["us", "ms", "s", "min", "h"];
/** Allows for rounded times. Two units differ by a factor of seven at least. */
const TOLERANCE = 0.1;

/** The unit in which the first durations agree with the log's own start and end times, if it has them. */
export function unitFromEnds(
  { arrival, start, end }: LogColumns,
  duration: Column,
  order: DateOrder,
): TimeUnit | undefined {
  if (!end) return undefined;
  const secondsAt = (column: Column, row: number): number =>
    parseMoment(column.sample[row]!, order)?.seconds ?? Number.NaN;
  const ratios = duration.sample.map(
    (cell, row) => (secondsAt(end, row) - secondsAt(start ?? arrival, row)) / parseNumber(cell, "."),
  );
  return CANDIDATES.find(
    (unit) => ratios.filter((ratio) => Math.abs(ratio / secondsIn(unit) - 1) < TOLERANCE).length > ratios.length / 2,
  );
}
