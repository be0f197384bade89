import { MonroError } from "@monro/simulation";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fileOf, STYLE, workbookParts, zipOf } from "../../../test/support/tables.ts";
import { readLifetimes, readLog } from "./index.ts";

const TEXTS = [
  'Pumps\nid,type,time,event,entry,n\na,x,"1,200.5",F,0,1\nb,y,7,S,2,3\nc,x,9e2,F,1,1\n',
  "installed;removed;failed\r\n13.03.2020;01.04.2021;ja\r\n14.03.2020;;nein\r\n15.03.2020;02.04.2022;nein\r\n",
  "lower\tupper\n1,5\t2\n\t3\n4\t\n",
  "time,duration_ms\n2024-03-13T12:00:00.5Z,3\n2024-03-13T12:00:02+01:00,4\n2024-03-13T12:00:07Z,0\n",
  "date|start|end\n3/13/2024|9:00 AM|9:05 AM\n3/14/2024|1:00 PM|1:20 PM\n",
  "arrival duration\n1710331200 1m30s\n1710331205 250ms\n",
];
const PIECES = [
  ...'",;\t\n\r .-:/#0159eTZ\0\ufeffé<>&',
  "1e308",
  "99999999999999999999",
  "NaN",
  "sep=",
  "Total",
  "</c>",
];
const PARTS = workbookParts({
  A: [
    ["arrival", "duration_s", "time", "event"],
    ...[1, 2].map((row) => [{ value: 45000 + row, style: STYLE.timestamp }, row, 5 * row, true]),
  ],
});

const edits = fc.array(fc.record({ at: fc.nat(), cut: fc.nat(4), piece: fc.constantFrom("", ...PIECES) }), {
  maxLength: 4,
});
const edited = (text, changes) =>
  changes.reduce(
    (now, { at, cut, piece }) => now.slice(0, at % (now.length + 1)) + piece + now.slice((at % (now.length + 1)) + cut),
    text,
  );

const damagedText = fc.tuple(fc.constantFrom(...TEXTS), edits).map(([text, changes]) => edited(text, changes));
const damagedXml = fc
  .tuple(fc.constantFrom(...Object.keys(PARTS)), edits)
  .map(([path, changes]) => zipOf({ ...PARTS, [path]: edited(PARTS[path], changes) }));
const damagedZip = edits.map((changes) => Buffer.from(edited(zipOf(PARTS).toString("latin1"), changes), "latin1"));

function refusal(error) {
  if (!(error instanceof MonroError && error.code === "input")) throw error;
}

test.each([
  ["text", damagedText, 500],
  ["a workbook's XML", damagedXml, 80],
  ["a workbook's bytes", damagedZip, 80],
  ["noise", fc.uint8Array({ maxLength: 200 }), 100],
])("damaged %s gives sound numbers or a refusal", async (_kind, contents, numRuns) => {
  const property = fc.asyncProperty(contents, async (content) => {
    const lifetimes = await readLifetimes(fileOf(content), { asOf: "2030-01-01" }).catch(refusal);
    lifetimes?.time.forEach((age, row) => {
      expect(
        lifetimes.entry[row] >= 0 && lifetimes.entry[row] <= age && age <= lifetimes.upper[row] && age < Infinity,
      ).toBe(true);
    });
    const log = await readLog(fileOf(content)).catch(refusal);
    if (log) expect([...log.gaps, ...log.durations].every((time) => time >= 0 && time < Infinity)).toBe(true);
  });
  await fc.assert(property, { seed: 7, numRuns });
});
