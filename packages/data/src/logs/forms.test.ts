import { expect, test } from "vitest";
import { codesOf } from "../../../../test/support/agreement.ts";
import { fileOf } from "../../../../test/support/tables.ts";
import { readLog } from "./read-log.ts";

/** Reads lines that are separated by " / ". */
const read = (lines, options) => readLog(fileOf(`${lines.replaceAll(" / ", "\n")}\n`), options);

test.each([
  ["time,talk_s,hold_s / 9:00:00,5, / 9:01:30,7,2", { durationColumn: "talk_s+hold_s" }, [90], [5, 9]],
  ["time,talk_s,wrap_min / 9:00:00,5,1 / 9:01:30,7,0", { durationColumn: "2+3" }, [90], [65, 7]],
  ["finished,duration_s / 9:00:05,5 / 9:01:37,7", {}, [90], [5, 7]],
  ["when,took_ms / 1710331205,5000 / 1710331297,7000", { endColumn: "when" }, [90_000], [5000, 7000]],
  ["end,busy / 15,5 / 107,7", { endColumn: "end", durationColumn: "busy" }, [90], [5, 7]],
  ["time,duration,unit / 9:00:00,5,s / 9:01:30,2,min", {}, [90], [5, 120]],
  ["day,time,duration_s / 3,09:00:00,5 / 4,09:00:00,7", {}, [86_400], [5, 7]],
  ["Tag,time,duration_s / So,09:00:00,5 / Fr,09:00:00,7", {}, [2 * 86_400], [7, 5]],
  ["JobID,Submit,Elapsed / 7_1,9:00:00,0:00:05 / 7_1.0,9:00:01,0:00:04 / 8,9:01:30,0:00:07", {}, [90], [5, 7]],
])("%s", async (lines, options, gaps, durations) => {
  const log = await read(lines, options);
  expect([[...log.gaps], [...log.durations]]).toEqual([gaps, durations]);
});

test("weekdays that come round again start a new week", async () => {
  const days = ["Thu", "Fri", "Mon", "Thu"].flatMap((day) => new Array(10).fill(`${day},09:00:00,5`));
  const { gaps, origin } = await read(["day,time,duration_s", ...days].join(" / "));
  expect([[...gaps.filter(Boolean)].map((gap) => gap / 86_400), origin.weekday]).toEqual([[1, 3, 3], 3]);
});

test.each([
  ["interval,calls offered,AHT (s) / 08:00,40,6 / 08:30,0, / 09:00,60,9"],
  ["time,requests,total_duration_s / 08:00,40,240 / 08:30,0,0 / 09:00,60,540"],
  ["interval,calls per hour,AHT (s) / 08:00,80,6 / 08:30,0, / 09:00,120,9"],
])("the totals %s become jobs within their spans", async (lines) => {
  const log = await read(lines);
  const spanOf = (time) => Math.floor((log.origin.value + time) / 1800) - 16;
  expect([...log.arrivals].map(spanOf)).toEqual([...new Array(40).fill(0), ...new Array(60).fill(2)]);
  expect([log.durations[0], log.durations[99], codesOf(log)]).toEqual([6, 9, ["log-of-totals"]]);
});

test.each([
  ["Day,Hour,Calls,AHT (s) / Tue,8,40,9 / Tue,9,60,9", 8 * 3600],
  ["date,hour,arrivals,avg service (s) / 1970-01-02,8,40,9 / 1970-01-02,9,60,9", 32 * 3600],
])("the hours of %s are numbers", async (lines, start) => {
  const { arrivals, origin } = await read(lines);
  const perHour = [0, 1].map(
    (hour) => arrivals.filter((time) => Math.floor((origin.value + time - start) / 3600) === hour).length,
  );
  expect(perHour).toEqual([40, 60]);
});

test("sizes follow their jobs into the order of arrival", async () => {
  expect([...(await read("time,duration_s,cores / 9:01:00,5,8E+00 / 9:00:00,7,2")).sizes]).toEqual([2, 8]);
});

