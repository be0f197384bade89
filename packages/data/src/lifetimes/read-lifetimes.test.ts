import { describe, expect, test } from "vitest";
import { codesOf } from "../../../../test/support/agreement.ts";
import { fileOf, rowsOf, STYLE, workbookOf } from "../../../../test/support/tables.ts";
import { readLifetimes } from "./read-lifetimes.ts";

const read = (text, options) => readLifetimes(fileOf(text), options);
const rolesOf = ({ source }) => Object.fromEntries(source.columns.map(({ role, name }) => [role, name]));
const agesOf = ({ time, upper }) => [...time].map((age, row) => [age, upper[row]]);

describe("events", () => {
  test.each([
    ["event", "1", "0"],
    ["event", "1.00", "0.0"],
    ["State", "F", "S"],
    ["censoring", "f", "c"],
    ["failed", "yes", "No"],
    ["Failed?", "Y", "N"],
    ["is_failure", "T", "F"],
    ["event", "TRUE", "FALSE"],
    ["anything", "Failed", "suspended"],
    ["status", "failure", "In service"],
    ["Ausfall", "ja", "nein"],
    ["censored", "0", "1"],
    ["still running", "no", "yes"],
    ["status (1=failed, 0=censored)", "1", "0"],
    ["status (0=failed, 1=running)", "0", "1"],
    ["status (running=1, failed=0)", "0", "1"],
    ["event (1 = suspended)", "0", "1"],
    ["event observed (0 = censored)", "1", "0"],
    ["censored (0 = yes)", "1", "0"],
    ["failed (0 = no, 1 = yes)", "1", "0"],
    ["failed (0/1)", "1", "0"],
    ["failed (yes/no)", "yes", "no"],
    ["has not failed", "0", "1"],
    ["replaced before failure", "no", "yes"],
    ["not_censored", "1", "0"],
    ["failure date", "2024-03-01", ""],
  ])("%s: %s and %s", async (header, failed, running) => {
    const lifetimes = await read(`time;${header}\n5;${running}\n7;${failed}\n9;${running}\n`);
    expect([[...lifetimes.running], lifetimes.warnings]).toEqual([[1, 0, 1], []]);
  });

  test.each(["c", "censoring", "Censor", "cens", "flag", "event (1 = overhaul)", "failed / not failed"])(
    "1 under %s needs --failed",
    async (header) => {
      const text = `time,${header}\n5,0\n7,1\n`;
      await expect(read(text)).rejects.toThrow(/--failed 1 or --failed 0/);
      expect([...(await read(text, { failed: 0 })).running]).toEqual([0, 1]);
    },
  );

  test.each([
    ["time,event 5,1 7,2 9,1", {}, /line 3, column "event".*--failed/],
    ["time,status 5,failed 7,replaced", {}, /line 3, column "status".*--failed/],
    ["time,status 5,F 7,S", { failed: "X" }, /holds only "F", "S"/],
    ["time,status 5,F 7,S 9,", { failed: "F" }, /line 4, column "status": the cell is empty/],
    ["time,failure_mode 5,seal 7,", {}, /line 2, column "failure_mode".*--event-column none/],
    ["time,event,censored 5,1,1 7,0,0", {}, /--event-column/],
  ])("%s is refused", async (lines, options, message) => {
    await expect(readLifetimes(rowsOf(lines), options)).rejects.toThrow(message);
  });

  test("--failed takes several values, or a mark beside empty cells", async () => {
    expect([
      ...(await read("time,status\n5,seal\n7,none left\n9,Bearing\n", { failed: "seal,bearing" })).running,
    ]).toEqual([0, 1, 0]);
    expect([...(await read("time,broke\n5,x\n7,\n", { failed: "x" })).running]).toEqual([0, 1]);
  });

  test("what had to be assumed is said", async () => {
    expect(codesOf(await read("time,status\n5,1\n7,0\n"))).toEqual(["event-assumed"]);
    expect(codesOf(await read("time,event,weight\n5,1,30\n7,0,2\n"))).toEqual(["unread-count-column"]);
    expect(codesOf(await read("time\n5\n7\n"))).toEqual(["no-event-column"]);
  });
});

