import type { Estimate } from "monro";
import { type BiasedCase, cancellingJumps, races, returnTimes } from "../cases/gaivoronski-1992.ts";
import { derivativeLine, gradientOf, type Recipe } from "../measures.ts";
import type { Line, Table } from "../table.ts";

const IPA: Recipe = { name: "IPA", estimator: "pathwise", budget: 2e5 };
const APA: Recipe = { name: "IPA + APA", estimator: "augmented", budget: 1e6 };

/** The lines of a case: IPA beside its own limit, the event-order term, and their sum beside the derivative. */
function linesOf(problem: BiasedCase, [ipa, apa]: readonly (number | undefined)[] = []): Line[] {
  const runs = new Map<number, ReturnType<typeof gradientOf>>();
  const run = (effort: number) => runs.get(effort) ?? runs.set(effort, gradientOf(problem, APA, effort)).get(effort)!;
  const { parameter, pathwise, derivative } = problem;
  return [
    derivativeLine(problem, IPA, { exact: pathwise, printed: ipa }),
    derivativeLine(
      problem,
      { ...APA, name: "APA" },
      {
        exact: derivative - pathwise,
        printed: apa,
        measure: async (effort) => (await run(effort)).parts!.eventOrder![parameter] as Estimate,
      },
    ),
    derivativeLine(problem, APA, {
      printed: apa === undefined ? undefined : ((ipa ?? 0) + apa).toFixed(6),
      measure: async (effort) => (await run(effort)).gradient[parameter] as Estimate,
    }),
  ];
}

export const examples: Table = {
  title: "§3: paths that jump or change their order of events, where IPA is right all the same",
  lines: cancellingJumps.flatMap((problem) => linesOf(problem)),
};

const PRINTED_1 = [
  [-1.00908, 0.022384],
  [-1.040542, 0.10401],
  [-1.064599, 0.176588],
  [-1.124196, 0.367117],
  [-1.189093, 0.626452],
  [-1.333333, 1.305048],
  [-1.642933, 3.387627],
  [-2.042619, 7.217438],
  [-2.775423, 17.546053],
  [-5.810129, 108.66597],
];

export const figure1: Table = {
  title: "Figure 1: the return time of a birth–death process. IPA stands beside its own, biased limit",
  lines: returnTimes.flatMap((problem, row) => linesOf(problem, PRINTED_1[row])),
};

const PRINTED_4 = [16.573528, 27.818027, 37.537273, 40.848961, 44.468376, 47.356056, 48.620918, 49.386917, 49.885071];

export const figure4: Table = {
  title: "Figure 4: a race of two clocks. IPA is always 0",
  lines: races.flatMap((problem, row) => linesOf(problem, [0, PRINTED_4[row]])),
};
