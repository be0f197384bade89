import { describe, expect, test } from "vitest";
import { compileGeneral } from "../../packages/engines/src/general/compile-general.ts";
import { compileNumeric } from "../../packages/engines/src/numeric/compile-numeric.ts";
import { defineLaw, gradient, whatif } from "../../packages/monro/src/index.ts";
import { expectAgreement, failureOf } from "../support/agreement.ts";
import { compareWithReplay } from "../support/engines.ts";

const quantile = (u, scale) => scale * Math.sqrt(-2 * Math.log1p(-u));
const rayleigh = defineLaw({ name: "rayleigh", quantile, cdf: (x, scale) => -Math.expm1(-0.5 * (x / scale) ** 2) });
const bare = defineLaw({ name: "bare", quantile });
const wide = defineLaw({ name: "wide", quantile: (u, a, b, c, d, e) => a + b * u + c * u ** 2 + d * e * u ** 3 });

const parameters = { scale: { start: 2, min: 0.5, max: 4 } };
const exceeds = (law) => ({ parameters, simulate: (p, random) => (random.draw(law, p.scale) > 3 ? 1 : 0) });
const tailSlope = (9 / 8) * Math.exp(-9 / 8);
const options = { budget: 4e4, threads: 1 };

describe.each([compileNumeric, compileGeneral])("%o", (compile) => {
  test.each(["none", "all"])("gives replay's values and derivatives, scoring %s", (scored) => {
    const simulate = (p, random) =>
      random.stream("own").draw(rayleigh, p.scale) +
      random.pareto(p.scale, 1) +
      random.gumbel(p.scale, p.scale) +
      random.loglogistic(p.scale, p.scale) +
      random.truncatedNormal(p.scale, p.scale, 0, Infinity) +
      random.integer(-1, 5);
    compareWithReplay(compile, { parameters, simulate }, { drawMode: { scored } });
  });

  test("takes any number of arguments", () => {
    compareWithReplay(compile, { parameters, simulate: (p, random) => random.draw(wide, 1, 2, p.scale, 4, p.scale) });
  });
});

test.each(["auto", "boundary", "likelihood-ratio"])("%s finds the slope of a tail probability", async (estimator) => {
  expectAgreement((await gradient(exceeds(rayleigh), { ...options, estimator })).gradient.scale, tailSlope, 0.02);
});

describe("without a cdf", () => {
  test("the derivative along the path needs none", async () => {
    const result = await gradient({ parameters, simulate: (p, random) => random.draw(bare, p.scale) }, options);
    expect(result.estimator).toBe("pathwise");
    expectAgreement(result.gradient.scale, Math.sqrt(Math.PI / 2));
  });

  test.each(["boundary", "likelihood-ratio"])("%s says that it needs one", async (estimator) => {
    const { message } = await failureOf(gradient(exceeds(bare), { ...options, estimator }));
    expect(message).toContain('The law "bare" has no cdf');
  });

  test("auto takes differences, and whatif common numbers", async () => {
    const result = await gradient(exceeds(bare), options);
    expect(result.reason).toContain("cdf");
    expectAgreement(result.gradient.scale, tailSlope, 0.03);
    const { curve } = await whatif(exceeds(bare), { ...options, vary: "scale=2:3", points: 2 });
    expectAgreement(curve[0].objective, Math.exp(-9 / 8), 0.01);
  });
});