describe("columns", () => {
  test.each([
    ["Serial No,Operating Hours,Status,Cost\n17,5,F,3", { time: "Operating Hours", event: "Status" }],
    ["Tire age,Survival,failed\n2,5,1", { time: "Survival", event: "failed" }],
    ["unit,timeToFailure,failure,Qty\n3,5,1,2", { time: "timeToFailure", event: "failure", count: "Qty" }],
    ["start,stop,event\n2,5,1", { entry: "start", time: "stop", event: "event" }],
    [
      "Age (years),Entry age,Event,Installed\n5,2,1,2001-01-01",
      { time: "Age (years)", entry: "Entry age", event: "Event" },
    ],
    [
      "Number in State,State,State End Time\n2,F,5",
      { count: "Number in State", event: "State", time: "State End Time" },
    ],
    [
      "Last inspected,Time to failure,State\n2,5,F",
      { time: "Last inspected", upper: "Time to failure", event: "State" },
    ],
    ["Nr;Betriebsstunden;Ausgefallen\n4;5;ja", { time: "Betriebsstunden", event: "Ausgefallen" }],
    ["upper temp,time,event\n9,5,1", { time: "time", event: "event" }],
    ["hours_left,time,event\n9,5,1", { time: "time", event: "event" }],
    ["5.5,F\n7,S", { time: "1", event: "2" }],
  ])("%j", async (text, roles) => {
    expect(rolesOf(await read(text))).toEqual(roles);
  });

  test.each([
    ["hours,cycles,event 5,9,1", {}, /"hours", "cycles" could hold the lifetimes.*--time-column/],
    ["start,end,event 1,5,1", {}, /--upper-column "end".*--entry-column "start"/],
    ["time,failures 10,2 20,3", { eventColumn: "none" }, /--count-column "failures"/],
    ["a,b,event 5,9,1", {}, /--time-column/],
    ["time,time,event 5,9,1", { timeColumn: "time" }, /several columns.*1 or 2/],
    ["time,event 5,1", { timeColumn: "tme" }, /Did you mean "time"/],
    ["time,event 5,1", { timeColumn: "time", eventColumn: "1" }, /both name/],
    ["time,event,entry 5,1,0 7,1,8", {}, /line 3, column "entry"/],
    ["time,event,count 5,1,1 7,1,2.5", {}, /line 3, column "count"/],
    ["lower,upper 5,6 7,3", {}, /line 3, column "upper"/],
  ])("%s is refused", async (lines, options, message) => {
    await expect(readLifetimes(rowsOf(lines), options)).rejects.toThrow(message);
  });

  test("intervals may be open at either end", async () => {
    const lifetimes = await readLifetimes(rowsOf("left,right 2,5 ,3 4, 6,Inf 7,7"));
    expect(agesOf(lifetimes)).toEqual([
      [2, 5],
      [0, 3],
      [4, Infinity],
      [6, Infinity],
      [7, 7],
    ]);
  });

  test("an entry age is brought to the unit of the lifetimes", async () => {
    const { entry, unit } = await readLifetimes(rowsOf("age_years,event,entry_months 5,1,18"));
    expect([entry[0], unit]).toEqual([1.5, "y"]);
  });

  test("types are split by --by, and warned of without it", async () => {
    const file = rowsOf("model,time,event A,5,1 b,6,1 a,7,0 __proto__,8,1 b,9,0 A,3,1");
    const { groups } = await readLifetimes(file, { by: "Model" });
    expect(new Map([...groups].map(([name, { time }]) => [name, [...time]]))).toEqual(
      new Map([
        ["A", [5, 7, 3]],
        ["b", [6, 9]],
        ["__proto__", [8]],
      ]),
    );
    expect(codesOf(await readLifetimes(file))).toEqual(["unread-type-column"]);
  });
});

