import type { CompareResult } from "@monro/studies";
import * as Plot from "@observablehq/plot";
import { compareHeadline, designRows, outcomeTables, shownDesigns } from "../text/compare-text.ts";
import { objectiveOf } from "../text/term.ts";
import { figure, rangeOf } from "./figure.ts";
import type { Content } from "./markup.ts";
import { dataTable, type PageContent, paragraphs, runMethod, section } from "./parts.ts";
import { rowAxis } from "./row-axis.ts";
import { colours } from "./style.ts";
import { systemFigures } from "./system.ts";

function differenceFigure(result: CompareResult): Content {
  const term = objectiveOf(result, "the objective");
  const shown = shownDesigns(result).filter(([, { difference }]) => Number.isFinite(difference.stderr));
  const points = shown.map(([name, { difference, feasible }], row) => ({
    row,
    colour: name === result.best ? colours.best : feasible ? colours.main : colours.quiet,
    fill: !feasible ? "white" : name === result.best ? colours.best : colours.main,
    value: term.scaled(difference.value),
    low: term.scaled(difference.interval[0]),
    high: term.scaled(difference.interval[1]),
  }));
  return (
    points.length > 1 &&
    figure({
      title: `Each design beside "${result.first}"`,
      across: `Difference in ${term.axis}, where ${result.goal === "minimize" ? "lower" : "higher"} is better`,
      caption: "Bars are 95% intervals. The orange design is the best, and a hollow one breaks a limit.",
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
  const { designs, first } = result;
  const best = result.best ?? first;
  const tables = outcomeTables(result);
  const figures = systemFigures(result, designs[best]!, best === first ? undefined : designs[first], [first, best]);
  return {
    question: "Which design is best?",
    ...compareHeadline(result),
    warnings: result.warnings,
    findings: [
      differenceFigure(result),
      dataTable(designRows(result)),
      tables.length > 0 && section("What the system does", figures, tables.map(dataTable)),
    ],
    method: [
      runMethod(result),
      paragraphs("A design that was dropped early had fewer runs, so its intervals are wider."),
    ],
  };
}
