import { tune } from "monro";
import { afterAll, describe, expect, test } from "vitest";
import bufferSize from "../cases/search/buffer-size.mjs";
import shifts from "../cases/search/shifts.mjs";
import hotel from "../cases/simopt/hotel.mjs";
import { codesOf, expectAgreement, failureOf } from "../support/agreement.ts";
import { Sandbox } from "../support/processes.ts";

const box = new Sandbox();
afterAll(() => box.close());

const seed = 1;
/** The search is the same on every engine, and these models are too light to repay compiling. */
const engine = "replay";
const total = (numbers) => numbers.reduce((sum, number) => sum + number, 0);
const whole = (start, more = {}) => ({ start, integer: true, ...more });
const settled = (value) => ({ value, stderr: 0, interval: [value, value] });

describe("whole numbers", () => {
  test("shifts are moved together, out of a plan that no single change improves", async () => {
    const set = { shift: [5, 3, 8, 5, 0, 0, 7, 6, 5] };
    expect(total((await tune(shifts, { set, seed, engine, budget: 4000 })).values.shift)).toBe(32);
  });

  test("a real's interval holds its best value under every whole number that is not ruled out", async () => {
    const model = {
      parameters: { x: { start: 1, min: -5, max: 5 }, n: whole(10, { min: 0, max: 20 }) },
      // Each n has noise of its own, so common numbers do not tell them apart.
      simulate(p, random) {
        const noises = Array.from({ length: 21 }, () => random.normal(0, 1));
        return (p.x - p.n / 10 + random.normal(0, 0.1)) ** 2 + (p.n - 6) ** 2 / 1000 + noises[p.n];
      },
    };
    let held = 0;
    for (const seed of [1, 2, 3, 4, 5]) {
      const { x, n } = (await tune(model, { seed, budget: 2500 })).optimum;
      expect(n.interval[1] - n.interval[0]).toBeGreaterThan(3);
      expect(x.interval[1] - x.interval[0]).toBeLessThan(4);
      held += Number(x.interval[0] < n.interval[0] / 10 + 0.1 && x.interval[1] > n.interval[1] / 10 - 0.1);
    }
    expect(held).toBeGreaterThanOrEqual(3);
  });

  test("100 calls move all of 56, and claim nothing of the values that they never tried", async () => {
    const { optimum, improvement } = await tune(hotel, { seed, engine, budget: 100 });
    expect(improvement.value).toBeGreaterThan(45_000);
    expect(optimum.limits.map(({ interval }) => interval)).toEqual(new Array(56).fill([0, 100]));
  });

  test("a capacity that binds is followed, and is never broken", async () => {
    const seats = ({ tables }) => 3 * tables[0] + 5 * tables[1] + 7 * tables[2];
    const model = {
      parameters: { tables: whole([100, 0, 0], { min: 0 }) },
      simulate(p, random) {
        if (seats(p) > 300 || !p.tables.every(Number.isInteger)) throw new Error(`Called at ${p.tables}`);
        return total([26, 30, 44].map((wanted, k) => (p.tables[k] - wanted) ** 2)) + random.normal(0, 1);
      },
      constraints: (_, p) => ({ seats: seats(p) - 300 }),
    };
    // Enumeration finds two that tie.
    expect(["18,17,23", "19,15,24"]).toContain(
      String((await tune(model, { seed, engine, budget: 3000 })).values.tables),
    );
  });

  test("an equation that only every fifth value meets does not hide the others", async () => {
    const model = {
      parameters: { a: whole(1, { min: 0, max: 40 }), b: whole(1, { min: 0, max: 40 }) },
      simulate: (p, random) => (p.a - random.normal(21, 1)) ** 2,
      constraints: (_, { a, b }) => ({ most: 3 * a + 5 * b - 100, least: 100 - 3 * a - 5 * b }),
    };
    expect((await tune(model, { seed, engine, budget: 2000 })).optimum).toEqual({ a: settled(20), b: settled(8) });
  });

  test("a narrow valley across six of them is followed to its end", async () => {
    const model = {
      parameters: { x: whole([0, 0, 0, 0, 0, 0], { min: -99, max: 99 }) },
      simulate: ({ x }, random) =>
        (x[0] - 20) ** 2 / 9 + total(x.slice(1).map((own, k) => 4 * (own - x[k] - 3) ** 2)) + random.normal(0, 1),
    };
    expect((await tune(model, { seed, engine, budget: 2500 })).values.x).toEqual([20, 23, 26, 29, 32, 35]);
  });

  test("the best tooth of a saw is found, though the model fails at a bound", async () => {
    const model = {
      parameters: { order: whole(10, { min: 0, max: 100 }) },
      simulate: ({ order }, random) => (6000 + 3000 * Math.ceil(order / 12)) / order + order + random.normal(0, 1),
    };
    expect((await tune(model, { seed, engine })).optimum.order).toEqual(settled(72));
  });

  test("while the least buffer is in doubt, so is the objective", async () => {
    const { optimum, objective } = await tune(bufferSize, { seed, budget: 2e6 });
    for (const { interval } of [optimum.size, objective]) {
      expect(interval[0]).toBeLessThanOrEqual(16);
      expect(interval[1]).toBeGreaterThanOrEqual(16 - 1e-9);
      expect(interval[1] - interval[0]).toBeGreaterThan(0);
    }
  });

  test("constraints that fractions could meet, but no whole point, are refused", async () => {
    const model = {
      parameters: { k: whole([0, 0], { min: 0, max: 9 }) },
      simulate: ({ k }) => k[0],
      constraints: (_, { k }) => ({ enough: 2.2 - k[0] - k[1], few: k[0] + k[1] - 2.8 }),
    };
    expect(await failureOf(tune(model))).toMatchObject({
      code: "input",
      message: expect.stringMatching(/no whole numbers .* "enough", "few"/),
    });
  });
});

