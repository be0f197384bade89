import { holdsUnits } from "../columns/row-units.ts";
import type { LifetimeOptions } from "../contract.ts";
import { quote, quoteAll, refuse } from "../refusal.ts";
import type { Column } from "../table/column.ts";
import { type ColumnPicker, isIdentifier } from "../table/column-picker.ts";
import type { Table } from "../table/table.ts";
import type { Concern, Unused } from "../table/unused-columns.ts";
import { codeOf, eventWordOf } from "./event-words.ts";
import { MODE_HEADER } from "./failure-modes.ts";
import { AGE, ASSET, AT_END, AT_INSTALL, MADE, LIFETIME_ROLES as ROLES } from "./lifetime-roles.ts";

const LIKELY_COUNT = /^(weights?|w|number|num|(n|no|num|number)( of)? fail\w+|failures|suspensions|survivors)$/;
/** With more values than this, a column describes single units and not kinds of them. */
const MOST_LIKELY_TYPES = 20;
const REMARKS = /\b(notes?|comments?|remarks?|description|cost|price|technician|by|bemerkung\w*)\b/;
const PLANNED_DATE =
  /\b(next|due|expected|predicted|recommended|target|warranty|report\w*|export\w*|updated|created)\b/;

/** Refuses a table with no event column in which a header plainly counts units, as it lacks those that did not fail. */
export function checkUnreadCounts(picker: ColumnPicker): void {
  const counts = picker.free.find(
    (column) =>
      LIKELY_COUNT.test(column.words) && column.sample.every((cell) => /^\d+$/.test(cell)) && !isIdentifier(column),
  );
  if (!counts) return;
  const name = quote(counts.name);
  refuse(
    `The column ${name} may say how many units each row stands for. If so, give --count-column ${name}, and put units ` +
      "that did not fail in rows of their own, with an event column. If not, give --count-column none.",
  );
}

function holdsAges({ kind, words }: Column): boolean {
  return (kind === "number" || kind === "quantity") && AGE.test(words);
}

/** Refuses a reading at installation beside one at the end, since they may be a machine's meter or the unit's own age. */
export function checkMeterReadings(table: Table, picker: ColumnPicker, time: Column): void {
  const first = picker.free.find((column) => holdsAges(column) && AT_INSTALL.test(column.words));
  if (!first || !AT_END.test(time.words)) return;
  const [from, to] = [quote(first.name), quote(time.name)];
  refuse(
    `In ${quote(table.name)}, the columns ${from} and ${to} are ambiguous. If they are readings of a machine's meter, ` +
      `add a column with their difference and name it with --time-column. If they are the unit's own ages, give ` +
      `--entry-column ${from} --time-column ${to}.`,
  );
}

function speaksOfFailure({ column, words, values }: Unused): boolean {
  if (values.length < 2) return false;
  const isWord = (cell: string): boolean => cell.length > 1 && !/^(yes|no)?$/.test(eventWordOf(codeOf(cell), []) ?? "");
  const isHeaded =
    (/^c$|\b(censor\w*|cens|suspen\w+|surviv\w+|reason)\b/.test(words) ||
      (/\b(events?|fail(ed|ures?)?)\b/.test(words) && !AGE.test(words))) &&
    !REMARKS.test(words);
  return (
    column.kind !== "date" &&
    (isHeaded || (values.length <= MOST_LIKELY_TYPES && values.filter(isWord).length > values.length / 2))
  );
}

function sortsIntoKinds({ column, words, values, filled }: Unused): boolean {
  const isFew = values.length >= 2 && values.length <= MOST_LIKELY_TYPES;
  return (
    isFew &&
    column.kind !== "date" &&
    !REMARKS.test(words) &&
    values.length <= filled / (column.kind === "text" ? 2 : 4)
  );
}

/** Whether names repeat: under a header for assets, or under any other if they are too many to be kinds. */
function repeatsNames(unused: Unused): boolean {
  const { column, words, values, filled } = unused;
  const mayName =
    column.kind === "text" &&
    values.length > 1 &&
    !sortsIntoKinds(unused) &&
    !REMARKS.test(words) &&
    !MODE_HEADER.test(words);
  return values.length < filled && (ASSET.test(words) || mayName);
}

/** How an unused column could change a fit. A flag that names a column, or `none`, settles the doubt about it. */
export function lifetimeConcerns(options: LifetimeOptions, time: Column | undefined): Concern[] {
  const isOpen = (option: keyof LifetimeOptions): boolean => options[option] === undefined;
  return [
    {
      code: "unread-unit-column",
      applies: ({ column }) => holdsUnits(column),
      advice: (_, { values }) =>
        `It holds units (${quoteAll(values)}). If they are those of the ages, take the unit out of the ages' header, or pick one with --where.`,
    },
    {
      code: "unread-mode-column",
      applies: ({ words, values }) => isOpen("modeColumn") && MODE_HEADER.test(words) && values.length > 1,
      advice: (name) =>
        `If it names modes of failure, one that wears can hide behind the others: give --mode-column ${name}.`,
    },
    {
      code: "unread-event-column",
      applies: (unused) => isOpen("eventColumn") && speaksOfFailure(unused),
      advice: (name) =>
        `It seems to say which units failed, or how they were censored. If so, give --event-column ${name}.`,
    },
    {
      code: "repeated-ids",
      applies: (unused) => isOpen("assetColumn") && repeatsNames(unused),
      advice: (name) =>
        `Its names repeat, but each row was read as a new unit. If the rows of one asset are its successive failures, ` +
        `give --asset-column ${name}; if not, --asset-column none.`,
    },
    {
      code: "unread-age-column",
      applies: ({ column }) => isOpen("timeColumn") && holdsAges(column) && !ROLES.time.except.test(column.words),
      advice: () =>
        `It may hold ages too; the lifetimes were read from ${time ? quote(time.name) : "the dates"}. Name the right ` +
        "column with --time-column, and one that holds the age at which records began with --entry-column.",
    },
    {
      code: "unread-count-column",
      applies: ({ mayCount, words }) => isOpen("countColumn") && mayCount && !AGE.test(words) && !ASSET.test(words),
      advice: (name) =>
        `If it says how many units each row stands for, give --count-column ${name}; if it names assets that fail ` +
        `repeatedly, --asset-column ${name}; if neither, --count-column none.`,
    },
    {
      code: "unread-type-column",
      applies: (unused) =>
        isOpen("by") && sortsIntoKinds(unused) && !ASSET.test(unused.words) && !MODE_HEADER.test(unused.words),
      advice: (name, { values }) =>
        `It looks like a type of asset (${quoteAll(values)}), but all rows were fitted together. A mixture can hide ` +
        `wear; for one result a type, give --by ${name}. If they are assets that fail repeatedly, give --asset-column ${name}.`,
    },
    {
      code: "unread-number-column",
      applies: ({ mayMeasure, words }) => isOpen("entryColumn") && mayMeasure && !ROLES.time.except.test(words),
      advice: (name) =>
        `If it holds the ages at which records began, give --entry-column ${name}; if those at which units were found ` +
        `failed, --upper-column ${name}; if neither, --entry-column none. Each row had the same weight.`,
    },
    {
      code: "unread-date-column",
      applies: ({ column: { kind }, words, values }) =>
        !time &&
        isOpen("entryColumn") &&
        kind === "date" &&
        values.length > 1 &&
        !MADE.test(words) &&
        !PLANNED_DATE.test(words),
      advice: () =>
        "If its dates begin or end a life, name it with --install-column or --removal-column; if they begin the " +
        "records, with --entry-column.",
    },
  ];
}
