import { parseMoment } from "./dates.ts";
import { parseNumber } from "./numbers.ts";
import { parseSpan } from "./spans.ts";

/** What a cell looks like. A `clock` is a time of day or a duration; a `quantity` is a number with a unit. */
export type Kind = "missing" | "number" | "date" | "clock" | "quantity" | "text";

const MISSING = /^(|-+|[–—?.*]|#?n\/?a|nan|nat|null|none|nil|\\n)$/i;
const LONGEST_VALUE = 64;

/** A number and the word after it, as in "1200 km". */
export const WITH_SUFFIX = /^([-+]?[\d.,][\d.,\s'’]*?)\s*(\p{L}+)\.?$/u;

/** Whether a cell is empty, or holds one of the usual marks for no value. */
export function isMissing(cell: string): boolean {
  return cell.length <= 4 && MISSING.test(cell);
}

/** The ends of an age that is written as a bound or a band: `2071+`, `>2071`, `<500`, `10-20`. An open end is empty. */
export function boundsOf(cell: string): [low: string, high: string] | undefined {
  const [, above, atLeast, below, from, to] =
    /^(?:(\d[^+]*?)\s*\+|(?:>=?|≥)\s*(\d.*)|(?:<=?|≤)\s*(\d.*)|(\d[\d.,]*)\s*(?:[-–]|to)\s*(\d[\d.,]*))$/.exec(cell) ??
    [];
  if (from)
    return Number(from.replace(/\D/g, "")) < Number(to!.replace(/\D/g, "")) || +from < +to! ? [from, to!] : undefined;
  return (above ?? atLeast ?? below) ? [above ?? atLeast ?? "", below ?? ""] : undefined;
}

function isNumber(text: string): boolean {
  return !Number.isNaN(parseNumber(text, ".")) || !Number.isNaN(parseNumber(text, ","));
}

/** What a cell could be under any convention. */
export function kindOfCell(cell: string): Kind {
  if (isMissing(cell)) return "missing";
  if (cell.length > LONGEST_VALUE) return "text";
  if (isNumber(cell)) return "number";
  const moment = parseMoment(cell, "dmy") ?? parseMoment(cell, "mdy") ?? parseMoment(cell, "ymd");
  if (moment) return moment.kind === "time-of-day" ? "clock" : "date";
  if (!Number.isNaN(parseSpan(cell, ".", "m:ss")) || !Number.isNaN(parseSpan(cell, ",", "m:ss"))) return "quantity";
  const bounds = boundsOf(cell);
  if (bounds?.every((end) => end === "" || ["number", "quantity"].includes(kindOfCell(end))))
    return bounds.includes("") ? kindOfCell(bounds.join("")) : "quantity";
  return isNumber(WITH_SUFFIX.exec(cell)?.[1] ?? "") ? "quantity" : "text";
}

/** The commonest kind among some cells, not counting the missing ones. A value wins a tie with text. */
export function kindOfCells(cells: readonly string[]): Kind {
  const counts = new Map<Kind, number>([["missing", 0]]);
  for (const kind of cells.map(kindOfCell)) {
    if (kind !== "missing") counts.set(kind, (counts.get(kind) ?? (kind === "text" ? -0.5 : 0)) + 1);
  }
  return [...counts].reduce((best, next) => (next[1] > best[1] ? next : best))[0];
}
