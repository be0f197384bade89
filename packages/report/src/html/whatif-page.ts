import type { Estimate } from "@monro/statistics";
import type { WhatifResult } from "@monro/studies";
import * as Plot from "@observablehq/plot";
import { type Column, columnsOf } from "../text/columns.ts";
import { sentences } from "../text/layout.ts";
import { numbersIn } from "../text/optimum.ts";
import { objectiveOf, type Term, termOf } from "../text/term.ts";
import { curveRows, doubtSentences, isRetuned, resultTables, tunedNames, whatifHeadline } from "../text/whatif-text.ts";
import { band, type Figure, figure, line, optimumMarks, type Point, rangeOf } from "./figure.ts";
import type { Markup } from "./markup.ts";
import { foldedTable, type PageContent, paragraphs, runMethod, section } from "./parts.ts";
import { colours } from "./style.ts";

/** Up to so many points get a dot each. */
const MOST_DOTS = 25;

type Estimates = readonly (Estimate | undefined)[];

/** Where each point has a height, as it is plotted. */
function pointsOf(result: WhatifResult, term: Term, heights: readonly (number | undefined)[]): Point[] {
  const varied = termOf(result, result.parameter);
  return result.curve.map(({ at }, k) => [varied.scaled(at), term.scaled(heights[k] ?? Number.NaN)]);
}

/** The axes and the marks of one number along the reliable points. `also` are heights that the axis must reach. */
function along(
  result: WhatifResult,
  term: Term,
  all: Estimates,
  also: readonly Point[] = [],
): Pick<Figure, "across" | "x" | "y" | "marks"> {
  const estimates = all.map((estimate, k) => (result.curve[k]!.reliable ? estimate : undefined));
  const [points, lows, highs] = [
    estimates.map((estimate) => estimate?.value),
    estimates.map((estimate) => estimate?.interval[0]),
    estimates.map((estimate) => estimate?.interval[1]),
  ].map((heights) => pointsOf(result, term, heights)) as [Point[], Point[], Point[]];
  const places = points.map(([at]) => at);
  const heights = [...points, ...lows, ...highs, ...also].map(([, height]) => height).filter(Number.isFinite);
  const [low, high] = rangeOf(heights, 0.15);
  const floor = heights.every((height) => height >= 0) ? 0 : -Infinity;
  const ceiling = term.unit === "%" && heights.every((height) => height <= 100) ? 100 : Infinity;
  const wholeTicks = (values: readonly number[]) => {
    const span = Math.max(...values) - Math.min(...values);
    return values.every(Number.isInteger) && span < 5 && { ticks: [...new Set(values)] };
  };
  return {
    across: termOf(result, result.parameter).axis,
    x: { domain: rangeOf(places, 0.02), ...wholeTicks(places) },
    y: { domain: [Math.max(floor, low), Math.min(ceiling, high)], ...wholeTicks(heights) },
    marks: [
      band(lows.map(([at, low], k) => [at, low, highs[k]![1]])),
      line(points),
      points.length <= MOST_DOTS ? Plot.dot(points, { r: 2.5, fill: colours.main }) : null,
    ],
  };
}

function objectiveFigure(result: WhatifResult): Markup {
  const { curve } = result;
  const [varied, term] = [termOf(result, result.parameter), objectiveOf(result, "The objective")];
  const best = isRetuned(result) ? null : result.best;
  const points = pointsOf(
    result,
    term,
    curve.map(({ objective }) => objective.value),
  );
  const doubted = points.filter((_, k) => !curve[k]!.reliable);
  const broken = points.filter((_, k) => curve[k]!.reliable && !curve[k]!.feasible);
  const objectives = curve.map(({ objective }) => objective);
  const { marks, ...axes } = along(result, term, objectives, doubted.length === curve.length ? doubted : []);
  const at = best && varied.scaledEstimate(best.at);
  return figure({
    title: `${term.label} along ${varied.label}`,
    up: term.axis,
    caption: sentences(
      objectives.some(({ stderr }) => stderr > 0) && "The blue band is the 95% interval.",
      best && "The orange dot is the best value, on a stripe as wide as its interval.",
      broken.length > 0 && "Crosses break a limit.",
      doubted.length > 0 && "Hollow points are unreliable, and may lie off the plot: do not act on them.",
    ),
    ...axes,
    marks: [
      marks as Plot.Markish[],
      Plot.dot(doubted, { stroke: colours.quiet, clip: true }),
      Plot.dot(broken, { stroke: "black", symbol: "times", r: 6 }),
      best && optimumMarks([at!.value, term.scaled(best.objective.value)], at!.interval),
    ],
  });
}

function columnFigure(result: WhatifResult, { term, limit, estimates }: Column): Markup {
  const bounds = limit ? pointsOf(result, term, limit.bounds) : [];
  const { marks, ...axes } = along(result, term, estimates, bounds);
  return figure({
    title: term.axis,
    caption: limit ? `The dashed line is the limit${limit.rule ? `: ${limit.rule}` : ""}.` : "",
    height: 180,
    ...axes,
    marks: [line(bounds, { stroke: colours.best, strokeWidth: 1.5, strokeDasharray: "5 4" }), ...marks],
  });
}

function methodSentence(result: WhatifResult): string {
  const { parameter, sampledAt } = result;
  const varied = termOf(result, parameter);
  if (isRetuned(result)) return "Each point is the answer of a search of its own.";
  return sampledAt === null
    ? "Every point was simulated with the same random numbers, so that their differences are sharp."
    : `The model was simulated once, at ${varied.label} = ${varied.amount(varied.number(sampledAt))}. For each other ` +
        "point, the runs were weighted by how likely they would be there.";
}

export function whatifPage(result: WhatifResult): PageContent {
  const optima = result.curve.map(({ optimum }) => new Map(numbersIn(optimum ?? {})));
  const settings = tunedNames(result)
    .map((name): Column => ({ term: termOf(result, name), estimates: optima.map((optimum) => optimum.get(name)) }))
    .filter(({ estimates }) => estimates.some(Boolean));
  const { columns } = columnsOf(result, result.curve);
  return {
    question: `What if ${termOf(result, result.parameter).label} changed?`,
    ...whatifHeadline(result),
    warnings: result.warnings,
    findings: [
      objectiveFigure(result),
      paragraphs(...doubtSentences(result)),
      foldedTable("The points, as a table", curveRows(result)),
      settings.length > 0 &&
        section(
          "The best settings at each point",
          settings.map((column) => columnFigure(result, column)),
        ),
      columns.length > 0 &&
        section(
          "What the system does",
          columns.map((column) => columnFigure(result, column)),
          resultTables(result).map((rows) => foldedTable("The results, as a table", rows)),
        ),
    ],
    method: [paragraphs(methodSentence(result)), runMethod(result)],
  };
}
