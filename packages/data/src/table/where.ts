import { quote, quoteAll, refuse } from "../refusal.ts";
import type { Column } from "./column.ts";
import { ColumnPicker } from "./column-picker.ts";
import type { Row } from "./rows.ts";
import type { Table } from "./table.ts";

const CONDITION = /^([^=]*?[^=!\s])\s*(!=|==?)(.*)$/s;
const VALUES_REMEMBERED = 1000;

/** Cells are equal whatever their letter case, and numbers however they are spelled. */
function keyOf(cell: string): string {
  const number = cell === "" ? Number.NaN : Number(cell.replace(",", "."));
  return Math.abs(number) <= Number.MAX_SAFE_INTEGER ? String(number) : cell.normalize("NFKC").toLowerCase();
}

/** All that `--where` says of one column. */
class Condition {
  readonly column: Column;
  readonly wanted = new Map<string, string>();
  readonly unwanted = new Map<string, string>();
  /** The values named that some row holds. */
  readonly met = new Set<string>();
  /** The verdict on each of the first spellings seen. */
  readonly verdicts = new Map<string, boolean>();

  constructor(column: Column) {
    this.column = column;
  }

  keeps({ cells }: Row): boolean {
    const cell = cells[this.column.index] ?? "";
    const known = this.verdicts.get(cell);
    if (known !== undefined) return known;
    const key = keyOf(cell);
    if (this.wanted.has(key) || this.unwanted.has(key)) this.met.add(key);
    const verdict = (this.wanted.size === 0 || this.wanted.has(key)) && !this.unwanted.has(key);
    if (this.verdicts.size < VALUES_REMEMBERED) this.verdicts.set(cell, verdict);
    return verdict;
  }

  get holdings(): string {
    return `The column ${quote(this.column.name)} holds ${quoteAll([...this.verdicts.keys()])}.`;
  }
}

/** The rows that `--where` keeps: those that meet the conditions on every column. Several `=` on one are alternatives. */
export class RowFilter {
  /** How many rows it has left out. */
  dropped = 0;
  private readonly conditions: Condition[] = [];

  constructor(table: Table, where: string | readonly string[]) {
    for (const text of [where].flat().map(String)) {
      const [, name, relation, value] =
        CONDITION.exec(text.trim()) ?? refuse(`--where is ${quote(text)}. Write column=value or column!=value.`);
      const column = new ColumnPicker(table).named("--where", name)!;
      if (!this.conditions.some((other) => other.column === column)) this.conditions.push(new Condition(column));
      const condition = this.conditions.find((other) => other.column === column)!;
      condition[relation === "!=" ? "unwanted" : "wanted"].set(keyOf(value!.trim()), value!.trim());
    }
  }

  keeps(row: Row): boolean {
    // Every condition sees every row, so that each knows all the values of its column.
    const isKept = this.conditions.reduce((all, condition) => condition.keeps(row) && all, true);
    if (!isKept) this.dropped++;
    return isKept;
  }

  refuseEmpty(file: string): never {
    return refuse(`--where keeps no row of ${quote(file)}. ${this.conditions.map((each) => each.holdings).join(" ")}`);
  }

  /** Records the columns as used, and warns of a value that no row holds, which is likely mistyped. */
  report(table: Table): void {
    for (const { column, wanted, unwanted, met, holdings } of this.conditions) {
      const parts = [
        wanted.size > 0 && `only ${quoteAll([...wanted.values()])}`,
        unwanted.size > 0 && `not ${quoteAll([...unwanted.values()])}`,
      ];
      const effect = `${this.dropped} ${this.dropped === 1 ? "row" : "rows"} left out in all`;
      table.use("filter", table.columns[column.index]!, `${parts.filter(Boolean).join(", ")}; ${effect}`);
      const absent = [...wanted, ...unwanted].filter(([key]) => !met.has(key)).map(([, value]) => value);
      if (absent.length > 0) table.warn("where-unmatched", `--where: no row holds ${quoteAll(absent)}. ${holdings}`);
    }
  }
}
