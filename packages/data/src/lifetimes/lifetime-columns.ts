import { isMissing } from "../cells/kinds.ts";
import { holdsUnits } from "../columns/row-units.ts";
import type { LifetimeOptions } from "../contract.ts";
import { quote, refuse } from "../refusal.ts";
import type { Column } from "../table/column.ts";
import { ColumnPicker, isIdentifier, NONE } from "../table/column-picker.ts";
import type { Table } from "../table/table.ts";
import { codeOf, type EventWord, eventWordOf } from "./event-words.ts";
import { MODE_HEADER } from "./failure-modes.ts";
import { ASSET, FAILURE_DATE, LETTER, MADE, LIFETIME_ROLES as ROLES } from "./lifetime-roles.ts";
import { findTallies } from "./tally-columns.ts";
import { checkMeterReadings, checkUnreadCounts } from "./unread-columns.ts";

/** Headers that mean one end of an interval even without the other, as "hours left" and "max age" do not. */
const SURE_END = /\b(lower|upper|time2|last|first|found|failed)\b/;
const MOSTLY = 0.8;
const OUTCOME = /\b(fail\w*|mode|cause|reason|result)\b/;

/** The columns of a table of lifetimes. There is a `time`, a `removal` or `failures`. */
export interface LifetimeColumns {
  time?: Column;
  upper?: Column;
  install?: Column;
  removal?: Column;
  /** The date of removal while working, where `removal` holds only the dates of failures. */
  retirement?: Column;
  event?: Column;
  entry?: Column;
  count?: Column;
  /** Beside a `time`, these three count units, as in a life table. Without one, the first two hold ages. */
  failures?: Column;
  suspensions?: Column;
  atRisk?: Column;
  /** Each row's unit of time or use. */
  units?: Column;
  by?: Column;
  mode?: Column;
  /** Names the assets whose successive failures the rows are. */
  asset?: Column;
  /** Names the units, where there is no `asset`. */
  name?: Column;
}

/** The share of a column's first cells that are event words of these kinds. */
function shareOf({ sample }: Column, kinds: readonly EventWord[]): number {
  const codes = sample.filter((cell) => !isMissing(cell)).map(codeOf);
  const distinct = [...new Set(codes)];
  return codes.filter((code) => kinds.includes(eventWordOf(code, distinct)!)).length / codes.length;
}

const isBinary = (column: Column): boolean => shareOf(column, ["yes", "no"]) > MOSTLY;

const FAILING: readonly EventWord[] = ["failed", "left", "interval"];

/** The ages "start" and "stop" of survival analysis, where observation begins at the first. "End" says less. */
function findStartAndStop(table: Table, picker: ColumnPicker, found: LifetimeColumns): void {
  const [start, stop] = [/^t?(start|begin)( time)?$/, /^t?(stop|end)( time)?$/].map((name) =>
    picker.free.find(({ words, kind }) => kind === "number" && name.test(words)),
  );
  if (found.time || found.entry || found.upper || !start || !stop) return;
  if (!stop.words.includes("stop")) {
    if (picker.candidates(ROLES.time).some((column) => column !== start && column !== stop)) return;
    const [from, to] = [quote(start.name), quote(stop.name)];
    refuse(
      `In ${quote(table.name)}, the columns ${from} and ${to} are ambiguous. For failures between these ages, give ` +
        `--time-column ${from} --upper-column ${to}; for units observed between them, --entry-column ${from} ` +
        `--time-column ${to}; for dates, --install-column ${from} --removal-column ${to}.`,
    );
  }
  found.entry = picker.find(ROLES.entry, [start]);
  found.time = picker.find(ROLES.time, [stop]);
}

