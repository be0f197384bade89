import { gradient, tune } from "monro";
import { ageReplacement, blockReplacement, checkpointInterval } from "monro/models";
import { describe, expect, test } from "vitest";
import { codesOf, expectAgreement, slopeOf } from "../support/agreement.ts";

const { E, exp, PI, sqrt } = Math;
const bell = (x) => exp((-x * x) / 2) / sqrt(2 * PI);
const from = (start, min = -Infinity, max = Infinity) => ({ start, min, max });

const boundaryOf = (model, budget = 8000, options = {}) =>
  gradient(model, { estimator: "boundary", seed: 1, budget, ...options });

/** Each case: a name, the parameters, `simulate`, the exact gradient, and the largest error as a share of it. */
function agreesOn(cases) {
  test.each(cases)("%s", async (_name, parameters, simulate, exact, power = 0.01) => {
    const result = await boundaryOf({ parameters, simulate }, power > 0.01 ? 20_000 : 8000);
    const slopes = Object.values(result.gradient).flat();
    expect(slopes).toHaveLength(exact.length);
    for (const [index, slope] of slopes.entries()) expectAgreement(slope, exact[index], power * Math.abs(exact[index]));
  });
}

describe("a result that jumps", () => {
  agreesOn([
    [
      "at a threshold",
      { m: from(2, 0.1), t: from(1.5, 0) },
      (p, random) => (random.exponential(p.m) > p.t ? 1 : 0),
      [0.375 * exp(-0.75), -0.5 * exp(-0.75)],
    ],
    [
      "at a threshold on a sum",
      { t: from(3, 0) },
      (p, random) => ([1, 2, 3, 4].reduce((sum) => sum + random.exponential(1), 0) > p.t ? 1 : 0),
      [-4.5 * exp(-3)],
      0.02,
    ],
    [
      "too rarely for any run to see it",
      { t: from(6) },
      (p, random) => (random.normal(0, 1) > p.t ? 1 : 0),
      [-bell(6)],
    ],
    [
      "at a threshold that is far larger than the noise",
      { t: from(1e6 + 1) },
      (p, random) => (random.normal(1e6, 1) > p.t ? 1 : 0),
      [-bell(1)],
    ],
    [
      "with a point mass in the draw",
      { t: from(1, 0) },
      (p, random) => (Math.min(random.bernoulli(0.3) ? 0 : random.exponential(1), 2) > p.t ? 1 : 0),
      [-0.7 / E],
      0.011,
    ],
    [
      "where a sort changes its order",
      { m: from(1, 0.1) },
      (p, random) => {
        const racers = [p.m, 1, 2].map((mean, place) => ({ place, time: random.exponential(mean) }));
        return racers.sort((a, b) => a.time - b.time)[0].place;
      },
      [0.32],
      0.03,
    ],
    [
      "beside a much larger noise",
      { t: from(0) },
      (p, random) => 1e8 * Number(random.bernoulli(0.5)) + (random.normal(0, 1) > p.t ? 1e4 : 0),
      [-1e4 * bell(0)],
    ],
  ]);
});

describe("a discrete draw", () => {
  agreesOn([
    ["with a weight of 0", { a: from(1, 0.1) }, (p, random) => [5, 100, 1][random.categorical([p.a, 0, 2])], [8 / 9]],
    [
      "with rare categories between two common ones",
      { a: from(1, 0.1) },
      (p, random) => [0, 0, 9, 9][random.categorical([p.a, 1e-9, 1e-9, 1])],
      [-9 / 4],
    ],
    [
      "whose mean is 0",
      { r: from(0, 0) },
      (p, random) => {
        const k = random.poisson(p.r);
        return k * k + 3 * k;
      },
      [4],
    ],
    ["that is impossible", { q: from(0, 0, 1) }, (p, random) => (random.bernoulli(p.q) ? 7 : 2), [5]],
    ["that is certain", { q: from(1, 0, 1) }, (p, random) => random.binomial(5, p.q) ** 2, [45]],
    ["with a long tail", { q: from(0.3, 0.01, 1) }, (p, random) => random.geometric(p.q), [-1 / 0.09], 0.02],
    [
      "whose chance depends on the draw that a later threshold looks at",
      { t: from(0.6, 0, 1) },
      (p, random) => {
        const quality = random.uniform();
        return random.bernoulli(quality ** 2) && quality > p.t ? 1 : 0;
      },
      [-0.36],
      0.02,
    ],
  ]);
});