describe("choices", () => {
  const plans = { near: [2, 3, 1], far: [9, 17, 0.4], middle: [5, 8, 0.9], twin: [9, 17, 0.4] };
  const modelOf = (choices) => ({
    parameters: {
      plan: { choices, start: "near" },
      x: { start: 1, min: 0, max: 20 },
      k: whole(2, { min: 0, max: 30 }),
    },
    simulate(p, random) {
      const [x, k, fee] = plans[p.plan];
      return fee + (p.x - random.normal(x, 0.5)) ** 2 + (p.k - random.normal(k, 0.5)) ** 2;
    },
  });

  test("each is judged with its own best whole number and real", async () => {
    const { optimum, values, objective } = await tune(modelOf(["near", "middle", "far"]), { seed, budget: 4e4 });
    expect(optimum).toMatchObject({ plan: { value: "far", contenders: ["far"] }, k: settled(17) });
    expect(values).toEqual({ plan: "far", k: 17, x: optimum.x.value });
    expectAgreement(optimum.x, 9);
    expectAgreement(objective, 0.9, 0.05);
  });

  test("a small budget sees them all, though none has time to settle", async () => {
    const { values } = await tune(modelOf(["near", "far"]), { seed, engine, budget: 700, fix: { k: 17 } });
    expect(values.plan).toBe("far");
  });

  test("two that tie are both contenders", async () => {
    const result = await tune(modelOf(["near", "far", "twin"]), { seed, engine, budget: 2000, fix: { x: 9, k: 17 } });
    expect(result.optimum.plan.contenders.toSorted()).toEqual(["far", "twin"]);
    expect(codesOf(result)).toContain("choice-in-doubt");
  });

  test("too many to list are searched, under a limit on their total", async () => {
    const sizes = { small: 1, medium: 2, large: 4 };
    const worth = [1, 9, 2, 8, 1, 3];
    const model = {
      parameters: { size: { choices: Object.keys(sizes), start: worth.map(() => "large") } },
      simulate: (p, random) => total(worth.map((own, k) => own / sizes[p.size[k]])) + random.normal(0, 1),
      constraints: (_, p) => ({ room: total(p.size.map((size) => sizes[size])) - 13 }),
    };
    const { values } = await tune(model, { seed, budget: 3000, engine });
    expect(values.size).toEqual(["small", "large", "small", "large", "small", "medium"]);
  });
});

test("a search of choices and whole numbers under a chance resumes to the same bits", async () => {
  const model = {
    parameters: { kind: { choices: ["plain", "double"], start: "plain" }, spares: whole([9, 9], { min: 0, max: 12 }) },
    simulate: ({ kind, spares }, random) => (random.poisson(7) > total(spares) * (kind === "plain" ? 1 : 2) ? 1 : 0),
    objective: (_, { kind, spares }) => (spares[0] + 1.1 * spares[1]) * (kind === "plain" ? 1 : 1.5),
    constraints: (short) => ({ short: short - 0.15 }),
  };
  const options = { seed, budget: 3000, engine };
  const checkpoint = box.path("spares.checkpoint");
  for (const work of [300, 1800]) {
    const stop = new AbortController();
    const onProgress = (progress) => progress.work >= work && stop.abort();
    expect((await tune(model, { ...options, checkpoint, signal: stop.signal, onProgress })).stopped).toBe(
      "interrupted",
    );
  }
  expect(await tune(model, { ...options, checkpoint })).toEqual(await tune(model, options));
});
