import { describe, expect, test } from "vitest";
import { codesOf } from "../../../../test/support/agreement.ts";
import { fileOf } from "../../../../test/support/tables.ts";
import { readLifetimes } from "./read-lifetimes.ts";

/** Reads lines that are separated by " / ". */
const read = (lines, options) => readLifetimes(fileOf(`${lines.replaceAll(" / ", "\n")}\n`), options);

/** Lifetimes in short: `5` failed, `5+` is running, `5r` was removed, `2-5` failed between, and `×3` is a count. */
const spell = ({ time, upper, count, running }) =>
  [...time]
    .map((age, row) => {
      const end = upper[row] === Infinity ? (running[row] ? "+" : "r") : upper[row] === age ? "" : `-${upper[row]}`;
      return `${age}${end}${count[row] === 1 ? "" : `×${count[row]}`}`;
    })
    .join(" ");

describe("each form of table gives its lifetimes", () => {
  test.each([
    ["t,type / 5,Left Censored / 7,Exact / 9,Right Censored", {}, "0-5 7 9+"],
    ["from,to,kind / ,5,L / 5,7,I / 8,8,E / 9,,R", {}, "0-5 5-7 8 9+"],
    ["lower,upper,censoring / 5,,left / 5,7,interval / 9,0,right", {}, "0-5 5-7 9+"],
    ["hours,state / 5,left-censored / 7,broke / 9,fine", { failed: "broke" }, "0-5 7 9+"],
    ["hours,removal / 5,Unscheduled / 7,Scheduled / 9,in service", {}, "5 7r 9+"],
    ["hours,status / 5,leak / 7,replaced early / 9,fine", { failed: "leak" }, "5 7r 9+"],
    ["hours / 5+ / >7 / ≥ 8 / 9 / <3 / 10-20", {}, "5+ 7+ 8+ 9 0-3 10-20"],
    ['life,n / "1,200.5+",2 / 900,3', {}, "1200.5+×2 900×3"],
    ["life / 1200 km+ / 900 km", {}, "1200+ 900"],
    ["Failure times (h),Right censored (h) / 5,6 / ,8 / ,9", {}, "5 6+ 8+ 9+"],
    ["id,time to failure,time to suspension / a,5, / b,,8", {}, "5 8+"],
    ["year,no. failed,no. withdrawn / 1,2,3 / 2,1,", {}, "1×2 1r×3 2"],
    ["from,to,failures,censored / 0,5,2,1 / 5,9,3,4", {}, "0-5×2 5+ 5-9×3 9+×4"],
    ["age,deaths,suspended / 0-5,2,1 / 5-9,3,0 / 9+,0,7", {}, "0-5×2 5+ 5-9×3 9+×7"],
    ["age,at risk,failed / 2,7,3 / 1,10,2", {}, "2×3 2+×4 1×2 1+"],
    ["age,failures,survivors / 1,2,98 / 2,5,93 / 3,3,80", {}, "1×2 2×5 2+×10 3×3 3+×80"],
    ["hours,failed,running / 1,2,98 / 2,5,93", {}, "1×2 2×5 2+×93"],
    ["hours,inspected,cracked / 4,39,0 / 10,53,4", {}, "4+×39 0-10×4 10+×49"],
    ["hours,censoring,n / 5,L,3 / 5,R,20", {}, "0-5×3 5+×20"],
    ["time,time2,event / 10,10,2 / 10,20,3 / 25,25,1 / 30,30,0", {}, "0-10 10-20 25 30+"],
    ["xl,xr,c / 10,10,-1 / 10,20,2 / 25,25,0 / 30,30,1", {}, "0-10 10-20 25 30+"],
    ["Year of service,Number failing,Number suspended / 1,2,1 / 2,5,3", {}, "1×2 1+ 2×5 2+×3"],
    ["age,n.risk,n.event,n.censor / 1,10,1,2 / 2,7,3,0", {}, "1 1+×2 2×3 2+×4"],
    ["age,unit,failed / 2,days,1 / 12,hours,0", {}, "2 0.5+"],
    ["site,hours / N,5 / s,6 / E,7 / n,8", { where: ["site=n", "site=E", "hours!=8.0"] }, "5 7"],
    ["unit,hours / a,5 / b,6 / c,7 / North total,18 / d,1 / e,2 / f,9 / ,12 / All,30", {}, "5 6 7 1 2 9"],
    ["hours / 1 / 2 / 3 / 6", {}, "1 2 3 6"],
  ])("%s", async (lines, options, lives) => {
    expect(spell(await read(lines, options))).toBe(lives);
  });

  test.each([
    ["hours,type / 5,interval censored / 7,failed", {}, /line 2.*--upper-column/],
    ["hours,status / 5+,failed / 7,failed", {}, /line 2.*has not failed/],
    ["id,failure time,censoring time / a,5,7 / b,6,8", {}, /line 2.*Fill in only one/],
    ["Jahr,failures,suspensions / 1,2,3 / 3,4,5", {}, /--time-column/],
    ["age,n,failed / 1,100,3 / 2,90,5", {}, /"at risk".*"inspected"/],
    ["lower,upper,censor / 0,10,2 / 30,30,0", {}, /--failed/],
    ["age,at risk,failed / 1,10,2 / 2,9,3", {}, /line 3, column "at risk"/],
    ["age,unit,failed / 2,km,1 / 12,miles,0", {}, /line 3, column "unit"/],
    ["site,hours / N,5", { where: "site=W" }, /keeps no row.*holds "N"/],
    ["site,hours / N,5", { where: "site" }, /column=value/],
    ["asset,failure date / a,2020-01-01 / a,2020-02-01", {}, /--asset-column "asset"/],
  ])("%s is refused", async (lines, options, message) => {
    await expect(read(lines, options)).rejects.toThrow(message);
  });

  test("--where finds rows that lie beyond the first ones, and a value that no row holds is warned of", async () => {
    const lifetimes = await read(`site,hours,failed / ${"old,-1,? / ".repeat(700)}new,5,1`, {
      where: ["site!=old", "site!=odl"],
    });
    expect([spell(lifetimes), [...lifetimes.line], codesOf(lifetimes)]).toEqual(["5", [702], ["where-unmatched"]]);
  });
});

