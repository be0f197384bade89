import type { Row } from "../table/rows.ts";
import { type CellFormat, spellNumber } from "./cell-formats.ts";
import { readXml, walkXml } from "./xml.ts";
import { type Archive, refuseDamaged } from "./zip.ts";

const MOST_COLUMNS = 16_384;

/** What the sheets of a workbook share. */
export interface SharedParts {
  readonly archive: Archive;
  readonly strings: readonly string[];
  readonly formats: readonly CellFormat[];
  readonly counts1904: boolean;
}

/** Gathers the text of a cell or shared string: its values and runs, but not its formula or phonetic guide. */
class CellText {
  private text = "";
  private inValue = false;
  private inGuide = false;

  mark(tag: string, isOpen: boolean): void {
    if (tag === "v" || tag === "t") this.inValue = isOpen;
    else if (tag === "rPh") this.inGuide = isOpen;
  }

  add(text: string): void {
    if (this.inValue && !this.inGuide) this.text += text;
  }

  take(): string {
    const { text } = this;
    this.text = "";
    return text.replace(/_x000D_|\0/g, "").trim();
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

/** The index of the column in a reference such as `AB12`. */
function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) column = column * 26 + reference.charCodeAt(at) - 64;
  return column - 1;
}

/** The rows of a sheet, with each cell as text. */
export async function* readSheet(shared: SharedParts, path: string): AsyncGenerator<Row[]> {
  const rows: Row[] = [];
  const content = new CellText();
  let row = { number: 0, cells: [] as string[] };
  let cell = { column: -1, type: "n", style: 0 };

  function spell(stored: string): string {
    if (stored === "") return "";
    if (cell.type === "s") return shared.strings[Number(stored)] ?? refuseDamaged(shared.archive.name);
    if (cell.type === "b") return stored === "1" ? "TRUE" : "FALSE";
    return cell.type === "n" ? spellNumber(stored, shared.formats[cell.style] ?? "number", shared.counts1904) : stored;
  }

  const walk = walkXml(shared.archive, path, {
    open(tag, attribute) {
      if (tag === "c") {
        const reference = attribute("r");
        const column = reference ? columnOf(reference) : cell.column + 1;
        if (column < 0 || column >= MOST_COLUMNS) refuseDamaged(shared.archive.name);
        cell = { column, type: attribute("t") ?? "n", style: Number(attribute("s") ?? 0) };
      } else if (tag === "row") {
        row = { number: Number(attribute("r")) || row.number + 1, cells: [] };
        cell.column = -1;
      } else content.mark(tag, true);
    },
    text: (text) => content.add(text),
    close(tag) {
      if (tag === "c") {
        const text = spell(content.take());
        if (text === "") return;
        while (row.cells.length < cell.column) row.cells.push("");
        row.cells[cell.column] = text;
      } else if (tag === "row") {
        if (row.cells.length > 0) rows.push(row);
      } else content.mark(tag, false);
    },
  });
  for await (const _ of walk) yield rows.splice(0);
}
