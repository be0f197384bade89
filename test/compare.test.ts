import { compare, defineModel } from "monro";
import { mm1, newsvendor } from "monro/models";
import { describe, expect, test } from "vitest";
import { codesOf, expectAgreement, failureOf } from "./support/agreement.ts";

/** The mean is (x − 1)² + 10, under noise that all designs share and a little of their own. */
const bowl = defineModel({
  parameters: { x: { start: 0, min: -50, max: 50 }, offset: 0, rates: [1, 1], rule: "plain", doubled: false },
  simulate(p, random) {
    const shared = random.normal(10, 5);
    const own = p.x * random.normal(0, 0.1);
    const extras = p.offset + (p.rates[0] - p.rates[1]) + (p.rule === "plain" ? 0 : 3) + (p.doubled ? 7 : 0);
    return (p.x - 1) ** 2 + shared + own + extras;
  },
});

const table = (text) => new Blob([text]);

test("pairs the differences, which are far sharper than the objectives", async () => {
  const { designs, best, contenders, first, work } = await compare(bowl, {
    designs: { today: {}, better: { x: 1 }, far: { x: 5 } },
    budget: 2e4,
  });
  expect({ best, contenders, first }).toEqual({ best: "better", contenders: ["better"], first: "today" });
  expectAgreement(designs.better.difference, -1, 0.002);
  expectAgreement(designs.better.objective, 10, 0.1);
  expectAgreement(designs.far.difference, 15, 0.05);
  expect(designs.today.difference).toEqual({ value: 0, stderr: 0, interval: [0, 0] });
  expect(designs.far.work).toBeLessThan(designs.better.work / 5);
  expect(work).toBeGreaterThan(19_990);
  expect(work).toBeLessThanOrEqual(2e4);
});

test("designs may set fixed numbers, lists, texts and flags, few or many, with the same result", async () => {
  const design = ["base", "list: rates=3, 1 offset=0.5", "item: rates[1]=2", "rule: rule=other", "flag: doubled=true"];
  const many = Array.from({ length: 40 }, (_, at) => `offset=${at + 1}.5`);
  for (const others of [[], many]) {
    const { designs, contenders } = await compare(bowl, { design: [...design, ...others], budget: 2e4 });
    const differences = ["list", "item", "rule", "flag"].map((name) => designs[name].difference.value);
    expect(differences).toEqual([2.5, -1, 3, 7].map((exact) => expect.closeTo(exact, 9)));
    expect(contenders).toEqual(["item"]);
  }
});

test("a choice is set by its text, and a maximum is sought where the model says so", async () => {
  const model = {
    parameters: { rule: { choices: ["a", "b", "c"], start: "a" } },
    simulate: (p, random) => random.exponential(p.rule === "b" ? 2 : 1),
    goal: "maximize",
  };
  const result = await compare(model, { design: ["rule=a", "rule=b", "rule=c"] });
  expect(result).toMatchObject({ best: "rule=b", contenders: ["rule=b"], stopped: "precision" });
  expectAgreement(result.designs["rule=b"].difference, 1, 0.05);
});

test("keeps designs that tie, and stops by itself", async () => {
  const result = await compare(bowl, { designs: { left: { x: 0 }, right: { x: 2 }, far: { x: 4 } } });
  expect(result.contenders.toSorted()).toEqual(["left", "right"]);
  expect(result.stopped).toBe("precision");
});

