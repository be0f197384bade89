import { evaluate, tune } from "monro";
import { auto, finiteDifference, pathwise } from "monro/estimators";
import { ageReplacement, newsvendor } from "monro/models";
import { harmonic, kesten, robbinsMonro } from "monro/optimizer";
import { defer, lastValueFrom, map, of, range, take, toArray } from "rxjs";
import { describe, expect, test } from "vitest";
import { codesOf, expectAgreement, failureOf } from "../support/agreement.ts";

/** The point of the unit disc that is nearest to (3, 4), which is (0.6, 0.8). */
const disc = {
  parameters: { x: { start: 0 }, y: { start: 0 } },
  simulate: (p, random) => (p.x - random.normal(3, 1)) ** 2 + (p.y - random.normal(4, 1)) ** 2,
  constraints: (_, p) => ({ inside: p.x ** 2 + p.y ** 2 - 1 }),
};

const lastOf = (iterates, count) => lastValueFrom(iterates.pipe(take(count)));

describe("tune and the streams share one way to a result", () => {
  test.each([
    ["a plain gain", pathwise(disc), harmonic(0.5)],
    ["the automatic gain", auto(disc), undefined],
    [
      "an asynchronous model",
      finiteDifference({ ...disc, simulate: async (p, r) => disc.simulate(p, r) }),
      harmonic(0.5),
    ],
  ])("a stream keeps a constraint on parameters, with %s", async (_, estimator, gain) => {
    const iterates = robbinsMonro(estimator, { start: { x: 2, y: 0 }, gain });
    const all = await lastValueFrom(iterates.pipe(take(400), toArray()));
    expect(Math.max(...all.map(({ theta }) => Math.hypot(theta.x, theta.y)))).toBeLessThanOrEqual(1 + 1e-9);
    // The angle's standard error is 1 / (5 √4000), or 0.003.
    expect(Math.hypot(all.at(-1).average.x - 0.6, all.at(-1).average.y - 0.8)).toBeLessThan(0.03);
  });

  test("a stream refuses a constraint on a mean that binds, and runs on under one that does not", async () => {
    const limited = (most) => ({
      parameters: { x: { start: 0 } },
      simulate: (p, random) => ({ cost: (p.x - random.normal(3, 1)) ** 2, use: p.x + random.normal(0, 1) }),
      objective: (mean) => mean.cost,
      constraints: (mean) => ({ use: mean.use - most }),
    });
    const run = (most) => lastOf(robbinsMonro(pathwise(limited(most)), { start: { x: 0 }, gain: harmonic(0.5) }), 300);
    expect((await failureOf(run(2))).message).toMatch(/cannot keep the constraint "use".*Use tune/);
    expect((await run(4)).average.x).toBeCloseTo(3, 0);
  });

  test("auto as an operator adds the jumps that the path misses", async () => {
    const records = await lastValueFrom(
      range(300).pipe(
        map(() => ({ age: 1 })),
        auto(ageReplacement, { batch: 100 }),
        toArray(),
      ),
    );
    const slopes = records.slice(20).map(({ gradient }) => gradient.age);
    const value = slopes.reduce((sum, slope) => sum + slope) / slopes.length;
    const stderr = Math.hypot(...slopes.map((slope) => slope - value)) / slopes.length;
    // (c′T − cT′) / T² with c = 5 − 4/e and T = ∫ exp(−t²) from 0 to 1. The path alone gives −2.33.
    const [cost, time] = [5 - 4 / Math.E, 0.7468241328];
    expectAgreement({ value, stderr }, ((8 / Math.E) * time - cost / Math.E) / time ** 2, 0.1);
    expect(records.at(-1).warnings).toEqual([]);
  });

  test("a model that calls Math.random is refused on both, in the same words", async () => {
    const model = { parameters: { x: { start: 1 } }, simulate: (p) => (p.x - Math.random()) ** 2 };
    const runs = [
      tune(model),
      ...[pathwise, auto].map((estimator) => lastValueFrom(of({ x: 1 }).pipe(estimator(model)))),
    ];
    for (const failure of await Promise.all(runs.map(failureOf)))
      expect(failure.message).toMatch(/^The model is not repeatable.*Math\.random/);
  });
});

/** The newsvendor's slope, written by hand: −4 if demand exceeds the stock, and otherwise 1. */
const byHand =
  (_, { seed }) =>
  (thetas) =>
    defer(() => {
      let state = BigInt(seed);
      const uniform = () => {
        state = BigInt.asUintN(64, (state ^ (state >> 29n)) * 6364136223846793005n + 1442695040888963407n);
        return (Number(state >> 11n) + 0.5) / 2 ** 53;
      };
      uniform();
      return thetas.pipe(map(({ stock }) => ({ gradient: { stock: -10 * Math.log(uniform()) > stock ? -4 : 1 } })));
    });

