import { boundsOf, isMissing, kindOfCells } from "../cells/kinds.ts";
import { convert, secondsIn, type TimeUnit, unitOfHeader, unitOfWord } from "../cells/units.ts";
import { checkNotNegative, readQuantities } from "../columns/quantities.ts";
import { type RowUnits, readRowUnits } from "../columns/row-units.ts";
import { Column } from "../table/column.ts";
import type { Table } from "../table/table.ts";
import { Outcome } from "./events.ts";
import type { LifetimeColumns } from "./lifetime-columns.ts";
import { type Lives, lifeForEachRow } from "./lives.ts";

const DIGITS = /^\d[\d.,]*$/;

/** The ages of a table, and the column to blame for a bad one. */
export interface Ages {
  readonly lives: Lives;
  readonly unit: string | undefined;
  readonly column: Column;
}

/** The unit in which a table's ages are wanted, and any column that gives each row's own. */
export interface AgeUnits {
  readonly unit: string | undefined;
  readonly rows?: RowUnits | undefined;
}

/** Reads a further column of ages, in the unit of the first. In an upper end, −1 is an open one. */
export function readAgesIn(table: Table, role: string, column: Column, units: AgeUnits, missing: number): Float64Array {
  const { values, unit: own, readAs } = readQuantities(table, column, missing);
  const isOpen = missing === Infinity && values.includes(-1);
  const ages = isOpen ? values.map((age) => (age === -1 ? Infinity : age)) : values;
  checkNotNegative(table, column, ages, "an age");
  const meaning = missing === 0 ? "0" : missing === Infinity ? "a unit that has not failed" : "no unit";
  table.use(role, column, `${readAs}${own ? `, in ${own}` : ""}; an empty cell${isOpen ? " or -1" : ""} is ${meaning}`);
  const [from, to] = [own ?? unitOfWord(units.rows?.unit ?? ""), unitOfWord(units.unit ?? "")];
  if (!own) units.rows?.apply(ages);
  return from && to ? convert(ages, from, to) : ages;
}

/** Reads the column that sets the unit of all ages. Durations such as 183:30:00 are given in the header's unit, or hours. */
export function readFirstAges(
  table: Table,
  role: string,
  column: Column,
  { units: unitColumn }: LifetimeColumns,
  statedUnit: TimeUnit | undefined,
  missing?: number,
): AgeUnits & { readonly ages: Float64Array } {
  const { values: ages, unit: inFile, usage, isSpelled, readAs } = readQuantities(table, column, missing);
  checkNotNegative(table, column, ages, "a lifetime");
  const rows = unitColumn && !inFile && !usage ? readRowUnits(table, unitColumn) : undefined;
  rows?.apply(ages);
  const own = inFile ?? unitOfWord(rows?.unit ?? "");
  const isLong = ages.some((age) => age >= secondsIn("d"));
  const shown = isSpelled ? (unitOfHeader(column.words) ?? (isLong ? "h" : "s")) : own;
  const timeUnit = statedUnit ?? shown;
  if (own && timeUnit) convert(ages, own, timeUnit);
  const written = shown ?? usage ?? rows?.unit;
  table.use(role, column, written ? `${readAs}, in ${written}` : readAs);
  return { ages, unit: timeUnit ?? written, rows };
}

/** Splits a column in which some ages are bounds or bands into its lower and upper ends, where there are such. */
function splitBounds(table: Table, column: Column): [lower: Column, upper: Column] | undefined {
  // An empty age is often a unit that still runs. Deleting such rows would shorten the lifetimes.
  const needs = "A unit that has not failed needs its age so far here, and an event column that says so";
  let hasBounds = false;
  column.scan((cell, row) => {
    if (DIGITS.test(cell)) return;
    if (isMissing(cell)) table.refuseCell(column, row, `it must be a number. ${needs}`);
    hasBounds ||= boundsOf(cell) !== undefined;
  });
  if (!hasBounds) return undefined;
  return [0, 1].map((side) => {
    const endOf = (cell: string): string => boundsOf(cell)?.[side] ?? cell;
    const sample = column.sample.map(endOf);
    const end = new Column(column.index, column.name, sample, kindOfCells(sample));
    column.scan((cell) => end.push(endOf(cell)));
    return end;
  }) as [Column, Column];
}

/** Makes the two ends of each row say what its label says. They are equal where the table gives one age. */
function applyOutcomes(
  table: Table,
  event: Column,
  outcomes: Uint8Array,
  time: Float64Array,
  upper: Float64Array,
): void {
  outcomes.forEach((outcome, row) => {
    const isOpen = upper[row] === Infinity;
    const last = isOpen ? time[row]! : upper[row]!;
    if (outcome === Outcome.failed) upper[row] = last;
    else if (outcome !== Outcome.interval) {
      time[row] = outcome === Outcome.left ? 0 : last;
      upper[row] = outcome === Outcome.left ? last : Infinity;
    } else if (last === time[row])
      table.refuseCell(event, row, "the row has one age, and an interval needs two. Name its end with --upper-column");
  });
}

/** Reads lifetimes that are given as ages. Without `outcomes`, an upper end or bounds, every row is a failure. */
export function readAges(
  table: Table,
  columns: LifetimeColumns,
  outcomes: Uint8Array | undefined,
  statedUnit?: TimeUnit,
): Ages & { readonly hasBounds: boolean } {
  const column = columns.time!;
  if (column.kind === "date")
    table.refuseCell(column, 0, "an age is a number. Name dates with --install-column and --removal-column");
  const bounds = columns.upper ? undefined : splitBounds(table, column);
  const [lowerEnds, upperEnds] = bounds ?? [column, columns.upper];
  const { ages: time, ...units } = readFirstAges(table, "time", lowerEnds, columns, statedUnit, upperEnds && 0);
  const upper = upperEnds ? readAgesIn(table, "upper", upperEnds, units, Infinity) : time.slice();
  if (bounds) table.reword(column, "2071+ or >2071 has not failed; <500 or 10-20 failed within those ages");
  upper.forEach((end, row) => {
    // Some tables write 0 for the upper end of a unit that is labelled as running.
    if (end === 0 && time[row]! > 0 && outcomes?.[row] === Outcome.running) upper[row] = Infinity;
    else if (end < time[row]! && outcomes?.[row] !== Outcome.left)
      table.refuseCell(columns.upper ?? column, row, `the unit was still working at ${time[row]}`);
    if (bounds && end === Infinity && outcomes?.[row] === Outcome.failed)
      table.refuseCell(column, row, "that marks a unit that has not failed, and the row says that it has");
  });
  if (outcomes) applyOutcomes(table, (columns.event ?? columns.mode)!, outcomes, time, upper);
  const entry = columns.entry ? readAgesIn(table, "entry", columns.entry, units, 0) : new Float64Array(table.rows);
  const running = new Uint8Array(table.rows).map((_, row) =>
    Number(upper[row] === Infinity && outcomes?.[row] !== Outcome.removed),
  );
  return { lives: lifeForEachRow({ time, upper, entry, running }), unit: units.unit, column, hasBounds: !!bounds };
}
