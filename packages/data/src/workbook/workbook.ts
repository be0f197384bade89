import { kindOfCell } from "../cells/kinds.ts";
import { quote, quoteAll, refuse } from "../refusal.ts";
import type { Row, RowSource } from "../table/rows.ts";
import { readCellFormats } from "./cell-formats.ts";
import { MergedCells } from "./merged-cells.ts";
import { readSharedStrings, readSheet, type SharedParts } from "./sheet.ts";
import { readXml } from "./xml.ts";
import { type Archive, openArchive, refuseDamaged } from "./zip.ts";

const ROWS_EXAMINED = 200;

interface Sheet {
  readonly title: string;
  readonly path: string;
  readonly hidden: boolean;
}

interface Relation {
  readonly id: string;
  readonly type: string;
  readonly path: string;
}

/** A target is a URL, relative to the folder of the part that names it. */
function resolvePath(folder: string, target: string): string {
  const base = `file:///${folder}`;
  if (!URL.canParse(target, base)) return target;
  const { pathname } = new URL(target, base);
  return pathname.slice(1).replace(/(%[\da-f]{2})+/gi, (coded) => new URLSearchParams(`_=${coded}`).get("_")!);
}

/** The parts that the part at `path` refers to; the empty path is the package itself. */
async function relationsOf(archive: Archive, path: string): Promise<Relation[]> {
  const folder = path.slice(0, path.lastIndexOf("/") + 1);
  const list = `${folder}_rels/${path.slice(folder.length)}.rels`;
  const relations: Relation[] = [];
  if (!archive.has(list)) return relations;
  await readXml(archive, list, {
    open(tag, attribute) {
      if (tag !== "Relationship") return;
      const target = attribute("Target") ?? "";
      relations.push({
        id: attribute("Id") ?? "",
        type: attribute("Type")?.split("/").at(-1) ?? "",
        path: resolvePath(folder, target),
      });
    },
  });
  return relations;
}

async function readContents(archive: Archive): Promise<{ sheets: Sheet[]; shared: SharedParts }> {
  const { name } = archive;
  const main =
    (await relationsOf(archive, "")).find(({ type }) => type === "officeDocument")?.path ?? "xl/workbook.xml";
  if (!archive.has(main) || !/workbook[^/]*\.xml$/i.test(main)) {
    refuse(`${quote(name)} is a zip archive, but not an .xlsx workbook. Unpack it, or save it as .xlsx or CSV.`);
  }
  const relations = await relationsOf(archive, main);
  const sheets: Sheet[] = [];
  let [counts1904, isUncomputed] = [false, false];
  await readXml(archive, main, {
    open(tag, attribute) {
      if (tag === "workbookPr") counts1904 ||= /^(1|true)$/.test(attribute("date1904") ?? "");
      if (tag === "calcPr") isUncomputed = /^(1|true)$/.test(attribute("fullCalcOnLoad") ?? "");
      if (tag !== "sheet") return;
      const { path } = relations.find(({ id }) => id === attribute("id")) ?? refuseDamaged(name);
      sheets.push({ title: attribute("name") ?? "", path, hidden: /hidden/i.test(attribute("state") ?? "") });
    },
  });

  async function readPart<Item>(
    type: string,
    read: (archive: Archive, path: string) => Promise<Item[]>,
  ): Promise<Item[]> {
    const path = relations.find((relation) => relation.type === type)?.path ?? `xl/${type}.xml`;
    return archive.has(path) ? read(archive, path) : [];
  }

  const strings = await readPart("sharedStrings", readSharedStrings);
  return {
    sheets,
    shared: { archive, strings, formats: await readPart("styles", readCellFormats), counts1904, isUncomputed },
  };
}

/** Whether a sheet begins like a table, with at least two rows that hold a number or date, rather than like notes. */
async function holdsTable(batches: AsyncIterable<readonly Row[]>): Promise<boolean> {
  const rows: Row[] = [];
  for await (const batch of batches) {
    rows.push(...batch.slice(0, ROWS_EXAMINED));
    if (rows.length >= ROWS_EXAMINED) break;
  }
  const isValue = (cell: string): boolean => !["text", "missing"].includes(kindOfCell(cell));
  return rows.filter(({ cells }) => cells.some(isValue)).length >= 2;
}

/** The rows of the wanted sheet, or of the only one that holds a table. */
export async function readWorkbook(name: string, bytes: Uint8Array, wanted?: string | number): Promise<RowSource> {
  const { sheets, shared } = await readContents(await openArchive(name, bytes));
  const titles = (some: readonly Sheet[]): string => quoteAll(some.map(({ title }) => title));

  function namedSheet(title: string): Sheet {
    return (
      sheets.find((sheet) => sheet.title.trim().toLowerCase() === title.trim().toLowerCase()) ??
      sheets[Number(title) - 1] ??
      refuse(`${quote(name)} has no sheet ${quote(title)}. Give --sheet one of ${titles(sheets)}.`)
    );
  }

  async function onlySheet(): Promise<Sheet> {
    if (sheets.length === 1) return sheets[0]!;
    const tables: Sheet[] = [];
    for (const sheet of sheets)
      if (!sheet.hidden && (await holdsTable(readSheet(shared, sheet.path)))) tables.push(sheet);
    if (tables.length > 1) refuse(`${quote(name)} has tables on the sheets ${titles(tables)}. Pick one with --sheet.`);
    return tables[0] ?? sheets[0] ?? refuseDamaged(name);
  }

  const sheet = wanted === undefined ? await onlySheet() : namedSheet(String(wanted));
  const pointedTexts = new Set<number>();
  const merged = new MergedCells();
  return {
    batches: merged.fill(shared.archive, sheet.path, readSheet(shared, sheet.path, pointedTexts)),
    pointedTexts,
    firstMerged: merged.firstFilled,
    rowWord: "row",
    usualMark: ".",
    format: () => `workbook, sheet ${quote(sheet.title)}`,
  };
}
