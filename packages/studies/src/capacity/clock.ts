import { type Log, secondsIn, unitOfWord } from "@monro/data";

/** Time cut into equal slots, which come round again as the periods of a cycle. */
export interface Grid {
  readonly length: number;
  /** How far into the cycle the log's time 0 lies. */
  readonly offset: number;
}

/** A time on the hour must fall in the hour that it begins, although a change of unit has rounded it. */
const ROUNDING = 1e-9;

/** A slot is one occurrence of a period. They are counted from the one in which the cycle begins. */
export function slotAt({ length, offset }: Grid, time: number): number {
  return Math.floor((time + offset) / length + ROUNDING);
}

export function startOfSlot({ length, offset }: Grid, slot: number): number {
  return (slot - ROUNDING) * length - offset;
}

/** Adds `rate` × the time that each slot shares with the stretch from `from` to `to`, to the entry for that slot. */
export function spread(sums: Float64Array, grid: Grid, from: number, to: number, rate: number): void {
  for (let slot = slotAt(grid, from), at = from; at < to; slot++) {
    const next = Math.min(to, startOfSlot(grid, slot + 1));
    sums[slot % sums.length]! += rate * (next - at);
    at = next;
  }
}

/** How much of the time from the first arrival to the last falls in each of a cycle's `periods`. */
export function coverageOf(grid: Grid, periods: number, span: number): Float64Array {
  const covered = new Float64Array(periods);
  spread(covered, grid, 0, span, 1);
  return covered;
}

/** The hours of a log's week, from the midnight that begins Monday, if its unit is known. */
export function clockOf({ unit, origin }: Omit<Log, "gaps">): Grid | undefined {
  const timeUnit = unitOfWord(unit ?? "");
  if (!timeUnit) return undefined;
  const [size, day, week] = [secondsIn(timeUnit), secondsIn("d"), secondsIn("wk")];
  // 1 January 1970 was a Thursday.
  const weekday = origin.kind === "date" ? 3 : (origin.weekday ?? 0);
  const seconds = origin.value * (origin.kind === "number" ? size : 1) + weekday * day;
  return { length: 3600 / size, offset: (((seconds % week) + week) % week) / size };
}
