import { lagWindow } from "monro/estimators";
import type { Case } from "../cases/case.ts";
import * as cases from "../cases/glynn-1987.ts";
import { algorithmAWithoutLastScore, printedStoppingTime } from "../cases/misprints.ts";
import { derivativeLine, derivativeLines, meanLine, meanOf, type Recipe, streamOf } from "../measures.ts";
import type { Line, Table } from "../table.ts";

const LR: Recipe = { name: "LR", estimator: "likelihood-ratio", budget: 2e5 };
const WINDOW: Recipe = { name: "lag window", estimator: "lag-window", budget: 1e6 };

function algorithm(variant: string, budget = 1e6): Recipe {
  return {
    name: `Algorithm ${variant}`,
    estimator: "regenerative",
    estimatorOptions: { variant, overlap: false },
    budget,
  };
}

const labelled = (quantity: string, problems: readonly Case[]): Case[] =>
  problems.map((problem) => ({ ...problem, label: `${quantity}, ${problem.label}` }));

export const finiteHorizon: Table = {
  title: "§3 and §4: a Markov chain for 10 steps, and up to a stopping time",
  lines: [
    ...derivativeLines(labelled("10 steps", cases.chainHorizon), LR),
    ...derivativeLines(labelled("cycle cost", cases.cycleCost), LR),
    ...derivativeLines(labelled("cycle length", cases.cycleLength), LR),
    meanLine(printedStoppingTime, 0.5, "(4.5) as printed (biased)", 25.234072),
  ],
};

export const steadyState: Table = {
  title: "§4 and §5: that chain's steady state",
  lines: cases.chainSteadyState.flatMap((problem, at) => [
    ...derivativeLines([problem], algorithm("A"), algorithm("B"), WINDOW),
    meanLine(
      algorithmAWithoutLastScore,
      problem.set.theta as number,
      "A without its last score (biased)",
      [4.57586071, 5.0510861, 4.63232406][at]!,
    ),
  ]),
};

function fixedWindowLine(window: number, exact: number): Line {
  const problem = cases.chainSteadyState[1]!;
  const measure: Line["measure"] = async (effort) => {
    const records = await streamOf(problem, lagWindow, { window, batch: 2000 }, 500 * effort);
    return meanOf(records.map(({ slope }) => slope));
  };
  return { row: problem.label, estimator: `window of ${window}`, exact, measure };
}

export const lagSums: Table = {
  title: "§5: the series (5.1), cut off after a fixed number of lags",
  lines: [
    fixedWindowLine(1, 4.40883978),
    fixedWindowLine(2, 5.49392265),
    fixedWindowLine(5, 5.73352624),
    fixedWindowLine(10, 5.7374899),
  ],
};

export const queue: Table = {
  title: "§2: the M/M/1 queue's steady state",
  lines: cases.queueSteadyState.map((problem) => derivativeLine(problem, algorithm("B", problem.mean > 1 ? 1e7 : 1e6))),
};