test.each([
  ["hold_s", "4 0 9 2", "unread-duration-column", '"talk_time_s+hold_s"'],
  ["gpus", "4 1 8 2", "unread-size-column", "--size-column"],
  ["Menge", "4 1 8 2", "unread-count-column", "--count-column"],
  ["count", "4 1 8 2", "unread-count-column", "--count-column"],
  ["rps", "4.5 1.2 8.1 2.0", "unread-count-column", "--count-column"],
  ["batch size", "4 1 8 2", "unread-count-column", "--size-column"],
  ["AllocTRES", "cpu=4 cpu=1 cpu=8 cpu=2", "unread-size-column", "NCPUS"],
  ["call id", "a b a c", "repeated-ids", "--where"],
  ["outcome", "done abandoned done done", "unread-outcome-column", "--where"],
  ["queue", "sales help sales help", "unread-pool-column", "--where"],
  ["week", "1 1 2 2", "unread-day-column", "--where"],
  ["Nacharbeit", "4.5 0.2 9.1 2.0", "unread-number-column", '"talk_time_s+Nacharbeit"'],
  ["gres", "gpu:4 gpu:1 gpu:8 gpu:2", "unread-size-column", "NCPUS"],
  ["conversation id", "a a b c", "repeated-ids", "--where"],
  ["user id", "a b a c"],
  ["bytes", "400 100 800 250"],
  ["wait_s", "4 0 9 2"],
  ["route", "/a /b /a /b"],
])("the unused column %s is named, and warned of if it could change the answer", async (header, cells, code, flag) => {
  const rows = cells.split(" ").map((cell, row) => `9:0${row * row}:00,5,${cell}`);
  const { source, warnings } = await read([`time,talk_time_s,${header}`, ...rows].join(" / "));
  expect(source.unused).toEqual([header]);
  expect(warnings).toEqual(code ? [{ code, message: expect.stringContaining(flag) }] : []);
});

/** A header, and 24 rows that `cells` makes of their number. */
const generated = (header, cells) => [header, ...Array.from({ length: 24 }, (_, row) => cells(row))].join(" / ");
const minute = (row) => `9:${10 + row}:00`;
const uneven = (row) => `9:${10 + row}:${10 + ((row * row) % 47)}`;

test.each([
  ["time,requests_total,avg_s", (row) => `${minute(row)},${50 * row},2`, "counts-like-sums"],
  ["date,calls,aht_s", (row) => `2025-03-${10 + (row % 20)},${50 + (row % 3)},2`, "coarse-arrivals"],
  ["time,requests,p95_s", (row) => `${minute(row)},${50 + (row % 3)},2`, "percentile-as-average"],
  ["date,hour,minute,duration_s", (row) => `2025-03-03,9,${(row * 7) % 60},2`, "unread-date-column"],
  ["arrival,duration_min", (row) => `${8 + (row >> 2)}${10 + 13 * (row % 4)},2`, "arrivals-like-clock"],
  ["arrival,wait_s,duration_s", (row) => `${uneven(row)},${5 * row},${5 * row + 2}`, "waiting-included"],
  ["start,wait_s,talk_s", (row) => `${uneven(row)},${5 * row},2`, "arrivals-like-starts"],
])("a likely misreading of %s is warned of", async (header, cells, code) => {
  expect(codesOf(await read(generated(header, cells)))).toContain(code);
});

test.each([
  ["time,answered,aht_s", (row) => `${minute(row)},${50 + (row % 3)},2`, /evenly spaced.*--count-column/],
  ["time,duration (100 ms)", (row) => `${uneven(row)},2`, /multiples of a unit/],
])("%s is refused", (header, cells, message) => expect(read(generated(header, cells))).rejects.toThrow(message));

test("times of day that start again are warned of", async () => {
  const day = Array.from({ length: 30 }, (_, minute) => `09:${10 + minute}:00,5`);
  expect(codesOf(await read(["time,duration_s", ...day, ...day].join(" / ")))).toEqual(["days-overlaid"]);
});