describe("dates", () => {
  const asOf = "2024-03-31";
  const EXPECTED = [
    [366, 366],
    [30, Infinity],
  ];

  test.each([
    ["install_date,failure_date", "2023-03-13,2024-03-13", "2024-03-01,"],
    ["Installed,Failed", "13/03/2023,13/03/2024", "01/03/2024,n/a"],
    ["Installed,Failed", "3/13/23,3/13/24", "3/1/24,in service"],
    ["Einbau,Ausfall", "13.03.2023,13.03.2024", "01.03.2024,31.12.9999"],
    ["Commissioned,Date of failure", '13-Mar-2023,"March 13th, 2024"', "1 März 2024,-"],
    ["installed,failed", "20230313,20240313", "20240301,"],
    ["installed,failed", "44998,45364", "45352,"],
    ["start,end,status", "2023-03-13,2024-03-13,F", "2024-03-01,2024-03-31,S"],
    ["installed,removed,removal reason", "2023-03-13,2024-03-13,Failure", "2024-03-01,,"],
    ["installed,removed,failed", "2023-03-13,2024-03-13,1", "2024-03-01,,0"],
  ])("%s: %s", async (...lines) => {
    const lifetimes = await read(lines.join("\n"), { asOf });
    expect([agesOf(lifetimes), [...lifetimes.running], lifetimes.unit]).toEqual([EXPECTED, [0, 1], "d"]);
  });

  test("in a workbook, and in years", async () => {
    const date = (value) => ({ value, style: STYLE.date });
    const file = workbookOf({ A: [["installed", "failed"], [date(44998), date(45364)], [date(45352)]] });
    expect(agesOf(await readLifetimes(file, { asOf }))).toEqual(EXPECTED);
    const years = await readLifetimes(rowsOf("install_year,failure_year 1980,2011 1990,"), { asOf: "2020" });
    expect([agesOf(years), years.unit]).toEqual([
      [
        [31, 31],
        [30, Infinity],
      ],
      "y",
    ]);
  });

  test("a unit removed while working is censored, and no longer running", async () => {
    const lifetimes = await readLifetimes(rowsOf("installed,removed,failed 2024-01-01,2024-01-11,no"), { asOf });
    expect([agesOf(lifetimes), [...lifetimes.running]]).toEqual([[[10, Infinity]], [0]]);
  });

  test("failures and other removals may have a column each", async () => {
    const file = rowsOf(
      "installed,failed,retired 2024-03-01,2024-03-03,2024-03-09 2024-03-01,,2024-03-05 2024-03-01,,",
    );
    const lifetimes = await readLifetimes(file, { asOf });
    expect([...lifetimes.time]).toEqual([2, 4, 30]);
    expect([...lifetimes.upper]).toEqual([2, Infinity, Infinity]);
    expect([...lifetimes.running]).toEqual([0, 0, 1]);
  });

  test("removals are found below many units in service", async () => {
    const { upper } = await read(`installed,failed\n${"2020-01-01,\n".repeat(400)}2020-01-01,2020-01-31\n`, { asOf });
    expect(upper.at(-1)).toBe(30);
  });

  test.each([
    [
      "installed,failed 01/02/2020,03/04/2021",
      {},
      /line 2, column "installed": "01\/02\/2020" is ambiguous.*--date-order dmy/,
    ],
    ["installed,failed 13/02/2020,03/14/2021", {}, /line 2, column "failed"/],
    ["installed,failed 2020-01-01,", {}, /line 2, column "failed".*--as-of/],
    ["installed,failed 2020-01-01,", { asOf: "01/02/2024" }, /--as-of.*ambiguous/],
    ["installed,failed 2020-01-01,2021-02-30 2020-01-01,2021-02-03", { asOf }, /line 2, column "failed"/],
    ["installed,failed 2020-01-01,2019-01-01", { asOf }, /before the installation/],
    ["installed,failed 2020-01-01,2025-01-01", { asOf }, /after --as-of/],
    ["installed,removed,status 2020-01-01,,F", { asOf }, /needs a date/],
  ])("%s is refused", async (lines, options, message) => {
    await expect(readLifetimes(rowsOf(lines), options)).rejects.toThrow(message);
  });

  test("--date-order settles day against month", async () => {
    const file = rowsOf("installed,failed 01/02/2020,01/03/2020");
    expect((await readLifetimes(file, { dateOrder: "dmy" })).time[0]).toBe(29);
    expect((await readLifetimes(file, { dateOrder: "mdy" })).time[0]).toBe(1);
  });
});

describe("a column that resembles another", () => {
  test.each([
    ["hours,failed,service_life 5,1,90 7,0,90", {}, [90, 90], ["unread-age-column"]],
    ["hours,failed,n_pumps 5,1,3 7,0,2", {}, [5, 7], ["unread-count-column"]],
    ["installed,failed_on,labour_hours 2024-01-01,2024-01-06,2 2024-01-01,2024-01-08,3", {}, [5, 7], []],
    ["built,started,failed_on 2020-01-01,2024-01-01,2024-01-06 2020-01-01,2024-01-01,2024-01-08", {}, [5, 7], []],
    [
      "installed,next_replacement,failed_on 2024-01-01,2024-01-03,2024-01-06 2024-01-01,2024-01-03,2099-12-31",
      { asOf: "2024-01-08" },
      [5, 7],
      [],
    ],
  ])("%s", async (lines, options, ages, codes) => {
    const lifetimes = await readLifetimes(rowsOf(lines), options);
    expect([[...lifetimes.time], codesOf(lifetimes)]).toEqual([ages, codes]);
  });

  test.each(["entry_km", "km_at_start_of_study", "obs_start"])("%s holds the entry ages", async (header) => {
    expect([...(await readLifetimes(rowsOf(`age,${header},failed 5,2,1 7,3,0`))).entry]).toEqual([2, 3]);
  });

  test.each([
    ["km_at_install,km_at_removal,failed 100,105,1 200,207,0", /meter.*difference/],
    ["hours,failed,x 5,1,0.3 7,0,0.1", /"hours", "x" could hold the lifetimes/],
    ["unit,hours a,5 b, c,9", /line 3.*needs its age so far/],
    ["cycles,failed,min,max 5,1,20,30 7,0,20,40", /--time-column "cycles", or/],
    ["installed,removed,reason 2024-01-01,2024-01-06,leak 2024-01-01,2024-01-08,preventive", /--failed/],
  ])("%s is refused", async (lines, message) => {
    await expect(readLifetimes(rowsOf(lines))).rejects.toThrow(message);
  });
});
