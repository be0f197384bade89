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
  ["at a budget", newsvendor, { budget: 2e5 }],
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

test("only the coordinate that has such kinks is widened", async () => {
  const model = {
    parameters: { speed: { start: 1, min: 0, max: 9 }, ...parameters },
    simulate: (p, random) => newsvendor.simulate(p, random) + (p.speed - random.normal(3, 1)) ** 2,
  };
  const { optimum, warnings } = await tune(model, { budget: 2e5 });
  expectAgreement(optimum.speed, 3, 0.01);
  expect(warnings.find(({ code }) => code === "spaced-kinks").message).toMatch(/about [\d.]+ apart along stock, as/);
});

test("the kinks of a continuous demand widen nothing", async () => {
  const simulate = (p, random) => costOf(p.stock, random.normal(300, 17));
  const result = await tune({ parameters, simulate }, { budget: 2e5 });
  expectAgreement(result.optimum.stock, 300 + 17 * 0.6744898, 0.1);
  expect(codesOf(result)).not.toContain("spaced-kinks");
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
