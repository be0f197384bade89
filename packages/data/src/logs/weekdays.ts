import { SECONDS_PER_DAY } from "../cells/units.ts";
import { readCounts } from "../columns/counts.ts";
import { quote } from "../refusal.ts";
import { type Column, wordsOf } from "../table/column.ts";
import type { Table } from "../table/table.ts";

/** From Monday on, in English, German, French and Spanish. */
const WEEKDAYS = [
  /^(mo|mon|monday|montag|lun|lundi|lunes)$/,
  /^(tu|tues?|tuesday|di|dienstag|mardi|martes)$/,
  /^(we|weds?|wednesday|mi|mittwoch|mer|mercredi|miercoles)$/,
  /^(th|thu|thurs?|thursday|do|donnerstag|jeu|jeudi|jueves)$/,
  /^(fr|fri|friday|freitag|ven|vendredi|viernes)$/,
  /^(sa|sat|saturday|samstag|sam|samedi|sabado)$/,
  /^(su|sun|sunday|so|sonntag|dim|dimanche|domingo)$/,
];
const DAY_HEADER = /^(day|week ?day|day (no|nr|number|index|of (the )?(week|month|year))|dow|tag|jour|dia)$/;
/** Rows are taken to be in order of time if they step back to an earlier weekday less often than this. */
const RARE_STEPS_BACK = 0.05;

const weekdayOf = (cell: string): number => WEEKDAYS.findIndex((name) => name.test(wordsOf(cell)));

/** Whether a column says on which day a row falls, by the day's name or by a number. */
export function holdsDays({ kind, words, sample }: Column): boolean {
  if (kind === "number") return DAY_HEADER.test(words);
  const named = sample.filter((cell) => weekdayOf(cell) >= 0 && (cell.length > 2 || DAY_HEADER.test(words)));
  return kind === "text" && named.length > sample.length / 2;
}

/** Reads each row's day, in seconds from the start of the first. `weekday` is that of the first, where it is named. */
export function readDays(table: Table, column: Column): { seconds: Float64Array; weekday?: number } {
  const isNamed = column.kind === "text";
  const days = isNamed ? new Float64Array(table.rows) : readCounts(table, column, "days");
  const known = new Map<string, number>();
  if (isNamed) {
    column.scan((cell, row) => {
      days[row] = known.get(cell) ?? known.set(cell, weekdayOf(cell)).get(cell)!;
      if (days[row]! < 0) table.refuseCell(column, row, "it must name a day of the week");
    });
  }
  // In a log that is in order, a step back starts a new week. One that runs backwards has them all the time.
  const steps = days
    .subarray(1)
    .map((day, row) => day - days[row]!)
    .filter((step) => step !== 0);
  const stepsBack = steps.filter((step) => step < 0).length;
  const repeats = isNamed || /week|dow/.test(column.words);
  if (repeats && stepsBack > 0 && stepsBack <= steps.length / 2 && stepsBack < RARE_STEPS_BACK * table.rows) {
    for (let row = 1; row < table.rows; row++) days[row]! += 7 * Math.ceil((days[row - 1]! - days[row]!) / 7);
  } else if (repeats && new Set(days).size <= steps.length) {
    table.warn(
      "one-week-assumed",
      `The days in ${quote(column.name)} are in no order, so all rows were read as one week. If they span several, ` +
        "the load is overstated: give dates, or pick one week with --where.",
    );
  }
  const first = days.reduce((a, b) => Math.min(a, b));
  table.use("day", column, isNamed ? "days of the week" : "the number of the day");
  return { seconds: days.map((day) => (day - first) * SECONDS_PER_DAY), ...(isNamed && { weekday: first % 7 }) };
}