describe("a comparison that is not linear in its draw", () => {
  agreesOn([
    ["has two roots", { t: from(1, 0) }, (p, random) => (random.normal(0, 1) ** 2 < p.t ? 1 : 0), [bell(1)]],
    [
      "has two roots close together",
      { t: from(1e-4, 0) },
      (p, random) => ((random.normal(0, 1) - 0.3) ** 2 < p.t ? 1 : 0),
      [(bell(0.31) + bell(0.29)) / 0.02],
    ],
    [
      "has many roots",
      { t: from(0.3, -1, 1) },
      (p, random) => (Math.sin(8 * random.normal(0, 1)) > p.t ? 1 : 0),
      [-1 / (PI * sqrt(0.91))],
    ],
    [
      "is tangent to each of two draws somewhere",
      { t: from(0.8, 0) },
      (p, random) => (Math.hypot(random.uniform(-1, 1), random.uniform(-1, 1)) < p.t ? 1 : 0),
      [0.4 * PI],
      0.02,
    ],
    [
      "reaches it through the argument of another draw",
      { t: from(1, 0) },
      (p, random) => (random.exponential(1 / random.gamma(3, 1)) > p.t ? 1 : 0),
      [-3 / 16],
      0.02,
    ],
    [
      "is a rounding",
      { t: from(0.7, 0.1) },
      (p, random) => Math.ceil(random.exponential(2) / p.t),
      [slopeOf((t) => 1 / (1 - exp(-t / 2)), 0.7)],
      0.02,
    ],
    [
      "is a rounding to cents",
      { t: from(2, 0) },
      (p, random) => Math.round(100 * p.t * random.uniform(1, 2)) / 100,
      [1.5],
    ],
  ]);
});

describe("the latest draw", () => {
  agreesOn([
    [
      "may barely matter",
      { t: from(1) },
      (p, random) => (random.normal(0, 1) + random.normal(0, 1e-7) > p.t ? 1 : 0),
      [-bell(1)],
    ],
    [
      "may cancel",
      { t: from(1, 0) },
      (p, random) => {
        const age = random.exponential(1);
        const installed = random.exponential(3) / 7;
        const now = installed + age;
        return now - installed > p.t ? 1 : 0;
      },
      [-1 / E],
    ],
    [
      "may have its root where its support starts",
      { t: from(0, 0) },
      (p, random) => Number(random.exponential(2) > p.t),
      [-0.5],
    ],
    [
      "may have its root where its support ends",
      { t: from(1, 0, 1) },
      (p, random) => Number(random.uniform() < p.t),
      [1],
    ],
  ]);
});

describe("comparisons that flip together count once", () => {
  agreesOn([
    [
      "behind a max",
      { t: from(1, 0) },
      (p, random) => (Math.max(0, random.exponential(1) - p.t) > 0 ? 1 : 0),
      [-1 / E],
    ],
    [
      "in asking which one a min took",
      { m: from(1, 0.1) },
      (p, random) => {
        const times = [p.m, 1, 2].map((mean) => random.exponential(mean));
        return times.indexOf(Math.min(...times));
      },
      [0.32],
      0.03,
    ],
    [
      "with allowances for rounding",
      { t: from(1, 0) },
      (p, random) => {
        const life = random.exponential(1);
        const age = Math.min(life, p.t);
        return (age >= p.t - 1e-9 ? 2 : 0) + (life < p.t ? 0 : 1) + (Math.abs(age - life) < 1e-6 ? 8 : 0);
      },
      [5 / E],
      0.02,
    ],
    [
      "and equal thresholds each get their own jump",
      { t: from([1, 1, 1], 0) },
      (p, random) => {
        const x = random.exponential(1);
        return p.t.reduce((sum, t, index) => sum + (x > t ? index + 1 : 0), 0);
      },
      [-1 / E, -2 / E, -3 / E],
      0.08,
    ],
  ]);
});

