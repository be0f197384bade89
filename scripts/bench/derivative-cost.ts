// What a gradient costs beside the value alone, for the same number of calls of the same model.
import { evaluate } from "monro";
import { closedJacksonTransient, firstCustomers, markovChainHorizon, serviceMixture } from "monro/models";
import { type Case, cases, runMonro } from "./peers/cases.ts";
import { printTable, printTarget } from "./support/report.ts";
import { race, secondsOf } from "./support/timing.ts";

const plain = (title: string, model: object): Case => ({ title, model, set: {}, units: 1 });

const trials: readonly (readonly [Case, string, number])[] = [
  [cases.mm1, "pathwise", 1e8],
  [cases.tandem8, "pathwise", 1.5e7],
  [cases.tandem64, "pathwise", 4e6],
  [plain("First 10 customers", firstCustomers), "likelihood-ratio", 6e6],
  [plain("Markov chain", markovChainHorizon), "likelihood-ratio", 4e6],
  [plain("Mixed service", serviceMixture), "hybrid", 3e6],
  [plain("Closed network", closedJacksonTransient), "hybrid", 2e6],
];

const rows = [];
for (const [subject, estimator, budget] of trials) {
  const { title, model, set } = subject;
  const best = await race(
    {
      value: () => secondsOf(() => evaluate(model, { set, budget, threads: 1 }), "cpu"),
      gradient: async () => (await runMonro(subject, budget, estimator)).seconds,
    },
    3,
  );
  const [value, gradient] = [(1e9 * best.value) / budget, (1e9 * best.gradient) / budget];
  rows.push({ model: title, estimator, value, "value and gradient": gradient, ratio: gradient / value });
}

printTable("Nanoseconds of CPU time for a step or a replication", rows);
for (const { model, estimator, ratio } of rows)
  printTarget(`${model}, ${estimator}, over the value alone`, ratio, { atMost: 2 });
