import type { TraceResult } from "@monro/studies";
import { formatCount, formatNumber } from "../numbers.ts";
import { warningsText } from "./closing.ts";
import { paragraph, type Row, sections, table } from "./layout.ts";
import { termOf } from "./term.ts";

const headings = { state: "Over time", recorded: "Recorded", step: "By step" } as const;

/** What was run, in a sentence. */
export function traceSentence({ duration, work }: TraceResult): string {
  const clock = duration === null ? "" : `, up to time ${formatNumber(duration)}`;
  return `One run${work > 1 ? ` of ${formatCount(work)} steps` : ""}${clock}.`;
}

export const ONE_RUN = "Another seed gives another run. For means with intervals, use `monro evaluate`.";

/** A row for each series, under a heading for each kind; nothing where there is none. */
export function summaryRows(result: TraceResult): Row[] {
  const rows = Object.entries(headings).flatMap(([kind, heading]): Row[] => {
    const ofKind = Object.entries(result.summary).filter(([, series]) => series.kind === kind);
    const cells = ofKind.map(([name, { mean, min, max, last }]) => {
      const term = termOf(result, name);
      return [`  ${term.heading}`, ...[mean, min, max, last].map((number) => term.number(number))];
    });
    return cells.length > 0 ? [[heading], ...cells] : [];
  });
  return rows.length > 0 ? [["", "Mean", "Least", "Most", "Last"], ...rows] : [];
}

export function resultRows(result: TraceResult): Row[] {
  return Object.entries(result.results).map(([name, value]) => {
    const term = termOf(result, name);
    return [`  ${term.heading}`, term.number(value)];
  });
}

export function traceText(result: TraceResult): string {
  const returned = resultRows(result);
  return sections(
    table(summaryRows(result)),
    returned.length > 0 && table([["Returned"], ...returned]),
    paragraph(`${traceSentence(result)} The seed is ${result.seed}. ${ONE_RUN}`, "  "),
    warningsText(result.warnings),
  );
}

/** A spreadsheet takes a cell that begins with one of these marks for a formula, unless an apostrophe comes first. */
function textCell(text: string): string {
  return `"${(/^\s*[=+\-@]|^[\t\r\n]/.test(text) ? `'${text}` : text).replaceAll('"', '""')}"`;
}

/** A row for each point of each series. */
export function traceCsv({ series }: TraceResult): string {
  const rows = Object.entries(series).flatMap(([name, { time, value }]) => {
    const cell = textCell(name);
    return time.map((at, index) => `${cell},${at},${value[index]}`);
  });
  return `series,time,value\n${rows.map((row) => `${row}\n`).join("")}`;
}
