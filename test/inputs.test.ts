import { evaluate, gradient, tune } from "monro";
import { ageReplacement, mm1 } from "monro/models";
import { expect, test } from "vitest";
import { expectAgreement, failureOf, slopeOf } from "./support/agreement.ts";

function expectElasticities({ inputs }, cost, values, power) {
  for (const [name, value] of Object.entries(values)) {
    const slope = slopeOf((moved) => cost({ ...values, [name]: moved }), value);
    expect(inputs[name]).toMatchObject({ value, count: false });
    expectAgreement(inputs[name].gradient, slope, (power * cost(values)) / value);
    expectAgreement(inputs[name].elasticity, (slope * value) / cost(values), power);
  }
}

test("the elasticities of M/M/1 agree with the closed form", async () => {
  const result = await gradient(mm1, { inputs: true, set: { service: 0.6 }, budget: 1e6 });
  const cost = ({ arrivalRate, price }) => 0.6 / (1 - 0.6 * arrivalRate) + price / 0.6;
  expectElasticities(result, cost, { arrivalRate: 1, price: 1 }, 0.015);
  expect(Object.keys(result.inputs)).toEqual(["arrivalRate", "price"]);
  expect(Object.keys(result.gradient)).toEqual(["service"]);
});

test("those of age replacement agree with the integral", async () => {
  const cost = ({ failureCost, plannedCost, shape, scale }) => {
    const survival = (age) => Math.exp(-((age / scale) ** shape));
    let time = 0;
    for (let step = 0.5; step < 4000; step++) time += survival((0.6 * step) / 4000) * (0.6 / 4000);
    return (failureCost * (1 - survival(0.6)) + plannedCost * survival(0.6)) / time;
  };
  const result = await gradient(ageReplacement, { inputs: true, set: { age: 0.6 }, budget: 3e5 });
  expectElasticities(result, cost, { failureCost: 5, plannedCost: 1, shape: 2, scale: 1 }, 0.02);
});

test("a count moves by one, a list item by item, and a model needs no free parameter", async () => {
  const model = {
    parameters: { parts: 4, slots: 2, means: [1.5, 3], chance: 1, name: "text" },
    simulate(p, random) {
      let longest = 0;
      for (let part = 0; part < p.parts; part++) longest = Math.max(longest, random.exponential(p.means[0]));
      const spare = random.bernoulli(p.chance) ? p.means[1] : 0;
      return longest + spare + new Array(p.slots).length;
    },
  };
  const { inputs } = await gradient(model, { inputs: true, budget: 1e5 });
  expect(inputs).toMatchObject({ parts: { count: true }, slots: { count: true }, chance: { count: false } });
  expectAgreement(inputs.parts.gradient, 1.5 / 5, 0.02);
  expectAgreement(inputs.slots.gradient, 1, 1e-6);
  expectAgreement(inputs["means[0]"].gradient, 1 + 1 / 2 + 1 / 3 + 1 / 4, 0.05);
  expectAgreement(inputs.chance.gradient, 3, 0.3);
});

test("a standard error makes a fixed number an uncertain input", async () => {
  const model = { parameters: { mean: 2, fee: 1.5 }, simulate: (p, random) => random.exponential(3 * p.mean) + p.fee };
  const set = { "mean.stderr": "0.1", "fee.stderr": 0.4 };
  for (const result of [
    await evaluate(model, { set, budget: 5e4 }),
    await gradient(model, { set, inputs: true, budget: 5e4 }),
  ]) {
    expect(result.errorSources.objective.inputs).toEqual({ mean: expect.closeTo(0.3, 1), fee: expect.closeTo(0.4, 5) });
    expect(result.objective.stderr).toBeCloseTo(0.5, 1);
  }
});

test("a model without fixed numbers is refused", async () => {
  const model = { parameters: { x: { start: 1 } }, simulate: (p) => p.x };
  expect((await failureOf(gradient(model, { inputs: true }))).message).toMatch(/no fixed number/);
});

test("an input's error reaches an optimum that a chance holds, though few runs change with the input", async () => {
  const model = {
    parameters: { limit: { start: 3, min: 0.1, max: 12 }, mean: { value: 1.3, stderr: 0.02 } },
    simulate: (p, random) => (random.exponential(p.mean) > p.limit ? 1 : 0),
    objective: (_, p) => p.limit,
    constraints: (late) => ({ late: late - 0.07 }),
  };
  const ratios = [];
  for (let seed = 1; seed <= 6; seed++)
    ratios.push((await tune(model, { seed })).errorSources.optimum.limit.inputs.mean / (-0.02 * Math.log(0.07)));
  expect(ratios.filter((ratio) => Math.abs(ratio - 1) < 0.3).length, String(ratios)).toBeGreaterThanOrEqual(4);
  expect(Math.min(...ratios)).toBeGreaterThan(0.3);
});