/** The two ends of an interval, of which one may be headed as a plain lifetime. */
function findInterval(table: Table, picker: ColumnPicker, found: LifetimeColumns): void {
  const lower = found.time ? [] : picker.candidates(ROLES.lower);
  const upper = found.upper ? [found.upper] : picker.candidates(ROLES.upper);
  const others = picker.free.filter((column) => !lower.includes(column) && !upper.includes(column));
  const plain = picker.candidates(ROLES.time, others);
  const isPaired = (lower.length > 0 || ROLES.lower.names[0].test(found.time?.words ?? "")) && upper.length > 0;
  const isSure =
    [...lower, ...upper].some(({ words }) => SURE_END.test(words)) && (upper.length > 0 || plain.length > 0);
  if (!found.upper && !isPaired && !isSure) return;
  if (!found.time && !found.upper && !isSure && plain.length > 0) {
    const [age, from, to] = [plain, lower, upper].map(([column]) => quote(column!.name));
    refuse(
      `In ${quote(table.name)}, the lifetimes may be in ${age}, or lie between ${from} and ${to}. Give ` +
        `--time-column ${age}, or --time-column ${from} --upper-column ${to}.`,
    );
  }
  found.time ??= picker.find(ROLES.lower, lower, plain);
  if (found.time) found.upper ??= picker.find(ROLES.upper, upper, plain);
}

/** The dates of installation and removal. A complete column of ages goes before them, unless a flag speaks of dates. */
function findDates(picker: ColumnPicker, found: LifetimeColumns, hasAsOf: boolean): void {
  const hasAges = picker.candidates(ROLES.time).some(({ sample }) => !sample.every(isMissing));
  if (!found.install && !found.removal && hasAges && !hasAsOf) return;
  const installs = picker.candidates(ROLES.install);
  const dated = installs.filter(({ kind }) => kind === "date");
  const numeric = installs.filter(({ words }) => ROLES.install.names[0].test(words) || MADE.test(words) || hasAsOf);
  found.install ??= picker.find(ROLES.install, dated, numeric);
  const failuresOnly = found.removal
    ? [found.removal]
    : picker.candidates({ ...ROLES.removal, kinds: ["date"], names: [FAILURE_DATE, /^date$/] });
  if (!found.install && found.asset && failuresOnly.length > 0) {
    found.removal ??= picker.find(ROLES.removal, failuresOnly);
    return;
  }
  if (!found.install) {
    if (
      !hasAges &&
      failuresOnly.length > 0 &&
      found.name &&
      new Set(found.name.sample).size < found.name.sample.length
    ) {
      refuse(
        `The names in ${quote(found.name.name)} repeat, and no column holds dates of installation. If the rows of one ` +
          `asset are its successive failures, give --asset-column ${quote(found.name.name)}. Else give --install-column.`,
      );
    }
    if (found.removal || (!hasAges && picker.free.some(({ kind }) => kind === "date")))
      picker.refuseMissing(ROLES.install);
    return;
  }
  const ends = picker.candidates(
    ROLES.removal,
    picker.free.filter((column) => !isBinary(column)),
  );
  const failures = ends.filter(({ words }) => FAILURE_DATE.test(words));
  found.removal ??= picker.find(ROLES.removal, failures, ends) ?? picker.refuseMissing(ROLES.removal);
  if (FAILURE_DATE.test(found.removal.words)) {
    found.retirement = picker.find(
      ROLES.removal,
      ends.filter((column) => !failures.includes(column)),
    );
  }
}

function findAges(picker: ColumnPicker): Column {
  const numeric = picker.free.filter(
    (column) => ROLES.time.kinds.some((kind) => kind === column.kind) && !isIdentifier(column) && !isBinary(column),
  );
  const named = new Set([...picker.candidates(ROLES.time), ...picker.candidates({ ...ROLES.time, names: [LETTER] })]);
  return picker.find(ROLES.time, [...named], numeric) ?? picker.refuseMissing(ROLES.time);
}

/** A column that is merely suspected of holding events is taken too: reading it then asks what its values mean. */
function findEvent(picker: ColumnPicker, needed: boolean, hasFailed: boolean, upper?: Column): Column | undefined {
  const { free } = picker;
  const named = picker.candidates(ROLES.event);
  const worded = free.filter((column) => shareOf(column, [...FAILING, "running", "removed"]) > MOSTLY);
  const binary = free.filter(isBinary);
  const telling = picker.candidates(ROLES.event, [...worded, ...binary]);
  const suspected = free.filter(
    (column) =>
      column.kind === "text" &&
      !ASSET.test(column.words) &&
      (OUTCOME.test(column.words) ||
        shareOf(column, FAILING) > 0.1 ||
        column.sample.some((cell) => cell.length > 1 && /running|removed/.test(eventWordOf(codeOf(cell), []) ?? ""))),
  );
  const twoValued = hasFailed ? free.filter(({ sample }) => new Set(sample).size === 2) : [];
  const reasons = suspected.filter(
    (column) =>
      shareOf(column, ["failed"]) > 0 || (OUTCOME.test(column.words) && shareOf(column, ["running", "removed"]) > 0),
  );
  const dated =
    needed && !hasFailed ? free.filter(({ kind, words }) => kind === "date" && FAILURE_DATE.test(words)) : [];
  // Where no interval is open, only an event column can say that some units have not failed.
  const lacksOpenEnds = upper?.sample.every((cell) => /^\d/.test(cell)) ?? false;
  const guesses = needed || hasFailed ? [named, binary, suspected, twoValued] : [reasons, lacksOpenEnds ? named : []];
  const event = picker.find(ROLES.event, telling, worded, dated, ...guesses);
  if (!event && hasFailed) picker.refuseMissing(ROLES.event);
  return event;
}

