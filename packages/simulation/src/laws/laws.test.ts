import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { RandomSource } from "../random/random-source.ts";
import { gammaTail } from "../special/incomplete-gamma.ts";
import { laws } from "./laws.ts";

const DRAWS = 20_000;

/** Each case has the law's textbook mean and variance, and `moving` lists the arguments that have a derivative. */
const cases = [
  { name: "uniform", args: [-1, 3], moments: (a, b) => [(a + b) / 2, (b - a) ** 2 / 12] },
  { name: "exponential", args: [2.5], moments: (m) => [m, m * m] },
  { name: "normal", args: [-1, 3], moments: (m, s) => [m, s * s] },
  {
    name: "lognormal",
    args: [0.3, 0.4],
    moments: (m, s) => [Math.exp(m + (s * s) / 2), Math.expm1(s * s) * Math.exp(2 * m + s * s)],
  },
  ...[0.3, 2, 3000].map((shape) => ({ name: "gamma", args: [shape, 1.5], moments: (k, s) => [k * s, k * s * s] })),
  { name: "weibull", args: [2, 3], moments: (_k, s) => [(s * Math.sqrt(Math.PI)) / 2, s * s * (1 - Math.PI / 4)] },
  { name: "weibull", args: [0.5, 3], moments: (_k, s) => [2 * s, 20 * s * s] },
  ...[
    [2, 5],
    [0.5, 0.7],
    [400, 30],
  ].map((args) => ({ name: "beta", args, moments: (a, b) => [a / (a + b), (a * b) / ((a + b) ** 2 * (a + b + 1))] })),
  {
    name: "triangular",
    args: [1, 2, 5],
    moments: (a, c, b) => [(a + b + c) / 3, (a * a + b * b + c * c - a * b - a * c - b * c) / 18],
  },
  { name: "pareto", args: [9, 2], moments: (k, s) => [(k * s) / (k - 1), (k * s * s) / ((k - 1) ** 2 * (k - 2))] },
  { name: "gumbel", args: [-1, 3], moments: (m, s) => [m + 0.5772156649 * s, (Math.PI * s) ** 2 / 6] },
  {
    name: "loglogistic",
    args: [8, 3],
    moments(k, s) {
      const moment = (n) => (s ** n * n * Math.PI) / k / Math.sin((n * Math.PI) / k);
      return [moment(1), moment(2) - moment(1) ** 2];
    },
  },
  // The moments are from scipy.stats.truncnorm.
  { name: "truncatedNormal", args: [1, 2, 0.5, 4], moments: () => [1.9669146, 0.87711671] },
  { name: "truncatedNormal", args: [1, 2, 21, Infinity], moving: [0, 1, 2], moments: () => [21.196186, 0.037781511] },
  { name: "integer", args: [-2, 4], moving: [], moments: (a, b) => [(a + b) / 2, ((b - a + 1) ** 2 - 1) / 12] },
  { name: "bernoulli", args: [0.3], moments: (p) => [p, p * (1 - p)] },
  ...[3.5, 150, 3000].map((mean) => ({ name: "poisson", args: [mean], moments: (m) => [m, m] })),
  ...[
    [12, 0.3],
    [12, 0.9],
    [5000, 0.4],
  ].map((args) => ({ name: "binomial", args, moving: [1], moments: (n, p) => [n * p, n * p * (1 - p)] })),
  { name: "geometric", args: [0.2], moments: (p) => [(1 - p) / p, (1 - p) / p ** 2] },
  { name: "categorical", args: [1, 3, 4], moments: () => [11 / 8, 19 / 8 - (11 / 8) ** 2] },
  { name: "empirical", args: [5], moving: [], moments: (n) => [(n - 1) / 2, (n * n - 1) / 12] },
];

function drawFrom(random, name, args) {
  if (name === "categorical") return random.categorical(args);
  if (name === "empirical") return random.empirical(Array.from({ length: args[0] }, (_, index) => index));
  return Number(random[name](...args));
}

function sample(name, args, count = DRAWS) {
  const random = new RandomSource({ seed: 1, batch: 0 });
  return Array.from({ length: count }, () => drawFrom(random, name, args));
}

function meanOf(values) {
  const value = values.reduce((sum, x) => sum + x, 0) / values.length;
  const variance = values.reduce((sum, x) => sum + (x - value) ** 2, 0) / (values.length - 1);
  return { value, stderr: Math.sqrt(variance / values.length) };
}

function difference(f, args, argument) {
  const step = 1e-6 * Math.abs(args[argument]);
  return (f(args.with(argument, args[argument] + step)) - f(args.with(argument, args[argument] - step))) / (2 * step);
}

function written(write, length) {
  const into = new Float64Array(length);
  write(into);
  return [...into];
}

const expectClose = (actual, expected) =>
  expect(Math.abs(actual - expected)).toBeLessThan(1e-5 * Math.abs(expected) + 1e-8);
const UNIFORMS = [1e-6, 0.013, 0.2, 0.47, 0.58, 0.9, 0.9993];

test("every law has a case", () => {
  expect(new Set(cases.map(({ name }) => name))).toEqual(new Set(Object.keys(laws)));
});

