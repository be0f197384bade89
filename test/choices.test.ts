import { defineModel, evaluate, gradient, whatif } from "monro";
import { describe, expect, test } from "vitest";
import { expectAgreement } from "./support/agreement.ts";

const parameters = { law: { choices: ["even", "skewed", "fixed"], start: "even" }, x: { start: 2, min: 1, max: 4 } };
const drawOf = (p, random) =>
  p.law === "even" ? random.uniform(0, p.x) : p.law === "skewed" ? random.exponential(3 * p.x) : p.x;
const model = { parameters, simulate: (p, random) => drawOf(p, random) };

describe("a choice reaches the model as its text", () => {
  const byTable = { parameters, simulate: (p, random) => new Map([[p.law, drawOf(p, random)]]).get("skewed") ?? 0 };

  test.each([
    ["plain numbers", model, {}],
    ["a Map", byTable, {}],
    ["replay", model, { engine: "replay" }],
    ["traced jumps", model, { estimator: "boundary" }],
  ])("with %s", async (_, subject, options) => {
    for (const override of [{ set: { law: "skewed" } }, { fix: { law: "skewed" } }]) {
      const result = await gradient(subject, { budget: 1e4, ...options, ...override });
      expect(result.engine).toBe(options.engine ?? "compiled");
      expectAgreement(result.gradient.x, 3, 0.1);
    }
  });

  test("in a vector, and where it looks like a number", async () => {
    const sizes = {
      parameters: { sizes: { choices: ["1", "20"], start: ["1", "1"] } },
      simulate: (p) => p.sizes[0].length + 10 * p.sizes[1].length,
    };
    expect((await evaluate(sizes, { budget: 4, set: { "sizes[1]": "20" } })).objective.value).toBe(21);
    expect((await evaluate(sizes, { budget: 4, set: { sizes: "20,1" } })).objective.value).toBe(12);
  });

  test("while whatif varies another parameter", async () => {
    const { curve } = await whatif(model, { vary: "x=1:3", points: 3, set: { law: "fixed" }, budget: 1e3 });
    expect(curve.map(({ objective }) => objective.value)).toEqual([1, 2, 3].map((x) => expect.closeTo(x)));
  });
});

test.each([
  [{ choices: [], start: "a" }, "at least one text"],
  [{ choices: "ab", start: "a" }, "at least one text"],
  [{ choices: [1, 2], start: 1 }, "integer: true"],
  [{ choices: ["a", "a"], start: "a" }, '"a" twice'],
  [{ choices: ["fifo", "lifo"] }, 'needs a "start"'],
  [{ choices: ["fifo", "shortest"], start: "fifoo" }, 'not among its choices. Did you mean "fifo"?'],
  [{ choices: ["a", "b"], start: "a", min: 0 }, 'cannot have the field "min"'],
])("the declaration %j is refused", (rule, words) => {
  expect(() => defineModel({ parameters: { rule }, simulate: () => 0 })).toThrow(words);
});

test("a text that is not among the choices can be neither set nor fixed, and a choice has no range", async () => {
  await expect(evaluate(model, { set: { law: "odd" } })).rejects.toThrow("not among its choices");
  await expect(evaluate(model, { fix: { law: "odd" } })).rejects.toThrow("not among its choices");
  await expect(whatif(model, { vary: "law=0:2" })).rejects.toThrow("has no range");
});
