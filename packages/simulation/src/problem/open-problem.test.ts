import { describe, expect, test } from "vitest";
import { openProblem } from "./open-problem.ts";

const simulate = () => 1;
const parameters = {
  demand: { value: 10, stderr: 2 },
  servers: { start: 3, min: 0.5, max: 9.5, integer: true },
  rates: { start: [1, 2], min: 0, max: [4, 5], sum: 3 },
  cost: { value: 5, stderr: 0.5 },
  speed: { start: 1, max: 2 },
  price: 4,
  law: "gamma",
  strict: false,
  weights: [1, 2],
};
const model = { parameters, covariance: { cost: { demand: 0.3 } }, simulate };

function startOf(overrides) {
  const problem = openProblem(model, overrides);
  return problem.parametersAt(problem.coordinates.map(({ start }) => start));
}

const refusal = (text) =>
  expect.objectContaining({ name: "MonroError", code: "input", message: expect.stringContaining(text) });

test("theta holds the continuous coordinates, then the integers, then the inputs", () => {
  const problem = openProblem(model);
  expect(problem.coordinates.map(({ label, kind, min, max }) => [label, kind, min, max])).toEqual([
    ["rates[0]", "continuous", 0, 4],
    ["rates[1]", "continuous", 0, 5],
    ["speed", "continuous", -Infinity, 2],
    ["servers", "integer", 1, 9],
    ["demand", "input", -Infinity, Infinity],
    ["cost", "input", -Infinity, Infinity],
  ]);
  expect(problem).toMatchObject({
    dimension: 3,
    sums: [{ coordinates: [0, 1], total: 3 }],
    goal: "minimize",
    longRun: false,
  });
  expect(problem.inputCovariance).toEqual([
    [4, 0.3],
    [0.3, 0.25],
  ]);
  const theta = [0.5, 2.5, 1.5, 4, 11, 6];
  expect(problem.parametersAt(theta)).toEqual({
    ...parameters,
    rates: [0.5, 2.5],
    speed: 1.5,
    servers: 4,
    demand: 11,
    cost: 6,
  });
  expect(problem.byParameter(["a", "b", "c"])).toEqual({ rates: ["a", "b"], speed: "c" });
  expect(problem.describe(theta)).toContain("rates = [0.5, 2.5], cost = 6, speed = 1.5, price = 4");
});

describe("overrides", () => {
  test("take text as the kind of value that it replaces", () => {
    const set = { price: "1e3", law: "12", strict: "true", weights: "3, 4,.5", rates: "[2,1]", speed: "-2" };
    expect(startOf({ set })).toMatchObject({
      price: 1000,
      law: "12",
      strict: true,
      weights: [3, 4, 0.5],
      rates: [2, 1],
      speed: -2,
    });
  });

  test("reach elements and bounds, in any order", () => {
    expect(startOf({ set: { speed: 3, "speed.max": "4", "weights[1]": "7" } })).toMatchObject({
      speed: 3,
      weights: [1, 7],
    });
  });

  test("free a fixed parameter, and fix a free one or an input", () => {
    const problem = openProblem(model, { set: { price: { start: 1 } }, fix: { rates: [3, 0], speed: 0, demand: 9 } });
    expect(problem.coordinates.map(({ label }) => label)).toEqual(["price", "servers", "cost"]);
    expect(problem.inputCovariance).toEqual([[0.25]]);
    expect(problem.parametersAt([1, 3, 5])).toMatchObject({ rates: [3, 0], speed: 0, demand: 9 });
  });

  test("let a vector of another length bring its own total", () => {
    expect(openProblem(model, { set: { rates: "2,2,2", "rates.max": 9 } }).sums).toEqual([
      { coordinates: [0, 1, 2], total: 6 },
    ]);
  });

  test.each([
    [{ set: { sped: 1 } }, 'no parameter "sped" to set. Did you mean "speed"?'],
    [{ fix: { toString: 1 } }, "The valid names are demand, servers"],
    [{ set: { price: "1,5" } }, '"price" takes a number, like 4, but was given "1,5"'],
    [{ set: { price: "" } }, '"price" takes a number'],
    [{ set: { weights: "1,x" } }, '"weights" takes a list'],
    [{ set: { "weights[2]": 1 } }, "has no element 2"],
    [{ set: { "speed.mx": 1 } }, 'Did you mean "max"?'],
    [{ set: { rates: [1, 1] } }, 'adds up to 2, but "sum" is 3'],
    [{ fix: { speed: 3 } }, 'outside its bounds, -Infinity to 2. Choose a value within them, or change "speed.max"'],
    [{ fix: { servers: 2.5 } }, "must be whole"],
    [{ fix: { "rates[0]": 1 } }, 'Fix the whole of "rates"'],
  ])("%j is refused", (overrides, message) => {
    expect(() => openProblem(model, overrides)).toThrow(refusal(message));
  });
});

