import { gradient } from "monro";
import { describe, test } from "vitest";
import * as apa from "../../scripts/reproduce/cases/gaivoronski-1992.ts";
import * as glynn from "../../scripts/reproduce/cases/glynn-1987.ts";
import * as unified from "../../scripts/reproduce/cases/lecuyer-1990.ts";
import { overLimitAt, sojournAt } from "../../scripts/reproduce/cases/lecuyer-1992.ts";
import { busyCyclesAt, fixedHorizon, twoPoint } from "../../scripts/reproduce/cases/lecuyer-1995.ts";
import { expectAgreement } from "../support/agreement.ts";

const GROUPS = {
  ...unified,
  ...glynn,
  ...apa,
  queueCosts: [sojournAt(0.25), sojournAt(0.5), overLimitAt(0.25)],
  fixedHorizon,
  twoPoint,
  busyCycles: busyCyclesAt(0.1, 0.24, 0.3, 0.4, 0.5, 0.55, 0.58, 0.6, 0.8, 0.85),
};

/** The budgets of the runs that are too noisy for the usual one, whatever the estimator. */
const NOISY = new Map([
  ["returnTimes λ = 1, μ = 1.1", 1e5],
  ...[0.4, 0.5, 0.55, 0.58, 0.6].map((theta) => [`busyCycles θ = ${theta}`, 4e4] as const),
  ["busyCycles θ = 0.8", 1e5],
  ["busyCycles θ = 0.85", 1e5],
  ["networkSteadyState number at node 1, routing = 0.3", 1.6e5],
  ["queueSteadyState number, μ = 1.25", 4e5],
]);

describe.each(Object.entries(GROUPS))("with no estimator named, the exact derivatives of %s", (group, problems) => {
  const runs = new Map();
  test.each(problems)("$label", async ({ label, model, set, parameter, derivative, mean, scale }) => {
    // One run gives the derivatives in all of a model's parameters.
    const run = label.replace(/ by \w+/, "");
    const budget = NOISY.get(`${group} ${run}`) ?? ("step" in model ? 4e4 : set.components > 8 ? 1e3 : 5e3);
    if (!runs.has(run)) runs.set(run, gradient(model, { set, budget }));
    const result = await runs.get(run);
    expectAgreement(
      result.gradient[parameter],
      derivative,
      0.2 * (scale ?? Math.max(Math.abs(derivative), Math.abs(mean))),
    );
  });
});
