import type { FitResult, RunSummary } from "@monro/studies";
import { formatCount } from "../numbers.ts";
import { methodLines, type Run, unusedSentence } from "../text/closing.ts";
import type { Headline, Row } from "../text/layout.ts";
import { type Content, html, type Markup } from "./markup.ts";

/** A number up to this long, such as an interval, stays on one line. */
const SHORT_CELL = 18;
/** A table of more rows than this is folded away. */
const OPEN_ROWS = 16;

/** What one kind of report puts on the page, in the order of reading. */
export interface PageContent extends Headline {
  /** The question, in a few words. */
  readonly question: string;
  readonly warnings: RunSummary["warnings"];
  readonly findings: Content;
  readonly method: Content;
}

/** Messages mark code with backticks. */
function prose(text: string): Content {
  return text.split(/`([^`]+)`/).map((piece, index) => (index % 2 === 1 ? html`<code>${piece}</code>` : piece));
}

export function paragraphs(...texts: readonly string[]): Markup[] {
  return texts.map((text) => html`<p>${prose(text)}</p>`);
}

export function section(heading: string, ...content: Content[]): Markup {
  return html`<section><h2>${heading}</h2>${content}</section>`;
}

/**
 * The first row is the header. As on the terminal, a row of one cell is a heading and leading spaces indent.
 * On a phone, each interval or error moves under its value.
 */
export function dataTable([header = [], ...rows]: readonly Row[]): Markup {
  const isInterval = (column: number): boolean => column > 1 && header[column] === "95% interval";
  const cellOf = (cell: string, column: number, next = ""): Markup => {
    const kinds = `${cell.length <= SHORT_CELL && /\d/.test(cell) ? "short" : ""} ${isInterval(column) ? "wide" : ""}`;
    const note = isInterval(column + 1) && next !== "–" && html`<small class="narrow">${next}</small>`;
    const [, value = cell, error] = /^(.*?)( ± .*)$/s.exec(cell) ?? [];
    return html`<td class="${kinds}">${value}${error && html`<span class="error">${error}</span>`}${note}</td>`;
  };
  const body = rows.map(([label = "", ...cells]) => {
    if (cells.length === 0) return html`<tr><th class="group" colspan="${String(header.length)}">${label}</th></tr>`;
    const name = html`<th scope="row" class="${label.startsWith(" ") ? "indented" : ""}">${label.trim()}</th>`;
    return html`<tr>${name}${header.slice(1).map((_, at) => cellOf(cells[at] ?? "", at + 1, cells[at + 1]))}</tr>`;
  });
  const head = header.map((cell, column) => {
    const note = isInterval(column + 1) && html`<small class="narrow">95% interval</small>`;
    return html`<th scope="col" class="${isInterval(column) ? "wide" : ""}">${cell}${note}</th>`;
  });
  return html`<div class="table"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}

/** A table that opens at a click where it is long. */
export function foldedTable(summary: string, rows: readonly Row[]): Markup {
  return rows.length > OPEN_ROWS
    ? html`<details><summary>${summary}</summary>${dataTable(rows)}</details>`
    : dataTable(rows);
}

/** Lines break between words only, since a flag that is split at its hyphen reads as two. */
export function commandLine(command: string): Markup {
  const words = command.split(/( +)/).map((piece, index) => (index % 2 === 0 ? html`<span>${piece}</span>` : piece));
  return html`<pre>${words}</pre>`;
}

export function warningList(warnings: RunSummary["warnings"]): Content {
  const items = warnings.map(({ message }) => html`<li>${prose(message)}</li>`);
  return items.length > 0 && html`<aside><strong>Read this before you act</strong><ul>${items}</ul></aside>`;
}

export function runMethod(run: Run): Content {
  return run.work > 0 && paragraphs(...methodLines(run));
}

export function sourceMethod({ file, format, rows, columns, unused = [] }: FitResult["source"]): Content {
  return [
    paragraphs(`The data are ${formatCount(rows)} rows of ${file} (${format}). These columns were read:`),
    dataTable([["Column", "Taken for", "Read as"], ...columns.map(({ name, role, readAs }) => [name, role, readAs])]),
    unused.length > 0 && paragraphs(unusedSentence(unused)),
  ];
}
