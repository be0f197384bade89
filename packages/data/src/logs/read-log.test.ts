import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fileOf, rowsOf } from "../../../../test/support/tables.ts";
import { readLog } from "./read-log.ts";

const read = (lines, options) => readLog(fileOf(lines.join("\n")), options);
const near = (values) => values.map((value) => expect.closeTo(value, 5));

describe("arrivals 90 s apart, from noon on 13 March 2024", () => {
  test.each([
    ["2024-03-13T12:00:00Z", "2024-03-13T12:01:30Z"],
    ["2024-03-13 12:00:00.0000000", "2024-03-13 12:01:30.0000000"],
    ["2024-03-13T13:00:00+01:00", "2024-03-13T07:01:30-0500"],
    ["2024-03-13 12:00:00+00", "2024-03-13 17:31:30+05:30"],
    ["2024-03-13 13:00:00 CET", "2024-03-13 12:01:30 UTC"],
    ["2024-03-13 13:00:00 +0100 CET", "2024-03-13 12:01:30 +0000 UTC"],
    ["2024-03-13 12:00:00,000", "2024-03-13 12:01:30,000"],
    ["2024/03/13 12:00", "2024/3/13 12:01:30"],
    ["13/03/2024 12:00", "13/03/2024 12:01:30"],
    ["13.03.24 12:00:00", "13.03.24 12:01:30"],
    ["3/13/2024 12:00 PM", "3/13/2024, 12:01:30\u202fpm"],
    ["Mar 13, 2024 @ 12:00:00.000", "Mar 13, 2024 @ 12:01:30.000"],
    ["[13/Mar/2024:05:00:00 -0700]", "[13/Mar/2024:05:01:30 -0700]"],
    ["Wed, 13 Mar 2024 12:00:00 GMT", "Wed Mar 13 12:01:30 UTC 2024"],
    ["20240313T120000Z", "20240313T120130Z"],
    ["20240313120000", "20240313120130"],
    ["1710331200", "1710331290.0"],
    ["1710331200000", "1710331290000"],
    ["1710331200000000", "1710331290000000"],
    ["1710331200000000000", "1710331290000000000"],
  ])("%s", async (first, second) => {
    const log = await read(["timestamp;duration_s", `${second};2`, `${first};1`]);
    expect([[...log.arrivals], [...log.durations], log.warnings]).toEqual([near([0, 90]), [1, 2], []]);
    expect(log.origin).toEqual({ kind: "date", value: expect.closeTo(1710331200, 3) });
  });
});

describe("jobs of 1.5 and 120 s that arrive 90 s apart", () => {
  test.each([
    ["arrival,service", "10,1.5", "100,120"],
    ["arrival_ms,service_time_s", "0,1.5", "90000,120"],
    ["interarrival,duration", "7,1.5", "90,120"],
    ["Time between arrivals (s),Service time (s)", "7,1.5", "90,120"],
    ["time_since_last_arrival,arrival,service", "7,7,1.5", "90,97,120"],
    ["timestamp,queued_s,duration_s", "2024-03-13 09:00:00,4,1.5", "2024-03-13 09:01:30,0,120"],
    [
      "user_created,timestamp,duration_s",
      "2020-01-01 08:00,2024-03-13 09:00,1.5",
      "2021-01-01 08:00,2024-03-13 09:01:30,120",
    ],
    ["date,ts,duration_s", "2024-03-13,1710331200,1.5", "2024-03-13,1710331290,120"],
    ["ts,latency_s,db_duration_s", "1710331200,1.5,0.2", "1710331290,120,0.4"],
    ["ts,estimated_duration_s,actual_s", "1710331200,9,1.5", "1710331290,9,120"],
    ["ts,service,duration_s", "1710331200,3,1.5", "1710331290,1,120"],
    ["Date,Time,Duration (s)", "2024-03-13,23:59:00,1.5", "2024-03-14,00:00:30,120"],
    ["time,duration", "9:00:00,0:00:01.5", "9:01:30,00:02:00"],
    ["time,elapsed", "9:00:00,1500ms", "9:01:30,2m0s"],
    ["time,took", "9:00:00,PT1.5S", "9:01:30,0 days 00:02:00"],
    ["time,duration (m:ss)", "9:00:00,0:01.5", "9:01:30,2:00"],
    ["start,end", "2024-03-13 09:00:00,2024-03-13 09:00:01.5", "2024-03-13 09:01:30,2024-03-13 09:03:30"],
    ["date,started,answered,ended", "2024-03-13,23:57:00,23:57:10,23:57:11.5", "2024-03-13,23:58:30,23:59:00,00:01:00"],
    ["queued_at,started_at,finished_at", "9:00:00,9:00:10,9:00:11.5", "9:01:30,9:02:00,9:04:00"],
    ["submit,start,end,run_time", "9:00:00,9:00:10,9:00:11.5,1.5", "9:01:30,9:02:00,9:04:00,120"],
    ["id,service,when,status,wait_s,handle_time_s", "7,api,9:00:00,200,4,1.5", "3,db,9:01:30,500,0,120"],
  ])("%s", async (...lines) => {
    const { gaps, durations } = await read(lines);
    expect([[...gaps], [...durations]]).toEqual([near([90]), near([1.5, 120])]);
  });
});

