import { readLog, uniformsOf } from "@monro/data";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  answeredWithin,
  logOf,
  meets,
  poissonJobs,
  sparePeriods,
  waitsUnder,
} from "../../../../scripts/bench/data/staffing-peers.ts";
import { codesOf } from "../../../../test/support/agreement.ts";
import { fileOf, rowsOf } from "../../../../test/support/tables.ts";
import { capacity } from "./capacity.ts";
import { Roster } from "./schedule/roster.ts";
import { trafficOf } from "./traffic.ts";

const SEED = 1;
const serversOf = ({ schedule }) => schedule.map(({ servers }) => servers.value);

test("a schedule that is changed a period at a time has the replay of one that is set whole", () => {
  const job = fc.record({ arrival: fc.nat(60), duration: fc.nat(12), size: fc.nat({ max: 2 }), patience: fc.nat(9) });
  const change = fc.tuple(fc.nat(2), fc.nat(4), fc.boolean());
  const property = fc.property(
    fc.array(job, { minLength: 1, maxLength: 60, size: "max" }),
    fc.array(change),
    fc.boolean(),
    (rows, changes, leave) => {
      const jobs = rows
        .map(({ arrival, duration, size, patience }) => ({
          arrival: 900 * arrival,
          duration: 900 * duration + 1,
          size: size + 1,
          patience: 901 * patience,
        }))
        .sort((a, b) => a.arrival - b.arrival);
      const [arrivals, durations, sizes, patience] = Object.keys(jobs[0]).map((name) =>
        Float64Array.from(jobs, (each) => each[name]),
      );
      const target = { flag: "--wait-target", share: 0.5, limit: 1000 };
      const open = () =>
        new Roster({ arrivals, durations, sizes, patience: leave ? patience : undefined }, target, 4, {
          length: 3600,
          offset: 0,
        });
      const changed = open().setAll([9, 9, 9, 9]);
      for (const [period, servers, isTried] of changes) changed[isTried ? "tryLowering" : "set"](period, servers);
      const whole = open().setAll(changed.servers);
      expect([changed.replay.starts, changed.missed]).toEqual([whole.replay.starts, whole.missed]);
      if (!leave)
        expect(jobs.map((_, at) => Math.round(whole.replay.waitOf(at)))).toEqual(waitsUnder(jobs, whole.servers));
    },
  );
  fc.assert(property, { seed: SEED, numRuns: 150 });
});

test.each([
  ["hour", 300, 20],
  ["weekday-hour", 2400, 1800],
])(
  "a schedule by %s meets its target in a separate replay, with no server to spare",
  async (schedule, duration, limit) => {
    const rateAt = (second) => (Math.max(0, -Math.cos((second / 86_400) * 2 * Math.PI)) * 20) / 3600;
    const jobs = poissonJobs(uniformsOf(SEED, 0), 7 * 86_400, duration, 20 / 3600, rateAt);
    const result = await capacity(logOf(jobs), { waitTarget: `p80=${limit}s`, schedule });
    expect([meets(jobs, serversOf(result), 0.8, limit), sparePeriods(jobs, serversOf(result), 0.8, limit)]).toEqual([
      true,
      [],
    ]);
    expect(result.staffing.serverHours).toBeLessThan(0.5 * result.staffing.flatServers * result.schedule.length);
  },
);

test("a schedule follows the log's weekdays and hours, and its figures can be worked by hand", async () => {
  const calls = [
    "2025-03-04 09:00,30",
    "2025-03-04 09:00,30",
    "2025-03-04 09:30,15",
    "2025-03-04 10:00,60",
    "2025-03-04 11:00,1",
  ];
  const result = await capacity(fileOf(["arrival,duration_min", ...calls].join("\n")), {
    waitTarget: "p100=0",
    schedule: "weekday-hour",
  });
  expect(result.schedule.filter(({ servers }) => servers.value > 0)).toMatchObject([
    {
      period: 33,
      name: "Tue 09:00",
      servers: { value: 2 },
      jobs: 3,
      utilisation: expect.closeTo(75 / 120, 6),
      withinLimit: 1,
    },
    { name: "Tue 10:00", servers: { value: 1 }, load: expect.closeTo(1, 6) },
    { name: "Tue 11:00", servers: { value: 1 } },
  ]);
  expect(result.timeline[0].from).toBe("2025-03-04 09:00:00");
  expect(codesOf(result)).toEqual(expect.arrayContaining(["periods-not-in-log", "thin-periods"]));
});

