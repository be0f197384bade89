import { gradient } from "monro";
import { machineRepair, openJackson, priorityQueue } from "monro/models";
import { expect, test } from "vitest";
import { expectAgreement, slopeOf } from "./support/agreement.ts";

/** Cobham's formula, for a share of urgent customers who cost `urgentCost` each. */
function priorityCost(service, urgentCost, share = 0.3) {
  const urgentWait = service ** 2 / (1 - share * service);
  return urgentCost * share * (service + urgentWait) + (1 - share) * (service + urgentWait / (1 - service));
}

/** The downtime cost of 8 machines and 2 repairers, from the birth–death balance. */
function repairCost(repair) {
  const weights = [1];
  for (let down = 1; down <= 8; down++)
    weights.push((weights[down - 1] * (9 - down) * repair) / (10 * Math.min(down, 2)));
  return (5 * weights.reduce((sum, weight, down) => sum + down * weight, 0)) / weights.reduce((a, b) => a + b);
}

// No price is charged, so that all of each derivative has to come through the events.
const cases = [
  // With equal costs, which class is served first changes nothing, so the order of events causes no jump.
  {
    name: "a calendar",
    estimator: "pathwise",
    model: priorityQueue,
    set: { service: 0.4, urgentCost: 1 },
    exact: slopeOf((s) => priorityCost(s, 1), 0.4),
  },
  {
    name: "a calendar",
    estimator: "lag-window",
    model: priorityQueue,
    set: { service: 0.4 },
    exact: slopeOf((s) => priorityCost(s, 4), 0.4),
  },
  {
    name: "a calendar",
    estimator: "regenerative",
    model: priorityQueue,
    set: { service: 0.4 },
    exact: slopeOf((s) => priorityCost(s, 4), 0.4),
  },
  ...["pathwise", "regenerative"].map((estimator) => ({
    name: "a GSMP with routing",
    estimator,
    model: openJackson,
    // Half the customers come back, so the one station carries a flow of 2.
    set: { rates: [5], routing: [[1, 1]] },
    exact: -2 / (5 - 2) ** 2,
  })),
  {
    name: "a GSMP with rates",
    estimator: "lag-window",
    model: machineRepair,
    set: { repair: 1 },
    exact: slopeOf(repairCost, 1),
  },
];

test.each(cases)("$estimator gives the exact derivative on $name", async ({ estimator, model, set, exact }) => {
  const result = await gradient(model, { estimator, set: { ...set, price: 0 }, budget: 3e5 });
  expect(result.engine).toBe("compiled");
  expectAgreement(Object.values(result.gradient).flat()[0], exact, 0.05 * Math.abs(exact));
});