const vendor = {
  parameters: { stock: { start: 5, min: 0, max: 100 } },
  simulate(p, random) {
    const demand = random.exponential(10);
    return Math.max(p.stock - demand, 4 * (demand - p.stock));
  },
};

describe("tune takes a user's parts", () => {
  test("an estimator of their own gets the search and its intervals, within the budget", async () => {
    const { optimum, objective, estimator, work } = await tune(vendor, { estimator: byHand, budget: 4e4 });
    expectAgreement(optimum.stock, 10 * Math.log(5), 0.25);
    expectAgreement(objective, 10 * Math.log(5), 0.5);
    expect([estimator, work <= 4e4]).toEqual(["custom", true]);
  });

  test("one of monro's operators gives what its name gives, and may be wrapped", async () => {
    const options = { budget: 2e4, seed: 2 };
    expect(await tune(newsvendor, { ...options, estimator: pathwise })).toEqual(
      await tune(newsvendor, { ...options, estimator: "pathwise" }),
    );
    const wrapped = (model, given) => pathwise(model, { ...given, batch: 4, engine: "replay" });
    const { optimum } = await tune(disc, { ...options, estimator: wrapped });
    expectAgreement(optimum.x, 0.6, 0.02);
  });

  test("a wrapped operator is given each choice by its text", async () => {
    const model = {
      parameters: { x: { start: 0 }, aim: { choices: ["far", "near"], start: "far" } },
      simulate: (p, random) => (p.x - random.normal(2, p.aim === "far" ? 2 : 1)) ** 2,
    };
    const { optimum } = await tune(model, {
      budget: 1e4,
      estimator: (own, given) => pathwise(own, { ...given, engine: "replay" }),
    });
    expect(optimum.aim.contenders).toContain("near");
    expectAgreement(optimum.x, 2, 0.3);
  });

  test("an estimator that ignores its seed, or gives no gradient, is refused", async () => {
    const unseeded = (model) => pathwise(model, { batch: 1 });
    expect((await failureOf(tune(disc, { estimator: unseeded }))).message).toMatch(/same gradients for every seed/);
    const empty = () => map(() => ({ slope: 1 }));
    expect((await failureOf(tune(vendor, { estimator: empty }))).message).toMatch(/must give \{ gradient \}.*stock/);
  });

  test("an estimator whose gradients the budget cannot pay for is refused", async () => {
    const dear = (model, given) => pathwise(model, { ...given, batch: 50 });
    expect((await failureOf(tune(vendor, { estimator: dear, budget: 200 }))).message).toMatch(/a budget of at least/);
  });

  test("a gain rule runs the recursion, and a bad one is shown up", async () => {
    const good = await tune(vendor, { gain: kesten({ scale: 10 }), budget: 2e4 });
    expectAgreement(good.optimum.stock, 10 * Math.log(5), 1);
    expect(codesOf(good)).not.toContain("poor-gain");
    const timid = {
      init: () => 0,
      update: (count, gradient) => ({ step: gradient.map((slope) => 1e-6 * slope), state: count + 1 }),
    };
    expect(codesOf(await tune(vendor, { gain: timid, budget: 2e4 }))).toContain("poor-gain");
  });
});

describe("values and improvement", () => {
  const costAt = (stock) => stock - 10 + 50 * Math.exp(-stock / 10);

  test.each([1, -1])(
    "the improvement is the paired gain over the start, with the sign %d on the cost",
    async (sign) => {
      const model = {
        ...vendor,
        simulate: (p, random) => sign * vendor.simulate(p, random),
        goal: sign > 0 ? "minimize" : "maximize",
      };
      const { values, optimum, improvement } = await tune(model);
      expect(values).toEqual({ stock: optimum.stock.value });
      expectAgreement(improvement, costAt(5) - costAt(values.stock), 1);
    },
  );

  test("from takes the values of an earlier result as starts, unless set names another", async () => {
    const earlier = await tune(vendor, { budget: 2000 });
    const options = { budget: 100 };
    expect(await evaluate(vendor, { ...options, from: earlier })).toEqual(
      await evaluate(vendor, { ...options, set: earlier.values }),
    );
    const set = { stock: 7 };
    expect(await evaluate(vendor, { ...options, from: earlier, set })).toEqual(
      await evaluate(vendor, { ...options, set }),
    );
    expect((await failureOf(evaluate(vendor, { from: { objective: 1 } }))).message).toMatch(/not a result of tune/);
    expect((await failureOf(evaluate(vendor, { from: "no-such.json" }))).message).toMatch(
      /Cannot read the earlier result no-such\.json/,
    );
  });
});
