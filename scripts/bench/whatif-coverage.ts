// Which points of a reweighted curve are called reliable, and how often their 95% intervals hold the truth.

import { parseArgs } from "node:util";
import { whatif } from "monro";
import type { Case } from "../reproduce/cases/case.ts";
import { busyCyclesAt, fixedHorizon } from "../reproduce/cases/lecuyer-1995.ts";
import { holds } from "./support/coverage.ts";
import { printTable, printTarget } from "./support/report.ts";

const { values } = parseArgs({
  options: { seeds: { type: "string", default: "200" }, budget: { type: "string", default: "1e5" } },
});
const [SEEDS, BUDGET] = [Number(values.seeds), Number(values.budget)];
/** Coverage at a point that is called reliable less often than this is too noisy to judge alone. */
const OFTEN = SEEDS / 2;

async function judge(name: string, problems: readonly Case[], points: number, infiniteFrom: number): Promise<void> {
  const counts = problems.map((problem) => ({
    problem,
    at: Number(problem.set.theta),
    reliable: 0,
    means: 0,
    slopes: 0,
  }));
  const vary = `theta=${counts[0]!.at}:${counts.at(-1)!.at}`;
  for (let seed = 1; seed <= SEEDS; seed++) {
    const { curve } = await whatif(problems[0]!.model, { vary, points, set: { theta: 0.5 }, budget: BUDGET, seed });
    for (const count of counts) {
      const point = curve.find(({ at }) => at === count.at)!;
      if (!point.reliable) continue;
      count.reliable++;
      count.means += holds(point.objective, count.problem.mean);
      count.slopes += holds(point.derivative!, count.problem.derivative);
    }
  }
  const percent = (part: number, whole: number): number | undefined => (whole > 0 ? (100 * part) / whole : undefined);
  printTable(
    `${name}, sampled at 0.5: ${SEEDS} seeds, budget ${BUDGET}`,
    counts.map(({ at, reliable, means, slopes }) => ({
      at: String(at),
      "reliable, %": percent(reliable, SEEDS),
      "objective covered, %": percent(means, reliable),
      "derivative covered, %": percent(slopes, reliable),
    })),
  );
  const total = (field: "reliable" | "means" | "slopes", keep = (_: number) => true): number =>
    counts.reduce((sum, count) => sum + (keep(count.at) ? count[field] : 0), 0);
  const near = counts.filter(({ at }) => at >= 0.4 && at <= 0.5);
  const often = counts.filter(({ reliable }) => reliable >= OFTEN);
  printTarget(
    `points from ${infiniteFrom} up called reliable`,
    total("reliable", (at) => at >= infiniteFrom),
    { atMost: 0 },
  );
  printTarget(
    "points from 0.4 to 0.5 called unreliable",
    near.reduce((sum, { reliable }) => sum + SEEDS - reliable, 0),
    { atMost: 0 },
  );
  printTarget("objective covered at all reliable points, %", percent(total("means"), total("reliable"))!, {
    atLeast: 90,
  });
  printTarget("derivative covered at all reliable points, %", percent(total("slopes"), total("reliable"))!, {
    atLeast: 90,
  });
  printTarget(
    "objective covered at the worst point, %",
    Math.min(...often.map(({ means, reliable }) => percent(means, reliable)!)),
    { atLeast: 90 },
  );
}

await judge("The first 10 customers", fixedHorizon, 8, 1);
await judge("A busy cycle", busyCyclesAt(0.4, 0.431, 0.462, 0.493, 0.524, 0.555, 0.586, 0.617), 8, 0.586);
