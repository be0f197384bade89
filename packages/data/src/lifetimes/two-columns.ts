import type { TimeUnit } from "../cells/units.ts";
import { quote } from "../refusal.ts";
import type { Table } from "../table/table.ts";
import { type Ages, readAgesIn, readFirstAges } from "./ages.ts";
import type { LifetimeColumns } from "./lifetime-columns.ts";
import { type Life, livesOf } from "./lives.ts";

/** Reads the ages of failures from one column, and those of suspensions from another. */
export function readTwoColumns(table: Table, columns: LifetimeColumns, statedUnit?: TimeUnit): Ages {
  const [column, others] = [columns.failures!, columns.suspensions!];
  const { ages: failed, ...units } = readFirstAges(table, "failures", column, columns, statedUnit, Number.NaN);
  const suspended = readAgesIn(table, "suspensions", others, units, Number.NaN);
  const entries = columns.entry && readAgesIn(table, "entry", columns.entry, units, 0);
  const lives: Life[] = [];
  failed.forEach((age, row) => {
    const other = suspended[row]!;
    // A column that describes the rows makes each row one unit, which cannot end twice.
    const describing = columns.name ?? columns.count ?? columns.entry;
    if (describing && age >= 0 && other >= 0) {
      const unit = `${quote(describing.name)} makes each row one unit, and ${quote(column.name)} gives its age too`;
      table.refuseCell(others, row, `${unit}. Fill in only one, or give --time-column and --event-column`);
    }
    const shared = { row, entry: entries?.[row] ?? 0, count: 1 };
    if (age >= 0) lives.push({ ...shared, time: age, upper: age, running: 0 });
    if (other >= 0) lives.push({ ...shared, time: other, upper: Infinity, running: 1 });
  });
  // Two lists run down without a gap, so one within a list is likely an age that was lost.
  const areLists = failed.some((age, row) => age >= 0 && suspended[row]! >= 0);
  for (const [ages, { name }] of areLists
    ? ([
        [failed, column],
        [suspended, others],
      ] as const)
    : []) {
    const gap = ages.findIndex((age, row) => Number.isNaN(age) && ages[row + 1]! >= 0);
    if (gap >= 0)
      table.warn(
        "rows-skipped",
        `The list in ${quote(name)} has no age at ${table.placeOf(gap)}, so no unit was counted there.`,
      );
  }
  return { lives: livesOf(lives), unit: units.unit, column };
}
