import type { Estimate } from "@monro/statistics";
import widthOf from "fast-string-width";
import { wrapAnsi } from "fast-wrap-ansi";
import { formatCount, roundToError } from "../numbers.ts";

export const PAGE_WIDTH = 100;

export type Row = readonly string[];

/** Control characters, and the marks that reorder or break a line. */
const active = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Spells out the characters that a terminal would act on, so that a user's text stays text. */
export function inert(text: string): string {
  return text.replace(active, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Folds prose to the page. Lines after the first begin with `indent`. */
export function paragraph(text: string, indent = ""): string {
  return wrapAnsi(inert(text), PAGE_WIDTH - indent.length).replaceAll("\n", `\n${indent}`);
}

/** Lines cells up in columns. A row of one cell is a heading, and widens no column. */
export function table(rows: readonly Row[]): string {
  const cells = rows.map((row) => row.map(inert));
  const widths: number[] = [];
  for (const row of cells.filter(({ length }) => length > 1)) {
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, widthOf(cell));
  }
  const line = (row: Row) =>
    row.map((cell, column) => cell + " ".repeat(Math.max(0, (widths[column] ?? 0) - widthOf(cell)))).join("   ");
  return cells.map((row) => line(row).trimEnd()).join("\n");
}

/** Puts a blank line between those parts that are there. */
export function sections(...parts: readonly (string | false | undefined | null)[]): string {
  return parts.filter(Boolean).join("\n\n");
}

/** Joins those sentences that are there. */
export function sentences(...parts: readonly (string | false | undefined | null)[]): string {
  return parts.filter(Boolean).join(" ");
}

/** `a, b and c` */
export function listInWords(items: readonly string[]): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} and ${items.at(-1)}`;
}

/** What a report leads with, on the terminal and on a page. */
export interface Headline {
  /** The answer, in one plain sentence. */
  readonly decision: string;
  readonly summary: string;
}

export function headlineText({ decision, summary }: Headline): string {
  return [decision, summary].flatMap((text) => (text ? paragraph(text) : [])).join("\n");
}

/** The rows of one part of a table: enough for a day in half hours. */
const MOST_ROWS = 50;

/** Cuts a long run of rows short, and says so. */
export function shortened(rows: readonly Row[]): Row[] {
  if (rows.length <= MOST_ROWS + 1) return [...rows];
  return [...rows.slice(0, MOST_ROWS), [`  and ${formatCount(rows.length - MOST_ROWS)} more rows, which --json has`]];
}

export const estimateHeader: Row = ["", "Estimate", "95% interval"];

/** Drops the column of intervals from a table whose numbers are all exact. */
export function withoutBlankIntervals(rows: readonly Row[]): Row[] {
  const column = rows[0]!.lastIndexOf("95% interval");
  return rows.slice(1).every((row) => row[column] === "–") ? rows.map((row) => row.toSpliced(column, 1)) : [...rows];
}

/** The value, then the interval. */
export function estimateCells(estimate: Estimate, suffix = ""): [string, string] {
  const { value, low, high } = roundToError(estimate);
  const [from, to] = estimate.interval;
  const known = Number.isFinite(from) || Number.isFinite(to);
  return [value + suffix, from === to ? "–" : known ? `${low}${suffix} to ${high}${suffix}` : "unknown"];
}

/** An estimate within a line: `0.500 (0.497 to 0.503)`. */
export function estimateText(estimate: Estimate): string {
  const [value, interval] = estimateCells(estimate);
  return interval === "–" ? value : `${value} (${interval})`;
}

/** Gives each estimate within lists and records a name of its own, such as `north.wait[3]`. */
export function estimatesIn(nested: object, name = ""): [string, Estimate][] {
  if (typeof (nested as Estimate).stderr === "number") return [[name, nested as Estimate]];
  return Object.entries(nested).flatMap(([key, inner]) =>
    estimatesIn(inner, Array.isArray(nested) ? `${name}[${key}]` : name === "" ? key : `${name}.${key}`),
  );
}

/** Gives each element of a vector a name of its own, such as `rates[2]`. */
export function labelled<Item>(byName: Readonly<Record<string, Item | Item[]>>): [string, Item][] {
  return Object.entries(byName).flatMap(([name, items]): [string, Item][] =>
    Array.isArray(items) ? items.map((item, index) => [`${name}[${index}]`, item]) : [[name, items]],
  );
}