test("the hours after closing are not shown as busy", async () => {
  const days = Array.from({ length: 20 }, (_, day) => `2025-03-${10 + day}`);
  const jobs = days.flatMap((day) => Array.from({ length: 40 }, (_, job) => `${day} 17:${19 + job}:00,3\n`));
  const log = fileOf(`arrival,duration_min\n${jobs.join("")}`);
  const { timeline } = await capacity(log, { waitTarget: "p80=5min", schedule: "hour" });
  const evenings = timeline.filter(({ from }) => from.includes(" 18:00"));
  expect(evenings.map(({ utilisation }) => utilisation)).toEqual(new Array(19).fill(0));
});

describe("on steady Poisson traffic with a load of 4", async () => {
  const log = await readLog(logOf(poissonJobs(uniformsOf(SEED, 1), 15_000, 1, 4)));

  test.each([
    ["Erlang C", {}, 7],
    ["Erlang A", { patience: "500ms" }, 6],
    ["Erlang C for the grown load", { growth: 1.5 }, 9],
    ["Erlang C for the thinned load", { growth: 0.75 }, 6],
  ])("the answer is that of %s", async (_formula, options, servers) => {
    const { growth = 1, patience } = options;
    const shareWith = (count) => answeredWithin(count, 4 * growth, 0.1, patience ? 0.5 : Infinity);
    const share = patience ? 0.8 : growth === 0.75 ? 0.88 : 0.82;
    expect([shareWith(servers - 1) < share, shareWith(servers) > share]).toEqual([true, true]);
    const result = await capacity(log, { waitTarget: `p${100 * share}=0.1`, seed: SEED, ...options });
    expect(result.servers).toBe(servers);
    // The share's standard error is about 0.005, and one server changes it by 0.05 or more.
    expect(Math.abs(result.service.withinLimit - shareWith(servers))).toBeLessThan(0.02);
    if (!patience) expect(result.textbook.choice).toBe(servers);
  });

  test("the least speed for a mean wait is that of M/M/1", async () => {
    // The mean wait at speed s is 4 / (s (s − 4)), which is 1/8 at 8.
    const { speed } = (await capacity(log, { servers: 1, waitTarget: "mean=0.125" })).optimum;
    expect(Math.abs(speed.value - 8)).toBeLessThan(4 * speed.stderr);
    expect(speed.stderr).toBeLessThan(0.1);
  });
});

test("a rush and the closed hours stay where they are as the traffic grows", async () => {
  const rateAt = (second) => (second < 3600 || second > 7200 ? 0 : second > 5000 && second < 5060 ? 10 : 0.2);
  const log = await readLog(logOf(poissonJobs(uniformsOf(SEED, 2), 9000, 1, 10, rateAt)));
  const [now, grown] = [1, 3].map((growth) =>
    trafficOf(log, { growth, seed: SEED }).arrivals.map((time) => time + log.origin.value),
  );
  const inRush = (times) => times.filter((time) => time > 4990 && time < 5070).length;
  expect([grown.length, grown[0] >= 3600, grown.at(-1) < 7200]).toEqual([3 * now.length, true, true]);
  expect(inRush(grown) / inRush(now)).toBeGreaterThan(2.9);
});

test.each([
  [{ target: "p95=9", waitTarget: "p80=1" }, /one limit/],
  [{ waitTarget: "80%" }, /p80=20s/],
  [{ waitTarget: "p80=1", schedule: "day" }, /hour or weekday-hour/],
  [{ waitTarget: "p80=1", schedule: "hour", servers: 3 }, /Leave out --servers/],
  [{ waitTarget: "p80=1", schedule: "weekday-hour" }, /no dates or weekdays/],
  [{ waitTarget: "mean=9", patience: 5 }, /give up/],
  [{ waitTarget: "p80=1", patience: "soon" }, /--patience is "soon"/],
  [{ waitTarget: "p80=1", growth: 120 }, /factor of at most 100/],
  [{ target: "p95=4", schedule: "hour" }, /durations at 09:00 is 5/],
  [{ waitTarget: "p80=1", servers: 3 }, /holds 4 servers/],
])("%j is refused", async (options, message) => {
  await expect(capacity(rowsOf("time,duration_s,cores 9:00:00,5,4 9:00:02,3,1"), options)).rejects.toThrow(message);
});
