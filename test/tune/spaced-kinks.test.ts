// A real stock against a whole demand. The best stock is a quantile of the demand, and so a whole number.
import { tune } from "monro";
import { expect, test } from "vitest";
import { codesOf, expectAgreement } from "../support/agreement.ts";

/** The least whole number that a Poisson count stays within 3 times in 4. */
function upperQuartile(mean) {
  let [count, logChance, total] = [0, -mean, Math.exp(-mean)];
  while (total < 0.75) {
    logChance += Math.log(mean / ++count);
    total += Math.exp(logChance);
  }
  return count;
}

const costOf = (stock, demand) => Math.max(0, stock - demand) + 3 * Math.max(0, demand - stock);
const parameters = { stock: { start: 250, min: 0, max: 900 } };
const newsvendor = { parameters, simulate: (p, random) => costOf(p.stock, random.poisson(300)) };

test.each([
  ["with no flags", newsvendor, {}],
  ["at a budget", newsvendor, { budget: 1.2e5 }],
  [
    "in the long run",
    {
      parameters,
      initial: () => ({ sold: 150 }),
      step(state, p, random) {
        const before = state.sold;
        state.sold = random.poisson(150);
        return costOf(p.stock, before + state.sold);
      },
    },
    {},
  ],
])("the interval reaches the kinks beside the answer %s", async (_, model, options) => {
  const result = await tune(model, options);
  const { value, interval } = result.optimum.stock;
  expectAgreement(result.optimum.stock, upperQuartile(300), 1.2);
  expect(Math.min(value - interval[0], interval[1] - value)).toBeGreaterThan(0.5);
  expect(codesOf(result)).toContain("spaced-kinks");
});

test("a precision that is finer than their spacing still ends the run", async () => {
  const result = await tune(newsvendor, { precision: 0.003, budget: 2e6 });
  expect([result.stopped, codesOf(result).includes("spaced-kinks")]).toEqual(["precision", true]);
});

test("they are found on the feasible side of a constraint that binds", async () => {
  const model = {
    parameters: { stock: { start: [100, 200], min: 0, max: 600 } },
    simulate: ({ stock }, random) => costOf(stock[0], random.poisson(100)) + costOf(stock[1], random.poisson(300)),
    constraints: (_, { stock }) => [stock[0] + stock[1] - 410],
  };
  // At 104 and 306 both demands are exceeded about equally often, so no unit gains by changing sides.
  const result = await tune(model, { budget: 3e5 });
  expectAgreement(result.optimum.stock[0], 104, 1.2);
  expect(codesOf(result)).toContain("spaced-kinks");
});

test("a chain of steps is not taken for a smooth curve", async () => {
  const simulate = (p, random) => {
    const demand = random.poisson(300);
    return demand > p.stock ? 100 : p.stock - demand;
  };
  // The smooth curve through the teeth is least near 324.5, and would soon be known to this precision. The best is 323.
  // A run this short finds the steps about five times in six, and would otherwise once in ten.
  const codes = [];
  for (let seed = 1; seed <= 6; seed++)
    codes.push(...codesOf(await tune({ parameters, simulate }, { seed, budget: 1e5, precision: 0.01 })));
  expect(codes.filter((code) => code === "local-optimum").length).toBeGreaterThanOrEqual(3);
});

test("only the coordinate that has such kinks is widened", async () => {
  const model = {
    parameters: { speed: { start: 1, min: 0, max: 9 }, ...parameters },
    simulate: (p, random) => newsvendor.simulate(p, random) + (p.speed - random.normal(3, 1)) ** 2,
  };
  const { optimum, warnings } = await tune(model, { budget: 3e5 });
  expectAgreement(optimum.speed, 3, 0.01);
  expect(warnings.find(({ code }) => code === "spaced-kinks").message).toMatch(/about [\d.]+ apart along stock, as/);
});

test.each([
  ["the kinks of a continuous demand", (p, random) => costOf(p.stock, random.normal(300, 17)), 300 + 17 * 0.6744898],
  [
    "one kink beside the answer",
    (p, random) => (p.stock - random.normal(300, 17)) ** 2 + Math.max(0, 294 - p.stock),
    300,
  ],
])("nothing is widened by %s", async (_, simulate, best) => {
  const result = await tune({ parameters, simulate }, { budget: 2e5 });
  expectAgreement(result.optimum.stock, best, 0.1);
  expect(codesOf(result)).not.toContain("spaced-kinks");
});

test("kinks widen nothing where a bound fixes the answer", async () => {
  const result = await tune(
    { ...newsvendor, parameters: { stock: { start: 250, min: 0, max: 300 } } },
    { budget: 2e5 },
  );
  expectAgreement(result.optimum.stock, 300, 0.1);
});

test("kinks widen nothing where a constraint fixes the answer", async () => {
  const model = {
    parameters,
    simulate: (p, random) => ({ cost: newsvendor.simulate(p, random), need: random.normal(320.5, 5) }),
    objective: (mean) => mean.cost,
    constraints: (mean, p) => [mean.need - p.stock],
  };
  expectAgreement((await tune(model, { budget: 2e5 })).optimum.stock, 320.5, 0.1);
});
