import { quote } from "../refusal.ts";
import { type CellFormat, spellNumber } from "./cell-formats.ts";
import { columnOf, type SheetRow } from "./merged-cells.ts";
import { readXml, walkXml } from "./xml.ts";
import { type Archive, refuseDamaged } from "./zip.ts";

const MOST_COLUMNS = 16_384;
/** A formula that sums up a stretch of one column, whose letters it captures. */
const SUMMARY = /^(?:SUM|SUBTOTAL|AVERAGE|MEDIAN)\((?:\d+,)?\$?([A-Z]+)\$?\d+:\$?\1\$?\d+\)$/;
const NO_VALUE =
  "holds a formula without its value. Open and save the workbook in a spreadsheet program, which computes it";

/** What the sheets of a workbook share. */
export interface SharedParts {
  readonly archive: Archive;
  readonly strings: readonly string[];
  readonly formats: readonly CellFormat[];
  readonly counts1904: boolean;
  /** Whether its writer asks for all formulas to be computed on opening, as those do that store 0 for each. */
  readonly isUncomputed: boolean;
}

/** Gathers the text of a cell or shared string: its values and runs, but not its phonetic guide. */
class CellText {
  /** The cell's formula, if it has one. It is empty where the cell shares that of another. */
  formula: string | undefined;
  private text = "";
  private inside: "value" | "formula" | undefined;
  private inGuide = false;

  mark(tag: string, isOpen: boolean): void {
    if (tag === "v" || tag === "t") this.inside = isOpen ? "value" : undefined;
    else if (tag === "rPh") this.inGuide = isOpen;
    else if (tag === "f") {
      this.inside = isOpen ? "formula" : undefined;
      this.formula ??= "";
    }
  }

  add(text: string): void {
    if (this.inside === "formula") this.formula += text;
    else if (this.inside && !this.inGuide) this.text += text;
  }

  /** A character that XML cannot hold is written as in `_x000A_` (ECMA-376, part 1, 22.9.2.19). */
  take(): string {
    let { text } = this;
    this.text = "";
    this.formula = undefined;
    if (text.includes("_x"))
      text = text.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
    return text.replace(/[\r\0]/g, "").trim();
  }
}

/** The strings that cells refer to by number. */
export async function readSharedStrings(archive: Archive, path: string): Promise<string[]> {
  const strings: string[] = [];
  const content = new CellText();
  await readXml(archive, path, {
    open: (tag) => content.mark(tag, true),
    text: (text) => content.add(text),
    close(tag) {
      content.mark(tag, false);
      if (tag === "si") strings.push(content.take());
    },
  });
  return strings;
}

/** The rows of a sheet, with each cell as text. It adds to `pointedTexts` as `RowSource` describes. */
export async function* readSheet(
  shared: SharedParts,
  path: string,
  pointedTexts?: Set<number>,
): AsyncGenerator<SheetRow[]> {
  const { archive, strings, formats, counts1904, isUncomputed } = shared;
  const rows: SheetRow[] = [];
  const content = new CellText();
  let row: { number: number; cells: string[]; isHidden?: boolean; isSummary?: boolean; faults?: Map<number, string> } =
    { number: 0, cells: [] };
  let cell = { column: -1, type: "n", style: 0 };

  function spell(stored: string): string {
    if (stored === "") return "";
    if (cell.type === "s") return strings[Number(stored)] ?? refuseDamaged(archive.name);
    if (cell.type === "b") return stored === "1" ? "TRUE" : "FALSE";
    return cell.type === "n" ? spellNumber(stored, formats[cell.style] ?? "number", counts1904) : stored;
  }

  function faultOf(stored: string, formula: string | undefined): string | undefined {
    if (cell.type === "e") return `holds ${quote(stored)}, which is an error. Correct or empty it`;
    const lacksValue = stored === "" ? cell.type !== "str" : stored === "0" && isUncomputed;
    return formula !== undefined && lacksValue ? NO_VALUE : undefined;
  }

  function closeCell(): void {
    const { formula } = content;
    const stored = content.take();
    const fault = faultOf(stored, formula);
    if (fault) row.faults = (row.faults ?? new Map()).set(cell.column, fault);
    if (formula && columnOf(SUMMARY.exec(formula)?.[1] ?? "") === cell.column) row.isSummary = true;
    const text = spell(stored);
    if (text === "" && !fault) return;
    if (cell.type !== "n" && /^\d{1,3}\.\d{3}$/.test(text)) pointedTexts?.add(cell.column);
    while (row.cells.length < cell.column) row.cells.push("");
    row.cells[cell.column] = text;
  }

  const walk = walkXml(archive, path, {
    open(tag, attribute) {
      if (tag === "c") {
        const reference = attribute("r");
        const column = reference ? columnOf(reference) : cell.column + 1;
        if (column < 0 || column >= MOST_COLUMNS) refuseDamaged(archive.name);
        cell = { column, type: attribute("t") ?? "n", style: Number(attribute("s") ?? 0) };
      } else if (tag === "row") {
        const hidden = attribute("hidden");
        const number = Number(attribute("r")) || row.number + 1;
        row = { number, cells: [], isHidden: hidden === "1" || hidden === "true" };
        cell.column = -1;
      } else content.mark(tag, true);
    },
    text: (text) => content.add(text),
    close(tag) {
      if (tag === "c") closeCell();
      else if (tag !== "row") content.mark(tag, false);
      else if (row.cells.length > 0) rows.push(row);
    },
  });
  for await (const _ of walk) yield rows.splice(0);
}