test("all times come in the unit of the durations", async () => {
  const lines = (header) => [`time,${header}`, "2024-03-13 09:00:00,5", "2024-03-13 09:01:30,7"];
  expect(await read(lines("latencyMs"))).toMatchObject({ unit: "ms", gaps: Float64Array.of(90_000) });
  expect(await read(lines("duration"), { timeUnit: "min" })).toMatchObject({ unit: "min", gaps: Float64Array.of(1.5) });
  await expect(read(lines("duration"))).rejects.toThrow(/states no unit.*--time-unit/);
  await expect(read(lines("duration_ms"), { timeUnit: "s" })).rejects.toThrow(/header "duration_ms" says ms/);
});

test("a unit that is taken from the other column is said", async () => {
  for (const lines of ["arrival,duration_ms 0,5 9,7", "arrival,duration 1710331200,5 1710331209,7"]) {
    expect((await readLog(rowsOf(lines))).warnings).toMatchObject([{ code: "unit-assumed" }]);
  }
});

test.each([
  [["time,duration_s", "01/02/2024 09:00,1", "01/02/2024 09:05,1"], /line 2.*ambiguous.*--date-order/],
  [["time,duration_s", "2024-03-13 09:00,1", "2024-03-13 25:00,1"], /line 3, column "time"/],
  [["time,duration_s", "2024-03-13 09:00,1", "2024-03-13 09:01Z,1"], /line 3.*time zone/],
  [["time,duration_s", "2024-03-13 09:00,1", "2024-03-13 09:01,-1"], /line 3, column "duration_s".*negative/],
  [["time,duration_s", "23:57,1", "23:58,1", "23:59,1", "00:01,1", "00:02,1"], /line 5.*midnight/],
  [["time,duration", "9:00:00,1:30", "9:01:00,2:15"], /line 2.*hours or minutes/],
  [["time,duration_s", "45364.5,1", "45364.6,1"], /--arrival-unit d/],
  [["time,duration_s", "1710331200,1", "1710331201,1", "1710331202000,1"], /line 4, column "time"/],
  [["start,end", "9:00:00,9:00:05", "9:01:00,9:00:59"], /line 3, column "end".*before/],
  [["time,tokens", "9:00:00,5"], /--duration-column/],
  [["a,b", "1.5,5"], /--arrival-column/],
  [["time,latency_ms,response_ms", "9:00:00,5,6"], /"latency_ms", "response_ms".*--duration-column/],
])("%j is refused", async (lines, message) => {
  await expect(read(lines)).rejects.toThrow(message);
});

test("rows are sorted by arrival, and ties keep the file's order", async () => {
  const property = fc.asyncProperty(fc.array(fc.nat(8), { minLength: 1, maxLength: 40 }), async (times) => {
    const jobs = times.map((time, row) => [time, row]);
    const { durations } = await read(["arrival,duration", ...jobs.map(String)]);
    expect([...durations]).toEqual(jobs.toSorted(([a], [b]) => a - b).map(([, row]) => row));
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test("arrivals that look like the times between arrivals get a warning", async () => {
  const rows = [3, 1, 2, 1, 19, 2, 1, 4, 2, 1].map((gap) => `${gap},1`);
  expect((await read(["arrival,service", ...rows])).warnings).toMatchObject([{ code: "arrivals-like-gaps" }]);
});

test("durations that count from the arrival, beside a later start, get a warning", async () => {
  const rows = ["9:00:00,9:00:10,9:00:20,20", "9:01:00,9:01:20,9:01:30,30"];
  const { warnings } = await read(["arrival,start,end,duration_s", ...rows]);
  expect(warnings).toMatchObject([{ code: "waiting-included" }]);
});