describe.each(cases)("$name $args", ({ name, args, moments, moving = [...args.keys()] }) => {
  const law = laws[name];

  test("is the quantile of one uniform, bit for bit", () => {
    const twin = new RandomSource({ seed: 1, batch: 0 });
    const drawn = sample(name, args, 1500);
    expect(drawn).toEqual(drawn.map(() => law.quantile(twin.nextUniform(), args)));
  });

  test("has the textbook's mean and variance, and fits its distribution function", () => {
    const values = sample(name, args).sort((a, b) => a - b);
    const [mean, variance] = moments(...args);
    const spread = meanOf(values.map((x) => (x - mean) ** 2));
    expect(Math.abs(meanOf(values).value - mean)).toBeLessThan(4 * Math.sqrt(variance / DRAWS));
    expect(Math.abs(spread.value - variance)).toBeLessThan(4 * spread.stderr);
    expect(spread.stderr).toBeLessThan(0.1 * variance);
    const gaps = values.map((x, i) => (x === values[i + 1] ? 0 : Math.abs(law.cdf(x, args) - (i + 1) / DRAWS)));
    // Kolmogorov's statistic passes 2.2 once in 8,000 samples.
    expect(Math.max(...gaps) * Math.sqrt(DRAWS)).toBeLessThan(2.2);
  });

  test("has a quantile, distribution function and density that agree", () => {
    for (const u of UNIFORMS) {
      const x = law.quantile(u, args);
      const density = Math.exp(law.logDensity(x, args));
      if (law.discrete) {
        expect(law.cdf(x - 1, args)).toBeLessThan(u);
        expect(law.cdf(x, args)).toBeGreaterThanOrEqual(u);
        expectClose(density, law.cdf(x, args) - law.cdf(x - 1, args));
      } else {
        expect(law.cdf(x, args) / u).toBeCloseTo(1, 8);
        const step = 1e-3 * Math.min(u, 1 - u);
        expectClose((density * (law.quantile(u + step, args) - law.quantile(u - step, args))) / (2 * step), 1);
      }
    }
  });

  test("has the derivatives and the score that differences give", () => {
    for (const u of UNIFORMS.slice(1)) {
      const x = law.quantile(u, args);
      const score = written((into) => law.score(x, args, into), args.length);
      const slopes = written(
        (into) => (law.discrete ? law.cdfSlopes(x, args, into) : law.slopes(u, x, args, into)),
        args.length,
      );
      const moved = law.discrete ? (at) => law.cdf(x, at) : (at) => law.quantile(u, at);
      for (const argument of moving) {
        expectClose(
          score[argument],
          difference((at) => law.logDensity(x, at), args, argument),
        );
        expectClose(slopes[argument], difference(moved, args, argument));
      }
      expect([...score, ...slopes].every(Number.isFinite)).toBe(true);
    }
  });

  test("refuses an argument that is not a number, by name", () => {
    const random = new RandomSource({ seed: 1, batch: 0 });
    if (name === "empirical") return expect(() => random.empirical([])).toThrow("random.empirical: values must");
    for (const argument of args.keys()) {
      for (const bad of [NaN, "1", null]) {
        expect(() => drawFrom(random, name, args.with(argument, bad))).toThrow(
          new RegExp(`^random.${name}: .* is "?${bad}`),
        );
      }
    }
  });
});

test.each([
  ["exponential", [-2], "random.exponential: mean must be a number, 0 or more, but it is -2."],
  ["normal", [0], "sd must be a finite number, 0 or more, but it is undefined"],
  ["uniform", [3, 1], "low must not exceed high, but they are 3 and 1"],
  ["weibull", [0, 1], "shape must be a finite number above 0, but it is 0"],
  ["triangular", [0, 3, 2], "mode must not exceed high"],
  ["bernoulli", [1.5], "p must be between 0 and 1, but it is 1.5"],
  ["binomial", [2.5, 0.5], "n must be a whole number"],
  ["geometric", [0], "p must be above 0"],
  ["categorical", [1, -1], "weights[1] must be"],
  ["categorical", [0, 0], "sum above 0, but it is [0, 0]"],
])("%s refuses %j", (name, args, message) => {
  expect(() => sample(name, args, 1)).toThrow(
    expect.objectContaining({ code: "run", message: expect.stringContaining(message) }),
  );
});

