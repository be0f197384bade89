// Whether the curve of `whatif --retune` is right, and what its ten points cost beside ten runs of `tune`.

import { parseArgs } from "node:util";
import { defineModel, type Estimate, tune, whatif } from "monro";
import { holds } from "./support/coverage.ts";
import { printTable, printTarget } from "./support/report.ts";

const { values } = parseArgs({ options: { seeds: { type: "string", default: "1" } } });
const SEEDS = Number(values.seeds);

/** The slowest server with which at most `share` of the sojourns exceed 2. */
const server = defineModel({
  parameters: { rate: { start: 3, min: 1.1, max: 10 }, share: 0.05 },
  simulate: (p, random) => (random.exponential(1 / (p.rate - 1)) > 2 ? 1 : 0),
  objective: (_late, p) => p.rate,
  constraints: (late, p) => ({ late: late - p.share }),
});
const exact = (share: number): number => 1 - Math.log(share) / 2;

const sums = { curve: 0, usual: 0, alike: 0, covered: 0, worst: 0 };
for (let seed = 1; seed <= SEEDS; seed++) {
  const { curve, work } = await whatif(server, { vary: "share=0.02:0.2", points: 10, retune: true, seed });
  sums.curve += work;
  for (const { at, optimum } of curve) {
    const rate = optimum!.rate as Estimate;
    sums.covered += holds(rate, exact(at));
    sums.worst = Math.max(sums.worst, Math.abs(rate.value / exact(at) - 1));
    sums.usual += (await tune(server, { set: { share: at }, seed })).work;
    sums.alike += (await tune(server, { set: { share: at }, seed, precision: 0.02 })).work;
  }
}
printTable(`Ten limits from 2% to 20%, ${SEEDS} seeds`, [
  {
    "covered, %": (10 * sums.covered) / SEEDS,
    "largest error, %": 100 * sums.worst,
    "calls of the curve": sums.curve / SEEDS,
    "of ten tunes": sums.usual / SEEDS,
    "of ten tunes at the curve's precision": sums.alike / SEEDS,
  },
]);
printTarget("calls as a share of ten tunes, with no flags", sums.curve / sums.usual, { atMost: 0.5 });
printTarget("calls as a share of ten tunes, at equal precision", sums.curve / sums.alike, { atMost: 0.5 });
