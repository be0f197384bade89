// Squared error × time of `auto` beside monro's own differences, on models whose jumps are hard for the boundary term.
// The error is the one that the result states, with its allowance for bias, as a geometric mean over the parameters.
import { parseArgs } from "node:util";
import { type Estimate, gradient } from "monro";
import { printTable, printTarget } from "./support/report.ts";
import { secondsOf } from "./support/timing.ts";

const { values } = parseArgs({ options: { seeds: { type: "string", default: "2" } } });
const SEEDS = Number(values.seeds);

const CASES = [
  { file: "barrier-option.mjs", budget: 1e6 },
  { file: "gamma-wear.mjs", budget: 5e5 },
  { file: "inspect-wear.mjs", budget: 5e5 },
  { file: "processor-sharing.mjs", budget: 4e6 },
  { file: "reported-output.ts", budget: 2e6 },
];

async function measure(model: object, estimator: string, budget: number) {
  const [logErrors, chosen] = [[] as number[], new Set<string>()];
  let seconds = Infinity;
  for (let seed = 1; seed <= SEEDS; seed++) {
    const spent = await secondsOf(async () => {
      const result = await gradient(model, { estimator, budget, seed });
      for (const { stderr } of Object.values(result.gradient).flat() as Estimate[]) logErrors.push(Math.log(stderr));
      chosen.add(result.estimator);
    }, "cpu");
    seconds = Math.min(seconds, spent);
  }
  const error = Math.exp(logErrors.reduce((sum, log) => sum + log) / logErrors.length);
  return { error, seconds, chosen: [...chosen].join(", ") };
}

const rows = [];
for (const { file, budget } of CASES) {
  const { default: model } = await import(new URL(`../../test/cases/jumps/${file}`, import.meta.url).href);
  const [auto, own] = [await measure(model, "auto", budget), await measure(model, "finite-difference", budget)];
  rows.push({
    model: file,
    "auto takes": auto.chosen,
    "auto, error": auto.error,
    "auto, s": auto.seconds,
    "differences, error": own.error,
    "differences, s": own.seconds,
    gain: (own.error ** 2 * own.seconds) / (auto.error ** 2 * auto.seconds),
  });
}
printTable(`Gradients over ${SEEDS} seeds`, rows);
for (const { model, gain } of rows) printTarget(`${model}, gain in squared error × time`, gain, { atLeast: 1 });
