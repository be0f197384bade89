import type { CompareResult } from "@monro/studies";
import * as Plot from "@observablehq/plot";
import { comparisonInWords, designRows, shownDesigns } from "../text/compare-text.ts";
import { figure, rangeOf } from "./figure.ts";
import type { Content } from "./markup.ts";
import { dataTable, type PageContent, runMethod } from "./parts.ts";
import { rowAxis } from "./row-axis.ts";
import { colours } from "./style.ts";

function differenceFigure(result: CompareResult): Content {
  const shown = shownDesigns(result).filter(([, { difference }]) => Number.isFinite(difference.stderr));
  const points = shown.map(([name, { difference, feasible }], row) => ({
    row,
    colour: name === result.best ? colours.best : feasible ? colours.main : colours.quiet,
    fill: !feasible ? "white" : name === result.best ? colours.best : colours.main,
    value: difference.value,
    low: difference.interval[0],
    high: difference.interval[1],
  }));
  return (
    points.length > 1 &&
    figure({
      title: `Each design beside "${result.first}"`,
      across: `Difference in the objective (${result.goal === "minimize" ? "lower" : "higher"} is better)`,
      caption: "Bars are 95% intervals. The orange design is the best, and a hollow one is not feasible.",
      ...rowAxis(shown.map(([name]) => name)),
      x: { domain: rangeOf([0, ...points.flatMap(({ low, high }) => [low, high])]), ticks: 4, grid: true },
      marks: [
        Plot.ruleX([0], { stroke: colours.quiet }),
        Plot.ruleY(points, { y: "row", x1: "low", x2: "high", stroke: "colour", strokeWidth: 2 }),
        Plot.dot(points, { y: "row", x: "value", stroke: "colour", fill: "fill", r: 4 }),
      ],
    })
  );
}

export function comparePage(result: CompareResult): PageContent {
  return {
    question: "Which design is best?",
    ...comparisonInWords(result),
    warnings: result.warnings,
    findings: [differenceFigure(result), dataTable(designRows(result))],
    method: runMethod(result),
  };
}
