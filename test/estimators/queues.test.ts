import { evaluate, gradient } from "monro";
import { mg1, mm1, tandem } from "monro/models";
import { describe, expect, test } from "vitest";
import { codesOf, expectAgreement, failureOf } from "../support/agreement.ts";

/** By the Pollaczek–Khinchine formula, for arrival rate 1 and a service time whose second moment is `moment`·s². */
const slopeOfCost = (s, moment) => 1 + (moment / 2) * ((2 * s - s * s) / (1 - s) ** 2) - 1 / s ** 2;

describe("gradients of queues agree with their closed forms", () => {
  test("M/M/1, with no option", async () => {
    const result = await gradient(mm1, { set: { service: 0.4 } });
    expect(result).toMatchObject({ estimator: "pathwise", engine: "compiled", stopped: "precision", warnings: [] });
    expectAgreement(result.gradient.service, slopeOfCost(0.4, 2));
    expectAgreement(result.objective, 0.4 / 0.6 + 2.5);
  });

  test.each([
    ["gamma", 3 / 2],
    ["uniform", 4 / 3],
    ["constant", 1],
  ])("M/G/1 with %s service", async (law, moment) => {
    const result = await gradient(mg1, { set: { service: 0.4, law }, budget: 2e5 });
    expectAgreement(result.gradient.service, slopeOfCost(0.4, moment));
  });

  test("a tandem line, whose stations are each M/M/1 by Burke's theorem", async () => {
    const rates = [3, 2.5, 4, 3, 5];
    const result = await gradient(tandem, { set: { rates }, budget: 1e6 });
    for (const [i, rate] of rates.entries()) expectAgreement(result.gradient.rates[i], -(i + 1) / (rate - 1) ** 2);
  });

  test("the first 250 customers, where a cause leaves the queue before its effect", async () => {
    const model = {
      parameters: { mu: { start: 3, min: 2 } },
      simulate(p, random) {
        let [sojourn, total] = [0, 0];
        for (let i = 1; i <= 250; i++) {
          sojourn = Math.max(sojourn - random.exponential(1 / 1.5), 0) + random.exponential(1 / p.mu);
          if (i > 50) total += sojourn;
        }
        return total / 200;
      },
    };
    const result = await gradient(model, { budget: 8000 });
    expectAgreement(result.gradient.mu, -0.44443);
    expectAgreement(result.objective, 0.666665);
  });

  test.each(["finite-difference", "spsa"])("%s on a chain", async (estimator) => {
    const result = await gradient(mm1, { set: { service: 0.4 }, estimator, budget: 1e6 });
    expectAgreement(result.gradient.service, slopeOfCost(0.4, 2));
  });
});

test("the two engines agree on a seed", async () => {
  const options = { estimator: "pathwise", set: { service: 0.4 }, seed: 5 };
  // Replay spends two calls a step. With these budgets each engine runs one chain of the same 4,000 steps.
  const compiled = await gradient(mm1, { ...options, budget: 4101 });
  const replayed = await gradient(mm1, { ...options, engine: "replay", budget: 8101 });
  expect([compiled.engine, replayed.engine]).toEqual(["compiled", "replay"]);
  expect(replayed.objective.value).toBe(compiled.objective.value);
  expect(replayed.gradient.service.value).toBeCloseTo(compiled.gradient.service.value, 5);
});

describe("a system with no steady state", () => {
  const at = (service) => ({ set: { "service.max": 2, service }, budget: 1e6 });

  test.each([
    [gradient, 1.5],
    [gradient, 1.02],
    [evaluate, 1.5],
    [evaluate, 1],
  ])("is called unstable, with its parameters (%#)", async (question, service) => {
    const error = await failureOf(question(mm1, at(service)));
    expect(error.code).toBe("run");
    expect(error.message).toMatch(`unstable with service = ${service}`);
  });

  test("that never regenerates is called so, when cycles are asked for", async () => {
    const error = await failureOf(
      evaluate({ ...mm1, regenerates: () => false }, { estimator: "regenerative", budget: 1e4 }),
    );
    expect(error.message).toMatch(/never regenerates.*service = 0.8/);
  });
});

test("a start far from the steady state leaves no bias", async () => {
  const result = await evaluate({ ...mm1, initial: () => ({ wait: 2000 }) }, { set: { service: 0.5 }, budget: 1e6 });
  expectAgreement(result.mean, 1);
  expect(codesOf(result)).toEqual([]);
});
