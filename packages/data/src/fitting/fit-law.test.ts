import { RandomSource } from "@monro/simulation";
import { marginal } from "@monro/statistics";
import fc from "fast-check";
import { expect, test } from "vitest";
import { FAMILIES } from "./families.ts";
import { fitLaws } from "./fit-law.ts";
import { kaplanMeier } from "./kaplan-meier.ts";
import { findMisfit } from "./misfit.ts";

const ALL = Object.keys(FAMILIES);

/** From rows of [time, upper, entry, count]. */
function sampleOf(rows) {
  const column = (index, otherwise) => Float64Array.from(rows, (row) => row[index] ?? otherwise);
  return { time: column(0), upper: column(1), entry: column(2, 0), count: column(3, 1) };
}

function drawRows(size, rowOf) {
  const random = new RandomSource({ seed: 1, batch: 0 });
  random.startReplication(0);
  return Array.from({ length: size }, () => rowOf(random)).filter(Boolean);
}

const TRUTHS = [
  ["weibull", (random) => random.weibull(2.5, 10), [Math.log(10), Math.log(2.5)]],
  ["exponential", (random) => random.exponential(10), [Math.log(10)]],
  ["lognormal", (random) => random.lognormal(2, 0.5), [2, Math.log(2)]],
  ["gamma", (random) => random.gamma(4, 2.5), [Math.log(10), Math.log(4)]],
];

test.each(TRUTHS)("%s is recovered from truncated, censored and inspected units", (family, draw, truth) => {
  const rows = drawRows(4000, (random) => {
    const [life, entry, isInspected] = [draw(random), Math.floor(random.uniform(0, 6)), random.bernoulli(0.5)];
    if (life <= entry) return undefined;
    if (life > entry + 10) return [entry + 10, Infinity, entry];
    return isInspected ? [Math.floor(life), Math.floor(life) + 1, entry] : [life, life, entry];
  });
  const [{ estimate }] = fitLaws(sampleOf(rows), [family]);
  truth.forEach((value, index) => {
    const found = marginal(estimate, index);
    expect(Math.abs(found.value - value)).toBeLessThan(4 * found.stderr);
    expect(found.stderr).toBeLessThan(0.04);
  });
});

test("many distinct lifetimes, which are binned, give the closed-form lognormal fit", () => {
  const logs = drawRows(20_000, (random) => random.normal(3, 2));
  const mu = logs.reduce((sum, x) => sum + x) / logs.length;
  const sigma = Math.sqrt(logs.reduce((sum, x) => sum + (x - mu) ** 2, 0) / logs.length);
  const [{ estimate, logLikelihood }] = fitLaws(sampleOf(logs.map((x) => [Math.exp(x), Math.exp(x)])), ["lognormal"]);
  expect(estimate.value).toEqual([expect.closeTo(mu, 6), expect.closeTo(-Math.log(sigma), 6)]);
  expect(marginal(estimate, 0).stderr).toBeCloseTo(sigma / Math.sqrt(logs.length), 6);
  expect(logLikelihood).toBeCloseTo(-logs.length * (mu + Math.log(sigma * Math.sqrt(2 * Math.PI * Math.E))), 4);
});

test("the Weibull fit solves the likelihood equations, at any shape, unit and degree of censoring", () => {
  const property = fc.property(
    fc.integer({ min: -2, max: 7 }),
    fc.integer({ min: -40, max: 40 }),
    fc.integer({ min: 2, max: 30 }),
    fc.integer({ min: 0, max: 6 }),
    (doublings, decade, failures, crowd) => {
      const lives = drawRows(30, (random) => random.weibull(2 ** doublings, 1)).sort((a, b) => a - b);
      const rows = lives.map((life, rank) =>
        rank < failures ? [life, life, 0, 1] : [lives[failures - 1], Infinity, 0, 10 ** crowd],
      );
      const fits = fitLaws(
        sampleOf(rows.map(([time, upper, ...rest]) => [time * 10 ** decade, upper * 10 ** decade, ...rest])),
        ALL,
      );
      // Lifetimes that are nearly equal mean a gamma shape of 10,000 or more, where its tail is known too roughly.
      if (doublings < 5) expect(fits).toHaveLength(4);
      const [location, wear] = fits.find(({ family }) => family === "weibull").estimate.value;
      const sum = (term) =>
        rows.reduce(
          (total, [time, upper, , count]) =>
            total + count * term(Math.exp(wear) * (Math.log(time) + decade * Math.LN10 - location), upper < Infinity),
          0,
        );
      expect(sum((z) => Math.exp(z)) / failures).toBeCloseTo(1, 4);
      expect(sum((z, failed) => z * Math.exp(z) - (failed ? z : 0)) / failures).toBeCloseTo(1, 3);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test("a likelihood that only levels off gives no fit", () => {
  const fewerFailedWhenOlder = sampleOf([
    [0, 1, 0, 6],
    [1, Infinity, 0, 4],
    [0, 5, 0, 4],
    [5, Infinity, 0, 6],
  ]);
  expect(fitLaws(fewerFailedWhenOlder, ALL).map(({ family }) => family)).toEqual(["exponential"]);
  expect(
    fitLaws(
      sampleOf([
        [0, 1],
        [0, 2],
      ]),
      ALL,
    ),
  ).toEqual([]);
});

test("Kaplan–Meier counts a unit as at risk only after its entry, and up to its exit", () => {
  const { ages, survival } = kaplanMeier(
    sampleOf([
      [1, 1],
      [2, Infinity],
      [2, 2],
      [3, 5, 2],
      [6, Infinity, 1.5, 3],
    ]),
  );
  expect([...ages]).toEqual([1, 2, 4]);
  expect([...survival]).toEqual(
    [2 / 3, (2 / 3) * (4 / 5), (2 / 3) * (4 / 5) * (3 / 4)].map((share) => expect.closeTo(share, 12)),
  );
});

test("a mixture of early failures and wear is reported as a poor fit, and a true Weibull law is not", () => {
  const misfitOf = (draw) => {
    const sample = sampleOf(drawRows(500, draw).map((life) => [life, life]));
    return findMisfit(sample, FAMILIES.weibull.lawAt(fitLaws(sample, ["weibull"])[0].estimate.value));
  };
  expect(misfitOf((random) => random.weibull(3, 10))).toBeUndefined();
  expect(misfitOf((random) => (random.bernoulli(0.3) ? random.weibull(1, 0.5) : random.weibull(6, 10)))).toBeDefined();
});
