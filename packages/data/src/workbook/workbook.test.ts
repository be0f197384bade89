import { expect, test } from "vitest";
import { fileOf, STYLE, workbookOf, workbookParts, zipOf } from "../../../../test/support/tables.ts";
import { readLifetimes } from "../lifetimes/read-lifetimes.ts";
import { readLog } from "../logs/read-log.ts";

const PUMPS = [
  ["time", "event"],
  [1.234, 1],
  [5, 0],
  [7, 1],
];
const timesOf = async (file, options) => [...(await readLifetimes(file, options)).time];

test("cells of every type are read, below a title and beside empty columns", async () => {
  const file = workbookOf({
    Pumps: [
      ["R&D pumps"],
      [],
      [
        null,
        { type: "inlineStr", xml: "<is><r><t>ti</t></r><r><t>me</t></r><rPh><t>x</t></rPh></is>" },
        null,
        "failed",
      ],
      [null, { value: 12.5, style: STYLE.days }, null, true],
      [null, { type: "n", xml: "<f>B4*2</f><v>25</v>" }, null, false],
      [null, " 31 ", null, true],
    ],
  });
  const { time, running, source } = await readLifetimes(file);
  expect([[...time], [...running]]).toEqual([
    [12.5, 25, 31],
    [0, 1, 0],
  ]);
  expect(source.format).toMatch(/sheet "Pumps"/);
});

test("a bad cell is named by its row in the sheet", async () => {
  const file = workbookOf({ A: [...PUMPS, [], [], [{ type: "e", xml: "<v>#DIV/0!</v>" }, 1]] });
  await expect(readLifetimes(file)).rejects.toThrow(/row 7, column "time": the cell holds "#DIV\/0!"/);
});

test.each([
  ["an error that reads as empty in a text file", { type: "e", xml: "<v>#N/A</v>" }, /"#N\/A".*B3/],
  ["a formula without its value", { type: "n", xml: "<f>A3+9</f>" }, /formula without its value.*B3/],
])("%s is refused in a column that is read, and not in another", async (_kind, cell, message) => {
  const rows = [
    [1, 2],
    [3, cell],
    [4, 6],
  ];
  await expect(timesOf(workbookOf({ A: [["lower", "upper"], ...rows] }))).rejects.toThrow(message);
  expect(await timesOf(workbookOf({ A: [["time", "cost"], ...rows] }))).toEqual([1, 3, 4]);
});

test("a formula that gives an empty text is an empty cell, and one that sums up its column is no unit", async () => {
  const [empty, average] = [
    { type: "str", xml: '<f>""</f><v></v>' },
    { type: "n", xml: "<f>AVERAGE(A2:A3)</f><v>2</v>" },
  ];
  const { upper, warnings } = await readLifetimes(
    workbookOf({ A: [["lower", "upper"], [1, 2], [3, empty], [average]] }),
  );
  expect([[...upper], warnings.map(({ code }) => code)]).toEqual([[2, Infinity], ["rows-skipped"]]);
});

test("a point in a number that is stored as text may stand between thousands", async () => {
  const codesFor = async (age) =>
    (await readLifetimes(workbookOf({ A: [PUMPS[0], [age, 1], [835, 0]] }))).warnings.map(({ code }) => code);
  expect([await codesFor("4.404"), await codesFor(4.404)]).toEqual([["decimal-assumed"], []]);
});

test.each([
  [false, 0],
  [true, 1462],
])("dates and durations keep their meaning (1904 system: %s)", async (counts1904, shift) => {
  const row = (day, days) => [
    { value: day - shift, style: STYLE.timestamp },
    { value: days, style: STYLE.duration },
  ];
  const log = await readLog(
    workbookOf({ A: [["arrival", "duration"], row(45292, 1.5), row(45292.5 + 0.25 / 86400, 1 / 86400)] }, counts1904),
  );
  expect(log.origin).toEqual({ kind: "date", value: Date.UTC(2024, 0, 1) / 1000 });
  expect([[...log.arrivals], [...log.durations]]).toEqual([
    [0, 43200.25],
    [129600, 1],
  ]);
});

test("the one sheet with a table is taken; between two, --sheet decides", async () => {
  expect(await timesOf(workbookOf({ Notes: [["Read me"]], ".old": PUMPS.slice(0, 3), Pumps: PUMPS }))).toEqual([
    1.234, 5, 7,
  ]);
  const file = workbookOf({ Pumps: PUMPS, Fans: PUMPS.slice(0, 3) });
  await expect(readLifetimes(file)).rejects.toThrow(/"Pumps", "Fans".*--sheet/);
  for (const sheet of ["fans", 2, "2"]) expect(await timesOf(file, { sheet })).toEqual([1.234, 5]);
  await expect(readLifetimes(file, { sheet: "Cars" })).rejects.toThrow(/no sheet "Cars"/);
});

test.each([
  [2e9, /unpacks to more than the size limit of 1 GB/],
  [20, /damaged/],
])("a sheet that states a size of %d bytes is refused", async (stated, message) => {
  const bytes = zipOf(workbookParts({ A: PUMPS }), (path, size) => (path.includes("worksheets") ? stated : size));
  await expect(readLifetimes(fileOf(bytes))).rejects.toThrow(message);
});

test("a workbook that is cut short, and another kind of archive, are refused", async () => {
  await expect(readLifetimes(fileOf(zipOf(workbookParts({ A: PUMPS })).subarray(0, 400)))).rejects.toThrow(/damaged/);
  await expect(readLifetimes(fileOf(zipOf({ "content.xml": "<a/>" })))).rejects.toThrow(/not an \.xlsx workbook/);
});
