import { SECONDS_PER_DAY, SPREADSHEET_EPOCH } from "../cells/units.ts";
import { readXml } from "./xml.ts";
import type { Archive } from "./zip.ts";

/** What a cell's number format says that its number is. */
export type CellFormat = "number" | "date" | "clock";

/** Days from the origin of the usual date system to that of the 1904 system. */
const DAYS_TO_1904 = 1462;

/** The formats that a workbook need not spell out (ECMA-376, part 1, 18.8.30). */
function builtInFormat(id: number): CellFormat {
  if ((id >= 18 && id <= 21) || (id >= 45 && id <= 47) || id === 32 || id === 33) return "clock";
  return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? "date" : "number";
}

function formatOfCode(code: string): CellFormat {
  const letters = code.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general/gi, "");
  // Without a year, days may be those of a duration. The size of the number then tells.
  if (/y/i.test(letters)) return "date";
  return /[dhs]|\[m/i.test(letters) ? "clock" : "number";
}

/** The format of each cell style in a workbook's styles part. */
export async function readCellFormats(archive: Archive, path: string): Promise<CellFormat[]> {
  const codes = new Map<number, string>();
  const formats: CellFormat[] = [];
  let inCellStyles = false;
  await readXml(archive, path, {
    open(tag, attribute) {
      if (tag === "cellXfs") inCellStyles = true;
      if (tag === "numFmt") codes.set(Number(attribute("numFmtId")), attribute("formatCode") ?? "");
      if (tag !== "xf" || !inCellStyles) return;
      const id = Number(attribute("numFmtId"));
      const code = codes.get(id);
      formats.push(code === undefined ? builtInFormat(id) : formatOfCode(code));
    },
    close(tag) {
      if (tag === "cellXfs") inCellStyles = false;
    },
  });
  return formats;
}

/** A numeric cell as the text that a CSV file would hold: an ISO date, hours:minutes:seconds, or the number. */
export function spellNumber(stored: string, format: CellFormat, counts1904: boolean): string {
  const days = Number(stored);
  if (format === "number" || stored === "" || !(days >= 0 && days < 3e6)) return stored;
  const milliseconds = Math.round(days * SECONDS_PER_DAY * 1000);
  // A time format also hides the date of a full timestamp; no duration is as long as a date is far from the origin.
  if (format === "clock" && days < 20_000) {
    return `${Math.floor(milliseconds / 3_600_000)}${new Date(milliseconds).toISOString().slice(13, 23)}`;
  }
  const origin = SPREADSHEET_EPOCH + (counts1904 ? DAYS_TO_1904 * SECONDS_PER_DAY : 0);
  return new Date(origin * 1000 + milliseconds).toISOString().replace(/(T00:00:00)?\.000Z$|Z$/, "");
}
