import { isMissing } from "../cells/kinds.ts";
import { quote, refuse } from "../refusal.ts";
import type { Column } from "../table/column.ts";
import type { ColumnPicker } from "../table/column-picker.ts";
import { codeOf } from "./event-words.ts";
import { AGE, ASSET, LIFETIME_ROLES as ROLES } from "./lifetime-roles.ts";

/** Headers that are an age only in a life table, where nothing else could say what the rows are. */
const STEP = /\b(year|month|week|day|hour|quarter|period|interval|band|inspection)\b/;
const ROW_NUMBER = /^(row|no|nr|index|unnamed \d+)?$/;
/** A number from this on, under "year", is a date. */
const FIRST_YEAR = 1800;

/** Columns of failures and of other units, side by side. */
export interface Tallies {
  /** Whether they count the units of a life table, and do not list ages. */
  readonly areCounts: boolean;
  readonly columns: {
    readonly failures: Column;
    readonly suspensions?: Column | undefined;
    readonly atRisk?: Column | undefined;
    readonly time?: Column;
  };
}

const holdsMany = ({ sample }: Column): boolean =>
  sample.some((cell) => !isMissing(cell) && !/^[01]?$/.test(codeOf(cell)));
const mayCount = ({ words, sample }: Column): boolean =>
  !AGE.test(words) && sample.every((cell) => isMissing(cell) || /^[\d,. ]+$/.test(cell));

/** Finds such columns, unless they only say yes and no of single units. `time` is the column of ages that a flag named. */
export function findTallies(picker: ColumnPicker, time: Column | undefined): Tallies | undefined {
  const [failing, suspended, atRisk] = [ROLES.failures, ROLES.suspensions, ROLES.atRisk].map((role) =>
    picker.candidates(role),
  );
  const [first, second] = [failing![0], suspended![0] ?? atRisk![0]];
  if (!first) return undefined;
  const others = picker.free.filter((column) => ![failing, suspended, atRisk].flat().includes(column));
  const hasAges =
    time !== undefined || [ROLES.time, ROLES.lower].some((role) => picker.candidates(role, others).length > 0);
  const [units] = picker.candidates(ROLES.count);
  if (
    !second &&
    hasAges &&
    units &&
    holdsMany(first) &&
    mayCount(first) &&
    picker.free.every(({ kind }) => kind !== "text")
  ) {
    refuse(
      `The column ${quote(first.name)} seems to count failures among the units in ${quote(units.name)}. Head that one "at risk" ` +
        'if one fleet is followed from row to row, or "inspected" if each row has other units. If the numbers are codes, give --failed.',
    );
  }
  if (!second || !(holdsMany(first) || holdsMany(second))) return undefined;
  const canCount = mayCount(first) && mayCount(second);
  const numeric = others.filter(
    ({ kind, words }) => kind !== "text" && kind !== "missing" && !ASSET.test(words) && !ROW_NUMBER.test(words),
  );
  const steps = numeric.filter(
    ({ kind, words, sample }) =>
      kind !== "date" && STEP.test(words) && !sample.every((cell) => +cell >= FIRST_YEAR && /year/.test(words)),
  );
  const areCounts = hasAges || (canCount && steps.length > 0);
  if (areCounts ? !canCount : !suspended![0]) return undefined;
  // Numbers under any other header may still be the ages of a life table.
  if (!areCounts && canCount && numeric.length > 0 && ![first, second].some(({ sample }) => sample.some(isMissing)))
    picker.refuseMissing(ROLES.time);
  const columns = {
    failures: picker.find(ROLES.failures)!,
    suspensions: picker.find(ROLES.suspensions),
    atRisk: areCounts ? picker.find(ROLES.atRisk) : undefined,
    ...(areCounts && !hasAges && { time: picker.find(ROLES.time, steps)! }),
  };
  return { areCounts, columns };
}
