import { finiteDifference, hybrid, likelihoodRatio, pathwise, spsa } from "monro/estimators";
import { ageReplacement, mm1, tandem } from "monro/models";
import { EMPTY, lastValueFrom, map, of, range, throwError, toArray } from "rxjs";
import { describe, expect, test } from "vitest";
import { expectAgreement, failureOf } from "../support/agreement.ts";

const collect = (operator, theta, count) =>
  lastValueFrom(
    range(count).pipe(
      map(() => theta),
      operator,
      toArray(),
    ),
  );

function meanOf(numbers) {
  const value = numbers.reduce((sum, number) => sum + number) / numbers.length;
  const squares = numbers.reduce((sum, number) => sum + (number - value) ** 2, 0);
  return { value, stderr: Math.sqrt(squares / (numbers.length - 1) / numbers.length) };
}

/** E[x²] / E[x] = 2m, so the slope is 2. Within one batch of 5, the ratio's slope has a mean of only 5/3. */
const ratio = {
  parameters: { m: { start: 2, min: 0.1 } },
  simulate(p, random) {
    const x = random.exponential(p.m);
    return { square: x * x, x };
  },
  objective: (mean) => mean.square / mean.x,
};

describe.each(Object.entries({ pathwise, likelihoodRatio, hybrid, finiteDifference, spsa }))("%s", (_, estimator) => {
  test("is unbiased for a ratio of means, although its batches are small", async () => {
    const records = await collect(
      estimator(ratio, { batch: 5 }),
      { m: 2 },
      estimator === likelihoodRatio ? 16_000 : 3000,
    );
    expectAgreement(meanOf(records.slice(50).map(({ gradient }) => gradient.m)), 2, 0.075);
  });

  test("is cold, and repeats for a seed", async () => {
    const operator = estimator(mm1, { seed: 3 });
    const [first, second] = [
      await collect(operator, { service: 0.4 }, 3),
      await collect(operator, { service: 0.4 }, 3),
    ];
    expect(second).toEqual(first);
    expect(await collect(estimator(mm1, { seed: 4 }), { service: 0.4 }, 3)).not.toEqual(first);
  });

  test("passes on an empty source and a failing one", async () => {
    expect(await lastValueFrom(EMPTY.pipe(estimator(mm1), toArray()))).toEqual([]);
    expect(await failureOf(lastValueFrom(throwError(() => "stop").pipe(estimator(mm1))))).toBe("stop");
  });
});

test("an operator answers at once, with the objective, constraints and work", () => {
  const records = [];
  const model = { ...mm1, constraints: (sojourn) => ({ slow: sojourn - 2 }) };
  of({ service: 0.4 }, { service: 0.5 })
    .pipe(pathwise(model, { batch: 50 }))
    .subscribe((record) => records.push(record));
  // The first record also pays for the first look, which goes on until the state has changed.
  expect([records[0].work > 50 && records[0].work < 70, records[1].work]).toEqual([true, 50]);
  expect(records[1].objective - records[1].constraints.slow).toBeCloseTo(2 + 1 / 0.5, 9);
});

test("a chain carries its state and its derivative from record to record", async () => {
  const records = await collect(pathwise(mm1, { batch: 1 }), { service: 0.5 }, 40);
  const [whole] = await collect(pathwise(mm1, { batch: 40 }), { service: 0.5 }, 1);
  expect(meanOf(records.map(({ gradient }) => gradient.service)).value).toBeCloseTo(whole.gradient.service, 7);
});

test("an asynchronous model is answered later, in order", async () => {
  const model = { parameters: { x: { start: 1 } }, simulate: async (p) => p.x * p.x };
  const records = await lastValueFrom(of({ x: 1 }, { x: 3 }).pipe(finiteDifference(model), toArray()));
  expect(records.map(({ gradient }) => Number(gradient.x.toFixed(9)))).toEqual([2, 6]);
});

test("an operator carries its model's domain", () => {
  expect(pathwise(mm1).domain).toEqual({ bounds: { service: { min: 0.01, max: 0.95 } }, goal: "minimize", sums: {} });
  expect(pathwise(tandem).domain.sums).toEqual({ rates: 16 });
});

test("records warn of a branch that biases the estimator", async () => {
  const [{ warnings }] = await collect(pathwise(ageReplacement), { age: 1 }, 1);
  expect(warnings).toEqual([
    { code: "biased", message: expect.stringMatching(/age-replacement\.ts:\d+.*Use boundary/) },
  ]);
});

test("a mistyped option or parameter gets the nearest name", async () => {
  expect(() => finiteDifference(mm1, { stpe: 0.1 })).toThrow(/Did you mean "step"/);
  expect((await failureOf(collect(pathwise(mm1), { servce: 0.4 }, 1))).message).toMatch(/Did you mean "service"/);
});
