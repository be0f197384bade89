import { mkdtempSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { afterAll, describe, expect, test } from "vitest";
import { fileOf, rowsOf } from "../../../../test/support/tables.ts";
import { readLifetimes } from "../lifetimes/read-lifetimes.ts";

const CLEAN = "time,event\n1234.5,1\n87.25,0\n20500,1\n9,0\n";
const EXPECTED = { time: [1234.5, 87.25, 20500, 9], running: [0, 1, 0, 1] };
const withNotes = (note) => CLEAN.replace("event", "event,Größe µ").replace(/(\d)\n/g, `$1,${note}\n`);

async function read(content, options) {
  const { time, running } = await readLifetimes(fileOf(content), options);
  return { time: [...time], running: [...running] };
}

describe("every way of saving a table gives the clean file's rows", () => {
  test.each(
    Object.entries({
      clean: CLEAN,
      "no last line end": CLEAN.trim(),
      CRLF: CLEAN.replaceAll("\n", "\r\n"),
      CR: CLEAN.replaceAll("\n", "\r"),
      "doubled CR": CLEAN.replaceAll("\n", "\r\r\n"),
      "mixed line ends": CLEAN.replace("\n", "\r\n").replace("0\n", "0\r"),
      "end-of-file mark": `${CLEAN}\x1a`,
      tabs: CLEAN.replaceAll(",", "\t"),
      semicolons: CLEAN.replaceAll(",", ";"),
      bars: CLEAN.replaceAll(",", "|"),
      "aligned with spaces": CLEAN.replaceAll(",", "     ").replace(/^/gm, "  "),
      "a Markdown table": "| time | event |\n|---|---|\n| 1234.5 | 1 |\n| 87.25 | 0 |\n| 20500 | 1 |\n| 9 | 0 |\n",
      "psql's output": " time | event\n------+------\n 1234.5 | 1\n 87.25 | 0\n 20500 | 1\n 9 | 0\n(4 rows)\n",
      "semicolons and decimal commas": CLEAN.replaceAll(",", ";").replaceAll(".", ","),
      "tabs and decimal commas": CLEAN.replaceAll(",", "\t").replaceAll(".", ","),
      "quoted decimal commas": 'time,event\n"1234,5",1\n"87,25",0\n20500,1\n9,0\n',
      "commas between thousands": 'time,event\n"1,234.5",1\n87.25,0\n"20,500",1\n9,0\n',
      "points between thousands": "time;event\n1.234,5;1\n87,25;0\n20.500;1\n9;0\n",
      "spaces between thousands": "time;event\n1\u202f234,5;1\n87,25;0\n20\u00a0500;1\n9;0\n",
      "apostrophes between thousands": "time;event\n1'234.5;1\n87.25;0\n20’500;1\n9;0\n",
      exponents: "time,event\n1.2345E+03,1\n8.725e1,0\n+2.05E4,1\n9.,0\n",
      "units in the cells": "time,event\n1234.5 km,1\n87.25 km,0\n20500 km,1\n9 km,0\n",
      "numbers kept as text": `time,event\n'1234.5,1\n="87.25",0\n20500,1\n9,0\n`,
      "all quoted": CLEAN.replace(/[^,\n]+/g, '"$&"'),
      "padded and quoted": CLEAN.replace(/[^,\n]+/g, ' "$&" '),
      "UTF-8 with a mark": `\ufeff${CLEAN}`,
      "UTF-16 with a mark": Buffer.from(`\ufeff${CLEAN}`, "utf16le"),
      "UTF-16 without a mark": Buffer.from(CLEAN, "utf16le"),
      "UTF-16, big end first": Buffer.from(`\ufeff${CLEAN}`, "utf16le").swap16(),
      "Windows-1252": Buffer.from(withNotes("é"), "latin1"),
      "a sep= line": `sep=;\r\n${CLEAN.replaceAll(",", ";")}`,
      "a sep= line with a rare delimiter": `\ufeffsep=^\n${CLEAN.replaceAll(",", "^")}`,
      titles: `Pump failures, north site\nTime to failure\n\n${CLEAN}`,
      "titles with commas above semicolons": `Site 4, hall 2, 2024\nBy A, B\n${CLEAN.replaceAll(",", ";")}`,
      "titles that look like rows": `Units,4\nExported,2024-01-31\n2024,\n${CLEAN}`,
      "a header over the header": `Age,Outcome\n${CLEAN}`,
      "a row of units": CLEAN.replace("\n", "\n[h],[-]\n"),
      "empty rows": CLEAN.replaceAll("\n", "\n\n,\n  \n"),
      "an empty first column": CLEAN.replace(/^(?=.)/gm, ","),
      "trailing delimiters": CLEAN.replaceAll("\n", ",,\n"),
      "case and spaces in headers": CLEAN.replace("time,event", " TIME , Event "),
      "a header behind #": `# ${CLEAN}`,
      "a row index": ",time,event\n0,1234.5,1\n1,87.25,0\n2,20500,1\n3,9,0\n",
      "the header repeated": CLEAN.replace("0\n", "0\ntime,event\n"),
      "notes with delimiters and line ends": withNotes('"a;b, ""c""\nd|e"'),
      "notes with inch marks": withNotes('3" pipe; old'),
      "a code fence": `\`\`\`csv\n${CLEAN}\`\`\`\n`,
      "short rows": CLEAN.replace("event", "event,note"),
    }),
  )("%s", async (_form, content) => {
    expect(await read(content)).toEqual(EXPECTED);
  });

  test("a file longer than one piece, whose only Windows character is at the end", async () => {
    const rows = Array.from({ length: 9000 }, (_, row) => `${row + 0.5},1,"a\r\nb"\r\n`);
    const content = Buffer.from(`time,event,type\r\n${rows.join("")}7,1,\x80é\r\n`, "latin1");
    const { time, groups, source } = await readLifetimes(fileOf(content), { by: "type" });
    expect([...time]).toEqual([...rows.map((_, row) => row + 0.5), 7]);
    expect([...groups.keys()].sort()).toEqual(["a\nb", "€é"]);
    expect(source.format).toBe("Windows-1252 text separated by commas");
  });

  test("one column, with decimal commas or without a header", async () => {
    expect((await read("hours\n3,5\n4,25\n7\n")).time).toEqual([3.5, 4.25, 7]);
    expect((await read("3.5\n4.25\n7\n")).time).toEqual([3.5, 4.25, 7]);
  });

  test("a header of unknown names is found by the flags, below a title that looks like a row", async () => {
    expect((await read("Units,2\nfoo,bar\n5,1\n7,0\n", { timeColumn: "foo", failed: 1 })).time).toEqual([5, 7]);
  });

  test("another encoding, by name", async () => {
    const content = Buffer.from("\xe2\xf0\xe5\xec\xff,b,event\n5,1,1\n", "latin1");
    expect((await read(content, { encoding: "windows-1251", timeColumn: "время" })).time).toEqual([5]);
  });
});

describe("a number such as 1,234", () => {
  test.each([
    ["time\tevent\n1,234\t1\n12,500\t0\n", /line 2, column "time", "1,234" is 1234 .* 1\.234 .*--decimal/],
    ["time;event\n1.234;1\n950;0\n", /"1.234".*--decimal point or --decimal comma/],
  ])("is refused where nothing settles it", async (content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });

  test("is settled by the flag, another column or a late row", async () => {
    expect((await read("time;event\n1.234;1\n", { decimal: "comma" })).time).toEqual([1234]);
    expect((await read("time;event;cost\n1.234;1;3,5\n")).time).toEqual([1234]);
    expect((await read(`time\tevent\n${"1,234\t1\n".repeat(5000)}2,5\t0\n`)).time[0]).toBe(1.234);
  });

  test("follows the delimiter's convention, with a warning", async () => {
    const { time, warnings } = await readLifetimes(fileOf('time,event\n"3,961",1\n"150,400",0\n'));
    expect([...time]).toEqual([3961, 150400]);
    expect(warnings.map(({ code }) => code)).toEqual(["decimal-assumed"]);
  });
});

describe("no row is lost in silence", () => {
  test.each([
    ["time,event 5,1 x7,1 9,0", /line 3, column "time": the cell holds "x7"/],
    ["time,event oops,what 5,1 9,0", /line 2, column "(time|event)"/],
    ["time,state n/a,S 5,F 9,S", /line 2, column "time"/],
    ["a,b about-3,F 5,F 9,S", /line 2, column "a"/],
    ["a,b 4,failed n/a,failed 5,failed 9,running", /line 3, column "a"/],
    ["time,event 5, 9,", /line 2, column "event"/],
    ["time,event 5,1 ,1 9,0", /line 3, column "time": the cell is empty/],
    ["time,event 5,1 NaN,1 9,0", /line 3, column "time"/],
    ["time,event 5,1 1e999,1 9,0", /line 3, column "time"/],
    ["time,event 5,1 0x10,1 9,0", /line 3, column "time"/],
    ["time,event 5,1 6,0 9", /line 4, column "event": the cell is empty/],
    ["time,event 5,1 6,5,1 9,0", /line 3: the row has 3 cells/],
    ["time;event 5,5;1 6.25;1 9,75;0", /line 3, column "time".*decimal comma/],
    ['time,event,note 5,1,a 6,1,"open 7,1,b 8,0,c', /line 3: a cell opens a quotation mark/],
    ['time,event,note 5,1,"a 6,1,b 7,1,"c 8,0,d', /line 2: a cell opens a quotation mark/],
    ['Title  time,event,note 5,1,"a b"  x,1,c 7,1,d', /line 7, column "time"/],
    ["id,time,event a,5,1 see:notes b,6,1", /line 3, column "event"/],
  ])("%s", async (lines, message) => {
    await expect(readLifetimes(rowsOf(lines))).rejects.toMatchObject({
      code: "input",
      message: expect.stringMatching(message),
    });
  });

  test("comments, totals and closing notes are left out with a warning", async () => {
    const { time, warnings } = await readLifetimes(
      fileOf("id,time,event\na,5,1\n# moved\nb,7,0\nTotal,12,1\nSource: our records\n"),
    );
    expect([...time]).toEqual([5, 7]);
    expect(warnings).toEqual([{ code: "rows-skipped", message: expect.stringMatching(/line 3 .*2 more/) }]);
  });

  test("a cell's control characters do not reach a message", async () => {
    const { message } = await readLifetimes(rowsOf("time,event 5,1 6,1 \x1b[2J\x9b,1")).catch((error) => error);
    expect(message).toContain("\\u001b[2J\\u009b");
  });
});

describe("files", () => {
  const folder = mkdtempSync(join(tmpdir(), "monro-table-"));
  afterAll(() => rmSync(folder, { recursive: true }));

  test("are read by path and by URL", async () => {
    const path = join(folder, "a b.csv");
    writeFileSync(path, CLEAN);
    for (const file of [path, pathToFileURL(path)])
      expect([...(await readLifetimes(file)).time]).toEqual(EXPECTED.time);
  });

  test("past the size limit are refused unread", async () => {
    const path = join(folder, "huge.csv");
    writeFileSync(path, CLEAN);
    truncateSync(path, 5e9);
    await expect(readLifetimes(path)).rejects.toThrow(/size limit of 4 GB/);
  });

  test.each([
    [join(folder, "missing.csv"), /no such file/],
    [folder, /it is a folder/],
    [fileOf(""), /is empty/],
    [fileOf("time,event\n"), /no rows of data/],
    [fileOf(Buffer.from("d0cf11e0a1b11ae1", "hex")), /old \.xls/],
    [fileOf(gzipSync(CLEAN)), /compressed/],
    [fileOf('[{"time": 3}]'), /JSON/],
    [fileOf(Buffer.from("89504e470d0a1a0a0000000d49484452", "hex")), /not text/],
    [fileOf("x".repeat(3e6)), /characters long/],
  ])("that are no table are refused (%#)", async (file, message) => {
    await expect(readLifetimes(file)).rejects.toThrow(message);
  });
});
