import { likelihoodRatio, pathwise } from "monro/estimators";
import { kOutOfNChain, kOutOfNFatalFailure } from "monro/models";
import type { Case } from "../cases/case.ts";
import * as cases from "../cases/lecuyer-1990.ts";
import { printedHessian } from "../cases/misprints.ts";
import { derivativeLine, derivativeLines, gradientOf, meanLine, type Recipe, varianceLine } from "../measures.ts";
import type { Line, Table } from "../table.ts";

// The paper takes 100,000 replications, and no baseline.
const plain = { baseline: false };
const IPA: Recipe = { name: "IPA", estimator: "pathwise", budget: 1e5 };
const LR: Recipe = { name: "LR", estimator: "likelihood-ratio", estimatorOptions: plain, budget: 1e5 };
const HYBRID: Recipe = { name: "SF-IPA", estimator: "hybrid", estimatorOptions: plain, budget: 1e5 };
const FDC: Recipe = {
  name: "FDC",
  estimator: "finite-difference",
  estimatorOptions: { step: 0.01, biasCheck: false },
  budget: 2e5,
};

function hessianLine(problem: Case, recipe: Recipe, exact: number): Line {
  const measure: Line["measure"] = async (effort) =>
    (await gradientOf(problem, recipe, effort, true)).hessian!.theta!.theta!;
  return { row: problem.label, estimator: recipe.name, exact, scale: 2 * exact, measure };
}

export const exponentialService: Table = {
  title: "§4.1: the first 10 customers of an M/M/1 queue",
  lines: cases.exponentialService.flatMap((problem, at) => [
    ...derivativeLines([problem], IPA, LR),
    varianceLine(problem, "LR", [31.7639501, 80.9476057, 159.519273][at]!, likelihoodRatio, plain),
  ]),
};

export const secondDerivative: Table = {
  title: "§4.1: the second derivative, and the mean of the estimator h·S′ that the paper prints for it",
  lines: cases.exponentialService.flatMap((problem, at) => {
    const exact = [2.7899196, 3.6350805, 2.5649348][at]!;
    return [
      hessianLine(problem, { name: "h·(S² + S′)", estimator: "likelihood-ratio", budget: 3e6 }, exact),
      hessianLine(problem, { ...IPA, name: "differences of IPA", budget: 1e6 }, exact),
      meanLine(
        printedHessian,
        problem.set.theta as number,
        "h·S′ (biased)",
        [-75.0998557, -42.7926022, -34.0007599][at]!,
      ),
    ];
  }),
};

export const twoPointService: Table = {
  title: "§4.2 and §4.3: two service times, whose probability or whose size moves",
  lines: [
    ...cases.movingProbability.flatMap((problem) => {
      const row = `probability, ${problem.label}`;
      return [
        derivativeLine(problem, LR, { row }),
        derivativeLine(problem, { ...IPA, name: "IPA (biased)" }, { row, exact: 0 }),
      ];
    }),
    ...cases.movingSupport.map((problem) => derivativeLine(problem, IPA, { row: `size, ${problem.label}` })),
  ],
};

function hybridTable(title: string, problems: readonly Case[], printed: readonly (readonly string[])[]): Table {
  const lines = problems.flatMap((problem, row) =>
    [HYBRID, FDC].map((recipe, column) => derivativeLine(problem, recipe, { printed: printed[row]![column] })),
  );
  return { title, lines };
}

export const table1: Table = hybridTable("Table 1: a mixture of those two services", cases.mixedService, [
  ["2.53 ± 0.04", "2.55 ± 0.03"],
  ["3.96 ± 0.06", "4.01 ± 0.04"],
  ["5.53 ± 0.16", "5.53 ± 0.05"],
]);

export const table2: Table = hybridTable("Table 2: a service of 2θ with probability θ", cases.scaledService, [
  ["1.03 ± 0.01", "1.03 ± 0.01"],
  ["4.49 ± 0.05", "4.51 ± 0.04"],
  ["16.61 ± 0.30", "16.75 ± 0.12"],
]);

