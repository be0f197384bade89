import type { Estimate } from "@monro/statistics";
import type { GradientResult } from "@monro/studies";
import * as Plot from "@observablehq/plot";
import { negated } from "../text/change.ts";
import {
  detailTables,
  ELASTICITY,
  gradientHeadline,
  gradientRows,
  inputRows,
  isClear,
  isGain,
} from "../text/gradient-text.ts";
import { estimatesIn } from "../text/layout.ts";
import { slopeOf } from "../text/slopes.ts";
import { objectiveOf, termOf } from "../text/term.ts";
import { figure, rangeOf } from "./figure.ts";
import type { Content } from "./markup.ts";
import { dataTable, type PageContent, paragraphs, runMethod } from "./parts.ts";
import { rowAxis } from "./row-axis.ts";
import { colours } from "./style.ts";

/** The tables have the rest. */
const MOST_BARS = 20;

/** A tornado plot: a bar from 0 for each change of the objective, the largest on top. */
function tornado(result: GradientResult, title: string, across: string, changes: [string, Estimate][]): Content {
  const shown = changes
    .filter(([, { value }]) => Number.isFinite(value))
    .sort(([, a], [, b]) => Math.abs(b.value) - Math.abs(a.value))
    .slice(0, MOST_BARS);
  const bars = shown.map(([, change], row) => ({
    row,
    value: change.value,
    low: change.interval[0],
    high: change.interval[1],
    colour: !isClear(change) ? colours.faint : isGain(result, change) ? colours.main : colours.best,
  }));
  return (
    bars.length > 0 &&
    figure({
      title,
      across,
      caption: "Blue is for the better, orange for the worse, and grey is unclear. The thin lines are 95% intervals.",
      ...rowAxis(shown.map(([name]) => termOf(result, name).label)),
      x: { domain: rangeOf([0, ...bars.flatMap(({ value, low, high }) => [value, low, high])]), ticks: 4, grid: true },
      marks: [
        Plot.ruleY(bars, { y: "row", x1: 0, x2: "value", stroke: "colour", strokeWidth: 16 }),
        Plot.ruleY(bars, { y: "row", x1: "low", x2: "high", stroke: "black" }),
        Plot.ruleX([0], { stroke: colours.quiet }),
      ],
    })
  );
}

export function gradientPage(result: GradientResult): PageContent {
  const objective = objectiveOf(result, "the objective");
  const inputs = inputRows(result);
  const elasticities = Object.entries(result.inputs ?? {}).map(([name, { elasticity }]): [string, Estimate] => [
    name,
    result.objective.value < 0 ? negated(elasticity) : elasticity,
  ]);
  const slopes = estimatesIn(result.gradient).map(([name, slope]): [string, Estimate] => [
    name,
    objective.scaledEstimate(slopeOf(result, name).scaled(slope)),
  ]);
  return {
    question: "What moves the objective?",
    ...gradientHeadline(result),
    warnings: result.warnings,
    findings: [
      tornado(
        result,
        "If a fixed number rises by 1%",
        `Change in ${objective.label}, in percent of itself`,
        elasticities,
      ),
      inputs.length > 0 && [dataTable(inputs), paragraphs(ELASTICITY)],
      tornado(result, "If a setting rises by one of its units", `Change in ${objective.axis}, by the slope`, slopes),
      dataTable(gradientRows(result)),
    ],
    method: [detailTables(result).map(dataTable), runMethod(result)],
  };
}