describe("at the edges", () => {
  /** d/dθ E f(K) = −Σ (f(k + 1) − f(k)) · ∂F(k)/∂θ */
  function exactSlope(law, args, f) {
    let slope = 0;
    for (let k = 0; k < Math.min(law.largest(args), 50); k++) {
      slope -= (f(k + 1) - f(k)) * written((into) => law.cdfSlopes(k, args, into), args.length)[0];
    }
    return slope;
  }

  test("a category of weight 0 is never drawn, and leaves the others' derivative right", () => {
    expect(new Set(sample("categorical", [1, 0, 2], 2000))).toEqual(new Set([0, 2]));
    expect(laws.categorical.quantile(1 - 2 ** -53, [1, 2, 0])).toBe(1);
    expect(exactSlope(laws.categorical, [1, 0, 2], (k) => [5, 100, 1][k])).toBeCloseTo(8 / 9, 12);
  });

  test("a Poisson mean or a probability of 0 gives 0, a one-sided derivative, and a support that moves", () => {
    expect(new Set([...sample("poisson", [0], 100), ...sample("bernoulli", [0], 100)])).toEqual(new Set([0]));
    expect(exactSlope(laws.poisson, [0], (k) => k * k + 3 * k)).toBe(4);
    expect(exactSlope(laws.bernoulli, [0], (k) => (k ? 7 : 2))).toBe(5);
    expect([laws.poisson.supportMoves([0], 0), laws.bernoulli.supportMoves([0], 0)]).toEqual([true, true]);
  });

  test.each([
    ["uniform", [2, 2], 2],
    ["exponential", [0], 0],
    ["normal", [3, 0], 3],
    ["lognormal", [0, 0], 1],
    ["triangular", [4, 4, 4], 4],
    ["binomial", [0, 0.5], 0],
    ["binomial", [7, 0], 0],
    ["binomial", [7, 1], 7],
    ["geometric", [1], 0],
  ])("%s %j is the point %d, with no NaN", (name, args, point) => {
    const law = laws[name];
    expect(new Set(sample(name, args, 50))).toEqual(new Set([point]));
    const slopes = written(
      (into) => (law.discrete ? law.cdfSlopes(point, args, into) : law.slopes(0.3, point, args, into)),
      args.length,
    );
    expect([...slopes, ...written((into) => law.score(point, args, into), args.length)].every(Number.isFinite)).toBe(
      true,
    );
    expect(law.logDensity(point, args)).toBeCloseTo(0, 12);
    expect(law.cdf(point, args)).toBe(1);
  });

  test.each([
    { name: "beta", args: [0.005, 0.015], mean: 0.25, gradient: [37.5, -12.5] },
    { name: "gamma", args: [0.004, 2], mean: 0.008, gradient: [2, 0.004] },
  ])("$name with tiny shapes has the right mean, derivatives and score", ({ name, args, mean, gradient }) => {
    const law = laws[name];
    // The midpoints of a fine grid integrate over the uniform with no sampling error.
    const grid = Array.from({ length: 20_000 }, (_, i) => (i + 0.5) / 20_000);
    const [slopes, score] = [new Float64Array(2), new Float64Array(2)];
    const rows = grid.map((u) => {
      const x = law.quantile(u, args);
      law.slopes(u, x, args, slopes);
      law.score(x, args, score);
      return [x, slopes[0], slopes[1], (x - mean) * score[0], score[0] * args[0], score[1] * args[1]];
    });
    const means = rows[0].map((_, column) => meanOf(rows.map((row) => row[column])).value);
    for (const [i, exact] of [mean, ...gradient, gradient[0]].entries()) expect(means[i] / exact).toBeCloseTo(1, 2);
    for (const meanScore of means.slice(4)) expect(meanScore).toBeCloseTo(0, 3);
  });

  test("beta with tiny shapes stays inside (0, 1) and does not pile up in the middle", () => {
    const values = sample("beta", [0.005, 0.015]);
    expect(values.every((x) => x > 0 && x < 1)).toBe(true);
    const middle = meanOf(values.map((x) => Number(x > 0.1 && x < 0.9)));
    expect(Math.abs(middle.value - 0.0162)).toBeLessThan(4 * middle.stderr);
    expect(middle.stderr).toBeLessThan(0.001);
  });

  test("the gamma tail at a large shape equals a direct sum of Poisson probabilities", () => {
    let sum = 0;
    for (let k = 0; k < 3000; k++) sum += Math.exp(laws.poisson.logDensity(k, [2950]));
    expect(gammaTail(2950, 3000, true)).toBeCloseTo(sum, 10);
  });
});

describe("tabulated quantiles", () => {
  const shape = fc.double({ min: -2, max: 4, noNaN: true }).map((power) => 10 ** power);
  const uniform = fc.integer({ min: 1, max: 2 ** 30 - 1 }).map((k) => k / 2 ** 30);

  test("invert the distribution function for any shapes", () => {
    const inverts = fc.property(fc.constantFrom("gamma", "beta"), shape, shape, uniform, (name, a, b, u) => {
      const x = laws[name].quantile(u, [a, b]);
      fc.pre(x > 1e-250 && (name === "gamma" || x < 1 - 1e-6));
      expect(laws[name].cdf(x, [a, b]) / u).toBeCloseTo(1, 8);
    });
    fc.assert(inverts, { seed: 1, numRuns: 1000 });
  });

  test("do not depend on what was drawn before", () => {
    const draw = () => UNIFORMS.map((u) => laws.gamma.quantile(u, [1.2345, 1]));
    const first = draw();
    sample("gamma", [1.2345, 1], 2000);
    expect(draw()).toEqual(first);
    for (let other = 1; other < 600; other++) laws.gamma.quantile(0.3, [other / 7, 1]);
    expect(draw()).toEqual(first);
  });
});
