import { quote, quoteAll, refuse } from "../refusal.ts";
import type { Column } from "../table/column.ts";
import { type ColumnPicker, isIdentifier } from "../table/column-picker.ts";
import type { Table } from "../table/table.ts";
import { AGE, AT_END, AT_INSTALL, LIFETIME_ROLES as ROLES } from "./lifetime-roles.ts";

const LIKELY_COUNT = /^(weights?|w|number|num|(n|no|num|number)( of)? fail\w+|failures|suspensions|survivors)$/;
const MAYBE_COUNT = /^(n|no|nr|num|number|qty|quantity|count|of) \p{L}|\b(count|qty|quantity)$/u;

/** Speaks up about an unread column of whole numbers whose header suggests that a row is several units. */
export function checkUnreadCounts(table: Table, picker: ColumnPicker, hasEvents: boolean): void {
  const whole = picker.free.filter(
    (column) => column.sample.every((cell) => /^\d+$/.test(cell)) && !isIdentifier(column),
  );
  const likely = whole.find(({ words }) => LIKELY_COUNT.test(words));
  const counts = likely ?? whole.find(({ words }) => MAYBE_COUNT.test(words));
  if (!counts) return;
  const doubt = `The column ${quote(counts.name)} may say how many units each row stands for. If so, give --count-column ${quote(counts.name)}`;
  if (hasEvents || !likely) table.warn("unread-count-column", `${doubt}.`);
  else
    refuse(
      `${doubt}, and put units that did not fail in rows of their own, with an event column. If not, give --count-column none.`,
    );
}

/** Speaks up about unread columns that may hold ages too, beside a `time` that no flag named. */
export function checkUnreadAges(table: Table, picker: ColumnPicker, time: Column): void {
  const { kinds, except } = ROLES.time;
  const ages = picker.free.filter(
    ({ kind, words }) => kind !== "clock" && kinds.some((some) => some === kind) && AGE.test(words),
  );
  const first = ages.find(({ words }) => AT_INSTALL.test(words));
  if (first && AT_END.test(time.words)) {
    const [from, to] = [quote(first.name), quote(time.name)];
    refuse(
      `In ${quote(table.name)}, the columns ${from} and ${to} are ambiguous. If they are readings of a machine's meter, ` +
        `add a column with their difference and name it with --time-column. If they are the unit's own ages, give ` +
        `--entry-column ${from} --time-column ${to}.`,
    );
  }
  const rivals = ages.filter(({ words }) => !except.test(words)).map(({ name }) => name);
  if (rivals.length === 0) return;
  table.warn(
    "unread-age-column",
    `The lifetimes were read from ${quote(time.name)}, and not from ${quoteAll(rivals)}. Name the right column with ` +
      "--time-column, and one that holds the age at which records began with --entry-column.",
  );
}