/** SF1, SF2, IPA and, for exponential lifetimes, MC. */
const PRINTED_3 = [
  ["1.694 ± 0.042", "1.705 ± 0.036", "1.718 ± 0.004", "1.732 ± 0.040"],
  ["0.430 ± 0.011", "0.436 ± 0.009", "0.436 ± 0.001", "0.440 ± 0.009"],
  ["1.694 ± 0.042", "1.705 ± 0.036", "1.718 ± 0.004", "1.732 ± 0.040"],
  ["1.485 ± 0.048", "1.483 ± 0.041", "1.513 ± 0.002", "1.523 ± 0.045"],
  ["0.755 ± 0.025", "0.764 ± 0.020", "0.769 ± 0.001", "0.771 ± 0.020"],
  ["0.340 ± 0.012", "0.347 ± 0.008", "0.347 ± 0.001", "0.350 ± 0.008"],
  ["1.669 ± 0.024", "1.674 ± 0.020", "1.671 ± 0.001", "1.650 ± 0.022"],
  ["0.246 ± 0.004", "0.246 ± 0.002", "0.246 ± 0.001", "0.246 ± 0.002"],
  ["-0.404 ± 0.033", "-0.404 ± 0.033", "-0.420 ± 0.010"],
  ["-1.027 ± 0.057", "-1.052 ± 0.041", "-1.074 ± 0.008"],
  ["0.308 ± 0.012", "0.296 ± 0.004", "0.294 ± 0.001"],
  ["-0.618 ± 0.063", "-0.669 ± 0.031", "-0.682 ± 0.004"],
  ["0.197 ± 0.030", "0.169 ± 0.007", "0.167 ± 0.001"],
  ["0.350 ± 0.014", "0.342 ± 0.006", "0.340 ± 0.001"],
];

export const table3: Table = {
  title: "Table 3: the life of a k-out-of-N system",
  lines: cases.reliability.flatMap((problem, row) => {
    const { law, ...system } = problem.set;
    const columns: [Case, Recipe][] = [
      [problem, { ...LR, name: "SF1" }],
      [
        { ...problem, model: kOutOfNFatalFailure, set: { ...problem.set, sampledAt: system.theta! } },
        { ...IPA, name: "SF2" },
      ],
      [problem, IPA],
      [
        { ...problem, model: kOutOfNChain, set: system },
        { ...LR, name: "MC" },
      ],
    ];
    return PRINTED_3[row]!.map((printed, column) => derivativeLine(...columns[column]!, { printed }));
  }),
};

const IPA_VARIANCES = [
  0.527422052, 0.063810941, 0.527422052, 0.172552133, 0.0563955127, 0.0201674049, 0.0853650025, 0.00551377061,
  2.3141834, 1.49104501, 0.0156777796, 0.376271888, 0.0375606139, 0.00153433094,
];

export const table3Variances: Table = {
  title: "Table 3: the variance of one replication",
  lines: cases.reliability.map((problem, row) => varianceLine(problem, "IPA", IPA_VARIANCES[row]!, pathwise)),
};

export const uniformLifetimes: Table = {
  title: "§4.7: lifetimes whose support moves",
  lines: cases.uniformReliability.flatMap((problem) => {
    const naive = (-problem.mean * Number(problem.set.components)) / Number(problem.set.theta);
    return [derivativeLine(problem, IPA), derivativeLine(problem, { ...LR, name: "LR (biased)" }, { exact: naive })];
  }),
};

export const closedNetwork: Table = {
  title: "§4.8: a closed Jackson network",
  lines: [
    ...derivativeLines(cases.networkTransient, { name: "hybrid", estimator: "hybrid", budget: 1e5 }),
    ...derivativeLines(cases.networkSteadyState, { name: "lag-window", estimator: "lag-window", budget: 1e6 }),
  ],
};