test("a header in thousands of hours does not make the unit an hour", async () => {
  expect((await read("life (1000 hours),failed / 5,1")).unit).toBeNull();
});

test("the running total of one fleet is not taken silently for inspections of several", async () => {
  expect(codesOf(await read("hours,failed,tested / 1,2,90 / 2,5,90 / 3,9,90"))).toEqual(["survivors-assumed"]);
});

describe("repeated failures", () => {
  const orders =
    "asset,installed,failed on / a,2020-01-01,2020-01-11 / b,2020-01-01,2020-01-06 / a,2020-01-01,2020-01-04";

  test.each([
    [orders, {}, "3 7 5", [0, 3, 0]],
    [`${orders} / c,2020-01-11,`, { asOf: "2020-01-21" }, "3 7 10+ 5 15+ 10+", [0, 3, 10, 0, 5, 0]],
    [orders, { assetColumn: "none" }, "10 5 3", undefined],
    [
      "asset,failed on / a,2020-01-01 / a,2020-01-04",
      { assetColumn: "asset", asOf: "2020-01-09" },
      "0r 3 5+",
      [0, 0, 3],
    ],
    [
      "pump,age,event / a,9,running / a,2,failed / a,5,preventive / a,6,failed",
      { assetColumn: "pump" },
      "2 3r 1 3+",
      [0, 2, 0, 1],
    ],
    ["pump,hours between failures / a,2 / a,3", { assetColumn: "pump" }, "2 3", [0, 2]],
  ])("%s, %j", async (lines, options, lives, ages) => {
    const lifetimes = await read(lines, options);
    expect([spell(lifetimes), lifetimes.assetAge && [...lifetimes.assetAge]]).toEqual([lives, ages]);
  });

  test("units that follow each other under one name keep their own lifetimes", async () => {
    const lifetimes = await read("tag,installed,failed on / a,2020-01-01,2020-01-04 / a,2020-01-04,2020-01-11");
    expect([spell(lifetimes), lifetimes.assets]).toEqual(["3 7", undefined]);
  });
});

test.each([
  ["hours,cause / 5,seal / 7, / 9,shaft", { modeColumn: "cause" }],
  ["hours,cause / 5,seal / 7,censored / 9,shaft", { by: "cause" }],
  ["hours,failed,part / 5,1,seal / 7,0, / 9,1,shaft", { by: "part" }],
])("under each mode of %s, the other failures are censored", async (lines, options) => {
  const { groups } = await read(lines, options);
  expect([...groups].map(([name, sample]) => `${name}: ${spell(sample)}`)).toEqual(["seal: 5 7+ 9r", "shaft: 5r 7+ 9"]);
});

describe("a column that was not used is named, and warned of if it could change the answer", () => {
  test.each([
    ["Stück", "3 1 40 2", "unread-count-column", "--count-column"],
    ["", "3 1 40 2", "unread-count-column", "--count-column"],
    ["No.", "3 1 40 1", "unread-count-column", "--count-column"],
    ["valve no", "71 71 72 73", "unread-count-column", "--asset-column"],
    ["joined", "1.5 0.25 3.75 2.5", "unread-number-column", "--entry-column"],
    ["machine", "a b a c", "repeated-ids", "--asset-column"],
    ["compressor", "k1 k2 k1 k3", "repeated-ids", "--asset-column"],
    ["root cause", "seal shaft seal -", "unread-mode-column", "--mode-column"],
    ["Werk", "Ulm Kiel Ulm Kiel", "unread-type-column", "--by"],
    ["uom", "km km mi km", "unread-unit-column", "--where"],
    ["cost", "300 120 80 95"],
    ["thickness", "1.5 1.25 1.75 2.5"],
    ["serial", "A1 A2 A3 A4"],
  ])("%s", async (header, cells, code, flag) => {
    const rows = cells.split(" ").map((cell, row) => `${cell},${5 + 2 * row},${row % 2}`);
    const { source, warnings } = await read([`${header},hours,failed`, ...rows].join(" / "));
    expect(source.unused).toEqual([header || "1"]);
    expect(warnings).toEqual(code ? [{ code, message: expect.stringContaining(flag) }] : []);
  });
});