describe("constraints", () => {
  // At most 5% of sojourns may exceed 2, which needs a rate of 1 + ln(20) / 2 = 2.498.
  const server = {
    parameters: { rate: { start: 3, min: 1.1, max: 10 } },
    simulate: (p, random) => (random.exponential(1 / (p.rate - 1)) > 2 ? 1 : 0),
    objective: (_, p) => p.rate,
    constraints: (late) => ({ late: late - 0.05 }),
  };

  test("a cheaper design that breaks one rules nothing out", async () => {
    const { designs, contenders } = await compare(server, { design: ["rate=2", "rate=2.4", "rate=2.6", "rate=3"] });
    expect(Object.values(designs).map(({ feasible }) => feasible)).toEqual([false, false, true, true]);
    expect(contenders).toEqual(["rate=2.6"]);
    expectAgreement(designs["rate=2.6"].mean, Math.exp(-3.2), 0.005);
  });

  test("a design on the limit stays in, beside the cheapest that is safe", async () => {
    const designs = { edge: { rate: 1 + Math.log(20) / 2 }, safe: { rate: 2.7 }, dear: { rate: 3 } };
    expect((await compare(server, { designs, budget: 5e4 })).contenders).toContain("edge");
  });

  test("a service level that no early call has missed is not yet believed", async () => {
    // The cheap design misses 1 time in 25 where 1 in 1,000 is allowed. An outside model's first round has 20 calls.
    const model = {
      parameters: { cost: 1 },
      simulate: async (p, random) => (random.seed() % 25 === 0 && p.cost === 1 ? 0 : 1),
      objective: (_, p) => p.cost,
      constraints: (served) => ({ service: 0.999 - served }),
    };
    for (const seed of [1, 2, 3, 4, 5, 6]) {
      const { contenders } = await compare(model, { design: ["cheap", "dear: cost=2"], seed });
      expect(contenders).toContain("dear");
    }
  });

  test("where every design breaks one there is no best", async () => {
    const result = await compare(server, { design: ["rate=1.5", "rate=2"] });
    expect(result).toMatchObject({ best: null, contenders: [] });
    expect(codesOf(result)).toContain("infeasible");
  });
});

test("long runs are paired across fixed parameters, and an unstable design is left out", async () => {
  const design = ["today: service=0.5", "busier: service=0.5 arrivalRate=1.1", "flooded: arrivalRate=2"];
  const result = await compare(mm1, { design, budget: 1e6 });
  expectAgreement(result.designs.busier.difference, 0.5 / 0.45 - 1, result.designs.busier.objective.stderr / 2);
  expect(result).toMatchObject({ contenders: ["today"], designs: { flooded: { feasible: false } } });
  expect(codesOf(result)).toContain("unstable");
});

test("takes a thousand designs from a table", async () => {
  const rows = Array.from({ length: 1000 }, (_, at) => `d${at},${(at - 400) / 20},${at % 5}`);
  const { contenders, designs } = await compare(bowl, {
    designs: table(`name,x,offset\n${rows.join("\n")}`),
    budget: 1e5,
  });
  expect(Object.keys(designs)).toHaveLength(1000);
  expect(contenders).toEqual(["d420"]);
});

test("reads a table as a spreadsheet saves it", async () => {
  const text = 'Plans\n\nScenario;X;Rates;Doubled;Notes\ntoday;0;;FALSE;as now\nnew;1,5;"2;1";TRUE;\n';
  const { designs } = await compare(bowl, { designs: table(text), budget: 1000 });
  expect(designs.today.values).toEqual({ x: 0, rates: [1, 1], doubled: false });
  expect(designs.new.values).toEqual({ x: 1.5, rates: [2, 1], doubled: true });
});

test("an aborted run has no best, and says so", async () => {
  const result = await compare(newsvendor, { design: ["a", "b"], signal: AbortSignal.abort() });
  expect(result).toMatchObject({ stopped: "interrupted", best: null, contenders: ["a", "b"] });
});

test.each([
  [{}, /at least two designs, but none/],
  [{ design: "one: x=1" }, /at least two designs, but only "one"/],
  [{ design: ["a", "b: ofset=1"] }, /design "b".*Did you mean "offset"/],
  [{ design: ["a", "b: x=99"] }, /design "b".*outside its bounds/],
  [{ design: ["a", "b: x"] }, /"x" is not name=value/],
  [{ design: ["a", "a: x=1"] }, /Two designs are named "a"/],
  [{ designs: { a: {}, b: 3 } }, /"b" must be a record/],
  [{ designs: table("name,x\na,1\nb,one\nc,2") }, /line 3, column "x": the cell holds "one", but must be a number/],
  [{ designs: table("name,ofset\na,1\nb,2") }, /column "ofset" is not a parameter.*Did you mean "offset"/],
  [{ designs: table("name,x\na,1\nb,77") }, /design "b" \("the data", line 3\)/],
  [{ design: ["a", "b"], budget: 10 }, /too small for 2 designs/],
])("refuses %j", async (options, message) => {
  expect(await failureOf(compare(bowl, options))).toMatchObject({
    code: "input",
    message: expect.stringMatching(message),
  });
});
