// Whether the contenders of `compare` hold the best design, whether its paired intervals cover, and what screening saves.

import { parseArgs } from "node:util";
import { compare, defineModel } from "monro";
import { holds } from "./support/coverage.ts";
import { printTable, printTarget } from "./support/report.ts";

const { values } = parseArgs({
  options: { seeds: { type: "string", default: "1000" }, budget: { type: "string", default: "2e4" } },
});
const [SEEDS, BUDGET] = [Number(values.seeds), Number(values.budget)];

/** All designs share one skewed noise, and design k has the k-th of ten others to itself. */
const model = defineModel({
  parameters: { k: { start: 0, min: 0, max: 9, integer: true }, mean: { start: 10 } },
  simulate(p, random) {
    let cost = p.mean + random.exponential(2) - 2;
    for (let k = 0; k < 10; k++) cost += (random.exponential(1) - 1) * (k === p.k ? 1 : 0);
    return cost;
  },
});

async function judge(means: readonly number[], seeds: number, limit: { budget?: number }) {
  const designs = Object.fromEntries(means.map((mean, k) => [`design ${k}`, { k, mean }]));
  const best = `design ${means.indexOf(Math.min(...means))}`;
  const sums = { held: 0, covered: 0, contenders: 0, work: 0, equal: 0 };
  for (let seed = 1; seed <= seeds; seed++) {
    const result = await compare(model, { designs, seed, ...limit });
    const all = Object.values(result.designs);
    sums.held += Number(result.contenders.includes(best));
    for (let k = 1; k < all.length; k++) sums.covered += holds(all[k]!.difference, means[k]! - means[0]!) / 9;
    sums.contenders += result.contenders.length;
    sums.work += result.work;
    // Equal allocation must give every design what the closest pair needs.
    sums.equal += all.length * Math.max(...all.map(({ work }) => work));
  }
  return {
    "best held, %": (100 * sums.held) / seeds,
    "differences covered, %": (100 * sums.covered) / seeds,
    contenders: sums.contenders / seeds,
    calls: sums.work / seeds,
    "share of equal allocation": sums.work / sums.equal,
  };
}

const close = await judge([10.3, 10, 10, 10.01, 10.03, 10.1, 10.2, 10.5, 11, 12], SEEDS, { budget: BUDGET });
const tied = await judge(new Array(10).fill(10), SEEDS / 5, { budget: BUDGET });
const clear = await judge([10.5, 10, 10.02, 10.4, 10.6, 10.8, 11, 11.5, 12, 13], SEEDS / 50, {});
printTable("Ten designs", [
  { means: "ties and near ties", seeds: SEEDS, ...close },
  { means: "all tied", seeds: SEEDS / 5, ...tied },
  { means: "eight clearly worse, no flags", seeds: SEEDS / 50, ...clear },
]);
printTarget("the contenders hold the best, %", Math.min(close["best held, %"], tied["best held, %"]), { atLeast: 95 });
printTarget("paired differences covered, %", close["differences covered, %"], { atLeast: 93, atMost: 97 });
printTarget("calls as a share of equal allocation", clear["share of equal allocation"], { atMost: 0.333 });
