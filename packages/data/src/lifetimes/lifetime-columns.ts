import { isMissing } from "../cells/kinds.ts";
import type { LifetimeOptions } from "../contract.ts";
import { quote, refuse } from "../refusal.ts";
import type { Column } from "../table/column.ts";
import { ColumnPicker, isIdentifier } from "../table/column-picker.ts";
import type { Table } from "../table/table.ts";
import { codeOf, type EventWord, eventWordOf } from "./event-words.ts";
import { LIFETIME_ROLES as ROLES } from "./lifetime-roles.ts";

/** The columns of a table of lifetimes. There is a `time` or an `install`. */
export interface LifetimeColumns {
  time?: Column;
  upper?: Column;
  install?: Column;
  removal?: Column;
  event?: Column;
  entry?: Column;
  count?: Column;
  by?: Column;
}

/** Whether most of a column's first cells are event words of these kinds. */
function speaks({ sample }: Column, kinds: readonly EventWord[]): boolean {
  const codes = sample.filter((cell) => !isMissing(cell)).map(codeOf);
  const distinct = [...new Set(codes)];
  return codes.filter((code) => kinds.includes(eventWordOf(code, distinct)!)).length > codes.length * 0.8;
}

const isBinary = (column: Column): boolean => speaks(column, ["yes", "no"]);

function findInterval(picker: ColumnPicker, found: LifetimeColumns): void {
  const lower = picker.candidates(ROLES.lower);
  const upper = picker.candidates(ROLES.upper);
  if (!found.time && lower.length > 0 && (found.upper || upper.length > 0))
    found.time = picker.find(ROLES.lower, lower);
  else if (!found.time && upper.length > 0)
    found.time = picker.find(
      ROLES.time,
      picker.candidates(ROLES.time).filter((column) => !upper.includes(column)),
    );
  if (found.time) found.upper ??= picker.find(ROLES.upper);
}

/** The ages "start" and "stop" of survival analysis, where observation begins at the first. */
function findStartAndStop(picker: ColumnPicker, found: LifetimeColumns): void {
  const [start, stop] = [/^t?start$/, /^t?stop$/].map((name) =>
    picker.free.find(({ words, kind }) => kind === "number" && name.test(words)),
  );
  if (found.time || found.entry || !start || !stop) return;
  found.entry = picker.find(ROLES.entry, [start]);
  found.time = picker.find(ROLES.time, [stop]);
}

function findDates(picker: ColumnPicker, found: LifetimeColumns, hasAsOf: boolean): void {
  const installs = picker.candidates(ROLES.install);
  const hasAges = picker.candidates(ROLES.time).some(({ sample }) => !sample.some(isMissing));
  if (!found.install && !found.removal && hasAges && !hasAsOf) return;
  const dated = installs.filter(({ kind }) => kind === "date");
  const plain = installs.filter(({ words }) => ROLES.install.names[0].test(words) || hasAsOf);
  found.install ??= picker.find(ROLES.install, dated.length > 0 ? dated : plain);
  if (!found.install) {
    if (found.removal || (!hasAges && picker.free.some(({ kind }) => kind === "date")))
      picker.refuseMissing(ROLES.install);
    return;
  }
  const notEvents = picker.free.filter(isBinary).map(({ words }) => words);
  const except = { test: (words: string) => notEvents.includes(words) || ROLES.removal.except.test(words) };
  found.removal ??=
    picker.find(ROLES.removal, picker.candidates({ ...ROLES.removal, except })) ?? picker.refuseMissing(ROLES.removal);
}

function findEvent(table: Table, picker: ColumnPicker, found: LifetimeColumns, hasFailed: boolean): void {
  const named = picker.candidates(ROLES.event);
  const plain = picker.free.filter((column) => speaks(column, ["failed", "running"]));
  const binary = picker.free.filter(isBinary);
  const telling = named.filter((column) => plain.includes(column) || binary.includes(column));
  const isOptional = found.install !== undefined || found.upper !== undefined;
  const guesses = isOptional && !hasFailed ? [] : binary;
  found.event = picker.find(ROLES.event, [telling, plain, named, guesses].find((some) => some.length > 0) ?? []);
  if (found.event) return;
  const twoValued = picker.free.filter(({ sample }) => sample.length > 4 && new Set(sample).size === 2);
  if (hasFailed) found.event = picker.find(ROLES.event, twoValued) ?? picker.refuseMissing(ROLES.event);
  else if (!isOptional) {
    table.warn(
      "no-event-column",
      `No column of ${quote(table.name)} says whether a unit failed, so every row was read as a failure. Units that ` +
        "still run belong in the table too; name their column with --event-column.",
    );
  }
}

/** Finds the columns of a table of lifetimes from the flags, then the headers, then the cells. */
export function findLifetimeColumns(table: Table, options: LifetimeOptions): LifetimeColumns {
  const picker = new ColumnPicker(table);
  const found: LifetimeColumns = { by: picker.named("--by", options.by) };
  for (const role of ["time", "upper", "install", "removal", "event", "entry", "count"] as const) {
    found[role] = picker.named(ROLES[role].flag, options[`${role}Column`]);
  }
  if ((found.time || found.upper) && (found.install || found.removal)) {
    refuse("Give ages (--time-column, --upper-column) or dates (--install-column, --removal-column), not both.");
  }
  if (!found.install && !found.removal) findStartAndStop(picker, found);
  found.entry ??= picker.find(
    ROLES.entry,
    picker
      .candidates(ROLES.entry)
      .filter(({ words }) => !/^(date )?entered|entry date/.test(words) || options.asOf !== undefined),
  );
  found.count ??= picker.find(
    ROLES.count,
    picker.candidates(ROLES.count).filter((column) => !isIdentifier(column)),
  );
  if (!found.install && !found.removal) findInterval(picker, found);
  if (!found.time && !found.upper) findDates(picker, found, options.asOf !== undefined);
  if (!found.install) {
    const numeric = picker.free.filter(
      (column) => ROLES.time.kinds.some((kind) => kind === column.kind) && !isIdentifier(column) && !isBinary(column),
    );
    found.time ??= picker.find(ROLES.time) ?? picker.find(ROLES.time, numeric) ?? picker.refuseMissing(ROLES.time);
  }
  if (!found.event) findEvent(table, picker, found, options.failed !== undefined);
  return found;
}