test.each([
  [undefined, "must be an object"],
  [{ parameters }, 'needs "simulate(p, random)"'],
  [{ paramaters: parameters, simulate }, 'Did you mean "parameters"?'],
  [{ simulate, objectve: simulate }, 'Did you mean "objective"?'],
  [{ simulate, maximize: true }, 'no field "maximize"'],
  [{ simulate: 3 }, '"simulate" must be a function, but it is 3'],
  [{ simulate, step: simulate }, 'both "simulate" and "step"'],
  [{ step: simulate }, 'no "initial"'],
  [{ simulate, goal: "maximise" }, 'Did you mean "maximize"?'],
  [{ simulate, repeatable: "no" }, '"repeatable" must be true or false'],
  [{ ...model, covariance: { cots: { demand: 0 } } }, 'Did you mean "cost"?'],
  [{ ...model, covariance: { cost: { demand: 2 } } }, "cannot exceed the product"],
  [{ ...model, covariance: { cost: { cost: 0.5 } } }, "the square of"],
  [{ ...model, covariance: { cost: { demand: 0.3 }, demand: { cost: -0.3 } } }, "differs from"],
])("a malformed model is refused: %#", (malformed, message) => {
  expect(() => openProblem(malformed)).toThrow(refusal(message));
});

test.each([
  [{ strat: 1 }, 'Did you mean "start"?'],
  [{ min: 0, max: 1 }, '"start" must be a finite number, but it is undefined'],
  [{ start: 3, min: 0, max: 1 }, "its start, 3, lies outside"],
  [{ start: 1, min: 2, max: 0 }, 'above "max"'],
  [{ start: 1, min: "0" }, '"min" must be a number, but it is "0"'],
  [{ start: [1, NaN] }, 'Parameter "x[1]"'],
  [{ start: [1, 2], min: [0] }, "a list of 2"],
  [{ start: [] }, "at least one number"],
  [{ start: 1, sum: 1 }, "the total of a vector"],
  [{ value: 1 }, '"stderr" must be a finite number'],
  [{ value: 1, stderr: -1 }, "0 or more"],
  [NaN, 'Parameter "x" is NaN'],
  [null, 'Parameter "x" is null'],
])("the parameter %j is refused", (x, message) => {
  expect(() => openProblem({ parameters: { x }, simulate })).toThrow(refusal(message));
});

test("correlations that are possible in pairs but not together are refused", () => {
  const input = { value: 0, stderr: 1 };
  const covariance = { a: { b: 0.9, c: 0.9 }, b: { c: -0.9 } };
  expect(() => openProblem({ parameters: { a: input, b: input, c: input }, covariance, simulate })).toThrow(
    refusal("impossible"),
  );
});

test("a model may have helper methods, or be an instance with data", () => {
  class Shop {
    stock = 3;
    simulate() {
      return this.stock;
    }
  }
  expect(openProblem(new Shop()).model.simulate()).toBe(3);
  expect(openProblem({ simulate, demandAt: simulate }).coordinates).toEqual([]);
});
