import { readLog } from "@monro/data";
import { RandomSource } from "@monro/simulation";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { codesOf } from "../../../../test/support/agreement.ts";
import { fileOf, rowsOf } from "../../../../test/support/tables.ts";
import { capacity } from "./capacity.ts";
import { Queue } from "./queue.ts";
import { textbookTime } from "./textbook.ts";

/** Jobs of mean duration 1 s that arrive at `rateAt(second)`. */
function poissonLog(jobs, rateAt) {
  const random = new RandomSource({ seed: 1, batch: 0 });
  random.startReplication(0);
  let time = 0;
  const rows = Array.from({ length: jobs }, () => {
    time += random.exponential(1 / rateAt(time));
    return `${new Date(1000 * time).toISOString()},${random.exponential(1)}`;
  });
  return readLog(fileOf(["arrival,duration_s", ...rows].join("\n")));
}

function plainReplay({ arrivals, durations }, servers, speed) {
  const free = new Array(servers).fill(0);
  return [...arrivals].map((arrival, job) => {
    const first = free.indexOf(Math.min(...free));
    free[first] = Math.max(free[first], arrival) + durations[job] / speed;
    return free[first] - arrival;
  });
}

const meanOf = (times) => times.reduce((sum, time) => sum + time) / times.length;
const steady = await poissonLog(20_001, () => 1);

test("the replay agrees with a plain one", () => {
  const property = fc.property(
    fc.array(fc.tuple(fc.nat(20), fc.nat(9)), { minLength: 1, maxLength: 50 }),
    fc.integer({ min: 1, max: 9 }),
    (rows, servers) => {
      const jobs = {
        arrivals: Float64Array.from(rows, ([time]) => time).sort(),
        durations: Float64Array.from(rows, ([, duration]) => duration),
      };
      expect([...new Queue(jobs).replay(servers, 2)]).toEqual(plainReplay(jobs, servers, 2));
    },
  );
  fc.assert(property, { seed: 1 });
});

describe("on an M/M/1 log", () => {
  test.each([
    [{ speedPrice: 4 }, 1.5],
    [{ target: "mean=0.5" }, 3],
    [{ target: "p90=2000ms" }, 1 + Math.log(10) / 2],
  ])("%j gives the formula's speed", async (question, exact) => {
    const { optimum, textbook, warnings } = await capacity(steady, { servers: 1, ...question });
    expect(Math.abs(optimum.speed.value - exact)).toBeLessThan(4 * optimum.speed.stderr);
    expect(optimum.speed.stderr).toBeLessThan(0.02 * exact);
    expect(textbook.choice / exact).toBeCloseTo(1, 1);
    expect(warnings).toEqual([]);
  });

  test("the least speed meets the target, and a slower one does not", async () => {
    const { value } = (await capacity(steady, { servers: 2, target: "p99.5=3" })).optimum.speed;
    const percentileAt = (speed) => plainReplay(steady, 2, speed).sort((a, b) => a - b)[19_900];
    expect(percentileAt(value)).toBeLessThan(3 + 1e-9);
    expect(percentileAt(value * 0.99999)).toBeGreaterThan(3);
  });

  test("the fewest servers meet the target, and one fewer does not", async () => {
    const { optimum, textbook } = await capacity(steady, { target: "mean=1.1" });
    expect([optimum.servers.value, textbook.choice]).toEqual([3, 3]);
    expect([2, 3].map((servers) => meanOf(plainReplay(steady, servers, 1)) <= 1.1)).toEqual([false, true]);
  });

  test("a percentile that the log hardly reaches leaves the interval open", async () => {
    const result = await capacity(steady, { servers: 1, target: "p100=5" });
    expect([result.optimum.speed.interval[1], codesOf(result)]).toEqual([Infinity, ["rare-percentile"]]);
  });
});

test("the M/M/2 percentile has its closed form where the two rates coincide", () => {
  const time = textbookTime({ arrivalRate: 1, meanDuration: 1 }, 2, 1, { share: 0.95 });
  expect(Math.exp(-time) * (1 + time / 3)).toBeCloseTo(0.05, 9);
});

test("a rush is named, widens the interval, and defeats the formula", async () => {
  const log = await poissonLog(4000, (second) => (second > 1800 && second < 1920 ? 6 : 1));
  const { optimum, objective, busiest, textbook } = await capacity(log, { servers: 2, speedPrice: 1 });
  expect([busiest.from, busiest.to]).toEqual([
    expect.stringMatching(/^1970-01-01 00:3[01]/),
    expect.stringMatching(/00:3[01]:/),
  ]);
  expect(busiest.needs).toBeGreaterThan(optimum.speed.value);
  expect(optimum.speed.stderr).toBeGreaterThan(0.05 * optimum.speed.value);
  expect(textbook.actual).toBeGreaterThan(2 * objective.value);
  const costs = Array.from({ length: 200 }, (_, step) => meanOf(plainReplay(log, 2, 2 + step / 100)) + 2 + step / 100);
  expect(objective.value / Math.min(...costs)).toBeCloseTo(1, 3);
});

test("a target that is met exactly is met", async () => {
  const log = rowsOf("arrival,duration_s 1710331200.1,0.3 1710331200.2,0.2");
  expect((await capacity(log, { target: "mean=0.35" })).optimum.servers.value).toBe(1);
});

test("an answer that holds only because the log ends is warned of", async () => {
  expect(codesOf(await capacity(steady, { servers: 1, target: "mean=5000" }))).toContain("overloaded");
});

test.each([
  [{ target: "p95=1" }, /No number of servers meets.*p95 of the durations is (2\.9|3)/],
  [{ servers: 1, target: "p95=0" }, /No speed/],
  [{ servers: 1, target: "p95=1e-9" }, /No speed up to/],
  [{ servers: 1, target: "p950=1" }, /at most 100/],
  [{ servers: 1, target: "p95=1,5" }, /Write a statistic and a limit/],
  [{ servers: 1 }, /Give either/],
  [{ speedPrice: 1 }, /needs --servers/],
  [{ servers: 0, speedPrice: 1 }, /--servers must be a whole number/],
])("%j is refused", async (options, message) => {
  await expect(capacity(steady, options)).rejects.toMatchObject({
    code: "input",
    message: expect.stringMatching(message),
  });
});

test.each([
  ["0,1", /only one job/],
  ["3,1 3,2", /same time/],
  ["0,0 1,0", /are 0/],
])("the log %s is refused", async (rows, message) => {
  await expect(capacity(rowsOf(`arrival,duration ${rows}`), { servers: 1, speedPrice: 1 })).rejects.toThrow(message);
});
