// Models with rare losses, heavy tails and slow chains, with no flags: how often the answer is right.
import { parseArgs } from "node:util";
import { type Estimate, evaluate, gradient, tune, type Warning, whatif } from "monro";
import { printTable, printTarget } from "./support/report.ts";

const { values } = parseArgs({
  options: { seeds: { type: "string", default: "20" }, only: { type: "string", default: "" } },
});
const SEEDS = Number(values.seeds);

interface Answer {
  /** Each estimate with its exact value. */
  readonly pairs: readonly (readonly [Estimate, number])[];
  readonly warnings: readonly Warning[];
  readonly work: number;
}

async function load(name: string) {
  const { default: model, reference } = await import(
    new URL(`../../test/cases/tails/${name}.mjs`, import.meta.url).href
  );
  return { model, reference };
}

async function tuned(name: string, seed: number): Promise<Answer> {
  const { model, reference } = await load(name);
  const result = await tune(model, { seed, threads: 1 });
  const [[parameter, best]] = Object.entries(reference.optimum) as [[string, number]];
  return {
    ...result,
    pairs: [
      [(result.optimum as Record<string, Estimate>)[parameter]!, best],
      [result.objective, reference.best],
    ],
  };
}

async function sloped(name: string, seed: number): Promise<Answer> {
  const { model, reference } = await load(name);
  const result = await gradient(model, { seed, threads: 1 });
  return { ...result, pairs: [[(result.gradient as Record<string, Estimate>).service!, reference.gradient.service]] };
}

/** `excuse` is the warning that may stand in for a right answer. */
const CASES: { name: string; excuse?: string; answer(seed: number): Promise<Answer> }[] = [
  { name: "tune dike", answer: (seed) => tuned("dike", seed) },
  {
    name: "whatif dike",
    async answer(seed) {
      const result = await whatif((await load("dike")).model, { vary: "height=4:7", points: 7, seed, threads: 1 });
      return { ...result, pairs: [[result.curve[3]!.objective, 825 + 1e6 * Math.exp(-3.5 / 0.3)]] };
    },
  },
  { name: "tune sprinklers", answer: (seed) => tuned("sprinklers", seed) },
  {
    name: "evaluate redundant-pair",
    async answer(seed) {
      const result = await evaluate((await load("redundant-pair")).model, { seed, threads: 1 });
      return { ...result, pairs: [[result.objective, 21]] };
    },
  },
  { name: "tune mg1-pareto", excuse: "heavy-tail", answer: (seed) => tuned("mg1-pareto", seed) },
  { name: "gradient near-critical", answer: (seed) => sloped("near-critical", seed) },
  { name: "gradient new-state", excuse: "unchanged-state", answer: (seed) => sloped("new-state", seed) },
];

const rows = [];
for (const { name, excuse, answer } of CASES.filter(({ name }) => name.match(values.only))) {
  const answers: Answer[] = [];
  for (let seed = 1; seed <= SEEDS; seed++) answers.push(await answer(seed));
  const isExcused = ({ warnings }: Answer): boolean => warnings.some(({ code }) => code === excuse);
  const covers = ([{ interval }, exact]: Answer["pairs"][0]): boolean => interval[0] <= exact && exact <= interval[1];
  const median = (numbers: number[]): number => numbers.sort((a, b) => a - b)[numbers.length >> 1]!;
  const column = (at: number) =>
    answers[0]!.pairs[at] && {
      right: answers.filter((one) => covers(one.pairs[at]!) || isExcused(one)).length,
      width: median(answers.map(({ pairs }) => (196 * pairs[at]![0].stderr) / Math.abs(pairs[at]![1]))),
    };
  rows.push({
    case: name,
    "right or warned": column(0)!.right,
    "half-width, %": column(0)!.width,
    "objective right": column(1)?.right,
    "its half-width, %": column(1)?.width,
    warned: answers.filter(({ warnings }) => warnings.length > 0).length,
    work: median(answers.map(({ work }) => work)),
  });
}
printTable(`Over ${SEEDS} seeds; half-widths and work are medians`, rows);
for (const row of rows) printTarget(`${row.case}, % right`, (100 * row["right or warned"]) / SEEDS, { atLeast: 90 });
