type Entry = string | number | undefined;

/** Three significant digits, in plain notation where that is short. */
export function figure(value: number): string {
  const rounded = Number(value.toPrecision(3));
  const size = Math.abs(rounded);
  if (size !== 0 && (size < 1e-4 || size >= 1e7)) return rounded.toExponential();
  return rounded.toLocaleString("en-US", { maximumSignificantDigits: 3 });
}

/** Prints a Markdown table whose columns are the keys of the rows. Numbers are rounded; `undefined` is a dash. */
export function printTable(title: string, rows: readonly Readonly<Record<string, Entry>>[]): void {
  if (rows.length === 0) return;
  const columns = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  const textOf = (entry: Entry) => (typeof entry === "number" ? figure(entry) : (entry ?? "–"));
  const body = rows.map((row) => columns.map((column) => textOf(row[column])));
  const widths = columns.map((column, at) => Math.max(3, column.length, ...body.map((cells) => cells[at]!.length)));
  const lines = [columns, widths.map((width) => "-".repeat(width)), ...body].map(
    (cells) => `| ${cells.map((cell, at) => cell.padEnd(widths[at]!)).join(" | ")} |`,
  );
  console.log(`\n${title}\n\n${lines.join("\n")}\n`);
}

/** Prints whether a measured figure meets its target. A miss makes the process exit with status 1. */
export function printTarget(name: string, measured: number, target: { atMost?: number; atLeast?: number }): void {
  const { atMost, atLeast } = target;
  const met = measured <= (atMost ?? Infinity) && measured >= (atLeast ?? -Infinity);
  const limits = [atLeast !== undefined && `at least ${atLeast}`, atMost !== undefined && `at most ${atMost}`];
  console.log(`${met ? "met    " : "NOT MET"} ${name}: ${figure(measured)} (${limits.filter(Boolean).join(", ")})`);
  if (!met) process.exitCode = 1;
}

/** Says that a part of a benchmark was left out, and why. */
export function printSkipped(name: string, reason: string): void {
  console.log(`skipped ${name}: ${reason}`);
}
