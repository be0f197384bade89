import { crc32, deflateRawSync } from "node:zlib";

/** A cell of a workbook: a number, a shared string, a boolean, a number with a style, or the cell's own XML. */
type Cell = number | string | boolean | null | { value: number; style: number } | { type: string; xml: string };

/** The styles of `workbook`. */
export const STYLE = { date: 1, timestamp: 2, duration: 3, days: 4 };

const STYLES = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="dd/mm/yyyy\\ hh:mm:ss.000"/>
<numFmt numFmtId="165" formatCode="[Red]0.0 &quot;days&quot;"/></numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
<cellXfs>${[0, 14, 164, 46, 165].map((id) => `<xf numFmtId="${id}"/>`).join("")}</cellXfs></styleSheet>`;

/** A file in memory. */
export function fileOf(content: string | Uint8Array, name = "table.csv"): File {
  return new File([content as BlobPart], name);
}

/** A CSV file from lines that are separated by spaces. */
export function rowsOf(lines: string): File {
  return fileOf(`${lines.replaceAll(" ", "\n")}\n`);
}

function fields(...parts: [bytes: 2 | 4, value: number][]): Buffer {
  return Buffer.concat(parts.map(([bytes, value]) => Buffer.from(new Uint32Array([value]).buffer, 0, bytes)));
}

/** A zip archive. `statedSize` may lie about a file's unpacked size. */
export function zipOf(files: Record<string, string>, statedSize = (_path: string, size: number) => size): Buffer {
  const bodies: Buffer[] = [];
  const directory: Buffer[] = [];
  const lengthOf = (parts: Buffer[]): number => parts.reduce((sum, part) => sum + part.length, 0);
  for (const [path, text] of Object.entries(files)) {
    const [name, data] = [Buffer.from(path), Buffer.from(text)];
    const packed = deflateRawSync(data);
    const shared = Buffer.concat([
      fields([2, 20], [2, 0], [2, 8], [4, 0], [4, crc32(data)]),
      fields([4, packed.length], [4, statedSize(path, data.length)], [2, name.length], [2, 0]),
    ]);
    directory.push(fields([4, 0x02014b50], [2, 20]), shared, Buffer.alloc(10), fields([4, lengthOf(bodies)]), name);
    bodies.push(fields([4, 0x04034b50]), shared, name, packed);
  }
  const count = Object.keys(files).length;
  const end = fields(
    [4, 0x06054b50],
    [4, 0],
    [2, count],
    [2, count],
    [4, lengthOf(directory)],
    [4, lengthOf(bodies)],
    [2, 0],
  );
  return Buffer.concat([...bodies, ...directory, end]);
}

/** The parts of a workbook with these sheets. A sheet whose name starts with a dot is hidden. */
export function workbookParts(sheets: Record<string, Cell[][]>, counts1904 = false): Record<string, string> {
  const strings: string[] = [];
  const contentOf = (cell: Exclude<Cell, null>): string => {
    if (typeof cell === "string") return ` t="s"><v>${strings.push(cell) - 1}</v>`;
    if (typeof cell === "boolean") return ` t="b"><v>${Number(cell)}</v>`;
    if (typeof cell === "number") return `><v>${cell}</v>`;
    return "xml" in cell ? ` t="${cell.type}">${cell.xml}` : ` s="${cell.style}"><v>${cell.value}</v>`;
  };
  const rowOf = (cells: Cell[], row: number): string => {
    const xml = cells.map((cell, column) =>
      cell === null ? "" : `<c r="${String.fromCharCode(65 + column)}${row + 1}"${contentOf(cell)}</c>`,
    );
    return cells.length > 0 ? `<row r="${row + 1}">${xml.join("")}</row>` : "";
  };
  const names = Object.keys(sheets);
  const listed = names.map(
    (name, at) => `<sheet name="${name}" r:id="s${at}"${name[0] === "." ? ' state="hidden"' : ""}/>`,
  );
  const related = names.map((_, at) => `<Relationship Id="s${at}" Type="x/worksheet" Target="worksheets/${at}.xml"/>`);
  return {
    "xl/workbook.xml": `<workbook><workbookPr date1904="${counts1904}"/><sheets>${listed.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${related.join("")}</Relationships>`,
    "xl/styles.xml": STYLES,
    ...Object.fromEntries(
      names.map((name, at) => [
        `xl/worksheets/${at}.xml`,
        `<worksheet><sheetData>${sheets[name]!.map(rowOf).join("")}</sheetData></worksheet>`,
      ]),
    ),
    "xl/sharedStrings.xml": `<sst>${strings.map((text) => `<si><t>${text.replaceAll("&", "&amp;")}</t></si>`).join("")}</sst>`,
  };
}

/** A workbook in memory. */
export function workbookOf(sheets: Record<string, Cell[][]>, counts1904 = false): File {
  return fileOf(zipOf(workbookParts(sheets, counts1904)), "book.xlsx");
}