test("the term has no bias where only some runs have a split, and leave work over", async () => {
  const model = {
    parameters: { reserve: { start: 50, min: 0, max: 100 } },
    simulate: (p, random) => (Math.max(random.normal(50, 10), random.normal(50, 10)) < p.reserve ? 0 : 1),
  };
  // The slope of 1 − Φ² at the mean. A bias that falls with the length of a block shows best in many short runs.
  const truth = -1 / (10 * Math.sqrt(2 * Math.PI));
  const slopes = [];
  for (let seed = 1; seed <= 100; seed++)
    slopes.push((await gradient(model, { estimator: "boundary", budget: 2000, seed })).gradient.reserve);
  const value = slopes.reduce((sum, slope) => sum + slope.value, 0) / slopes.length;
  const stderr = Math.hypot(...slopes.map((slope) => slope.stderr)) / slopes.length;
  expectAgreement({ value, stderr }, truth, 0.005 * Math.abs(truth));
});

describe("the replacement models", () => {
  test("age replacement, whose boundary term is exact and takes almost none of the work", async () => {
    const cycle = 0.746824132812427;
    const { gradient, parts } = await boundaryOf(ageReplacement, 200_000);
    expectAgreement(gradient.age, ((8 / E) * cycle - (5 - 4 / E) / E) / cycle ** 2, 0.005);
    expectAgreement(parts.boundary.age, 8 / E / cycle, 0.004);
  });

  test("block replacement, against the renewal equation", async () => {
    const points = 1000;
    const life = Array.from({ length: points + 1 }, (_, k) => ((2 * k) / points) * exp(-((k / points) ** 2)));
    const rate = [];
    for (let k = 0; k <= points; k++) rate.push(rate.reduce((sum, h, j) => sum + (h * life[k - j]) / points, life[k]));
    const failures = rate.reduce((sum, h) => sum + h / points, -rate[points] / points / 2);
    const { gradient } = await boundaryOf(blockReplacement, 100_000);
    expectAgreement(gradient.interval, 5 * rate[points] - (1 + 5 * failures), 0.02);
  });

  test("the checkpoint interval", async () => {
    const exact = slopeOf((t) => (100 * exp(0.1) * (exp((t + 5) / 100) - 1)) / t, 80);
    expectAgreement((await boundaryOf(checkpointInterval, 60_000)).gradient.interval, exact, 0.02 * exact);
  });
});

describe("what has no term to find is never 0 ± 0 in silence", () => {
  test("a threshold on a count makes stairs", async () => {
    const result = await boundaryOf({
      parameters: { t: from(2.5, 0) },
      simulate: (p, random) => Number(random.poisson(2) > p.t),
    });
    expect(result.gradient.t.value).toBe(0);
    expect(codesOf(result)).toContain("staircase");
  });

  test("multiples of one parameter never change their order, so they make none", async () => {
    const simulate = (p, random) => [1, 3].filter((k) => k * p.t > 2 * p.t).length * random.exponential(p.t);
    expect(codesOf(await boundaryOf({ parameters: { t: from(1, 0.1) }, simulate }))).toEqual([]);
  });

  test.each([
    ["rootless", { t: from(2.5, 0) }, (p, random) => Number(random.poisson(2) + random.uniform(0, 1e-3) > p.t)],
    [
      "crowded",
      { a: from(1, 0), b: from(1, 0), c: from(1, 0) },
      (p, random) => {
        const x = random.exponential(1);
        return Number(x > p.a) + Number(x > p.c) + Number(x > p.b);
      },
    ],
  ])("a %s comparison has an unknown error, and auto takes differences", async (code, parameters, simulate) => {
    const named = await boundaryOf({ parameters, simulate });
    expect(codesOf(named)).toContain(code);
    expect(Object.values(named.gradient)[0].stderr).toBe(Infinity);
    expect((await boundaryOf({ parameters, simulate }, 8000, { estimator: "auto" })).estimator).toBe(
      "finite-difference",
    );
  });
});

test("the work counts every replay, and no run leaves the bounds", async () => {
  const model = {
    parameters: { t: from(1, 0, 1) },
    simulate(p, random) {
      if (p.t < 0 || p.t > 1) throw new Error("outside");
      return random.uniform(0, 2) < p.t ? 0 : 1;
    },
  };
  for (const budget of [40, 101, 3000]) {
    const { work, optimum } = await tune(model, { estimator: "boundary", seed: 1, budget });
    expect(work).toBeLessThanOrEqual(budget);
    expect(optimum.t.value).toBeCloseTo(1, 2);
  }
});