/** Finds the columns of a table of lifetimes from the flags, then the headers, then the cells. */
export function findLifetimeColumns(table: Table, options: LifetimeOptions): LifetimeColumns {
  const picker = new ColumnPicker(table);
  const hasAsOf = options.asOf !== undefined;
  const found: LifetimeColumns = {
    by: picker.named("--by", options.by),
    mode: picker.optional("--mode-column", options.modeColumn),
    asset: picker.optional("--asset-column", options.assetColumn),
  };
  for (const role of ["time", "upper", "install", "removal", "event", "entry", "count"] as const)
    found[role] = picker.optional(ROLES[role].flag, options[`${role}Column`]);
  if ((found.time || found.upper) && (found.install || found.removal)) {
    refuse("Give ages (--time-column, --upper-column) or dates (--install-column, --removal-column), not both.");
  }
  if (found.by && found.mode) refuse("Give --by or --mode-column, not both. To keep to one type, give --where.");
  const units = picker.free.find(holdsUnits);
  if (units) found.units = picker.take("a column of units", units);
  const names = found.asset ? [] : picker.free.filter(({ words, kind }) => ASSET.test(words) && kind !== "missing");
  // Of a row's own number and its asset's name, it is the name that may repeat.
  found.name =
    names.find(({ sample }) => new Set(sample).size < sample.length) ??
    names[0] ??
    picker.free.find(
      ({ kind, sample }) =>
        kind === "text" &&
        sample.length > 4 &&
        new Set(sample).size === sample.length &&
        sample.every((cell) => /^\S*\d\S*$/.test(cell)),
    );

  const mayHaveAges = !found.install && !found.removal;
  const isPlain = found.event || found.count || options.eventColumn === NONE || options.failed !== undefined;
  const tallies = mayHaveAges && !isPlain ? findTallies(picker, found.time) : undefined;
  Object.assign(found, tallies?.columns);
  if (tallies && found.asset)
    refuse("--asset-column needs a row for each failure, with its age or date in one column.");
  if (mayHaveAges && !tallies && !hasAsOf && options.entryColumn !== NONE) findStartAndStop(table, picker, found);
  const counted = picker.free.filter((column) => !isIdentifier(column));
  if (options.entryColumn === undefined) found.entry ??= picker.find(ROLES.entry);
  if (options.countColumn === undefined && !tallies?.areCounts)
    found.count = picker.find(ROLES.count, picker.candidates(ROLES.count, counted));
  if (tallies?.areCounts === false) return found;
  if (mayHaveAges && options.upperColumn !== NONE) findInterval(table, picker, found);
  if (!found.time && !found.upper && !tallies) findDates(picker, found, hasAsOf);
  if (!found.removal) found.time ??= findAges(picker);
  if (tallies) return found;
  const hasModes = found.mode !== undefined || MODE_HEADER.test(found.by?.words ?? "");
  if (options.eventColumn === undefined)
    found.event = findEvent(
      picker,
      !found.removal && !found.upper && !hasModes,
      options.failed !== undefined,
      found.upper,
    );
  if (hasModes && !found.event && !found.mode) [found.mode, found.by] = [found.by, undefined];
  if (!found.count && !found.event && options.countColumn !== NONE) checkUnreadCounts(picker);
  if (found.time && !found.upper && options.timeColumn === undefined) checkMeterReadings(table, picker, found.time);
  return found;
}
