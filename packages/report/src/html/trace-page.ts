import type { TraceResult } from "@monro/studies";
import * as Plot from "@observablehq/plot";
import { formatCount } from "../numbers.ts";
import { termOf } from "../text/term.ts";
import { ONE_RUN, resultRows, summaryRows, traceSentence } from "../text/trace-text.ts";
import { figure, line, type Point } from "./figure.ts";
import type { Markup } from "./markup.ts";
import { dataTable, type PageContent, paragraphs, section } from "./parts.ts";
import { colours } from "./style.ts";
import { thin } from "./thin.ts";

/** A span is two pixels of a wide plot, which is as broad as its line. */
const SPANS = 300;
/** Keeps a page to about a megabyte. The table still lists every series. */
const MOST_PLOTS = 24;

function plotOf(result: TraceResult, name: string): Markup {
  const { series, summary, duration, work } = result;
  const term = termOf(result, name);
  const { time, value } = series[name]!;
  const { kind, mean, ...range } = summary[name]!;
  const [min, max] = [term.scaled(range.min), term.scaled(range.max)];
  const kept = thin(time, value, kind === "recorded" ? SPANS / 2 : SPANS);
  const points = kept.map(([at, height]): Point => [at, term.scaled(height)]);
  const mark =
    kind === "recorded"
      ? Plot.dot(points, { r: 2, fill: colours.main, fillOpacity: 0.6 })
      : line(points, {
          curve: kind === "state" ? "step-after" : "linear",
          strokeWidth: 1.25,
          strokeOpacity: 0.7,
          clip: false,
        });
  const thinned = ` Of ${formatCount(time.length)} points, the plot keeps the highs and lows of each stretch.`;
  const isFewWhole = max - min < 5 && points.every(([, height]) => Number.isInteger(height));
  const domain = [min < max / 2 ? Math.min(0, min) : min, max];
  return figure({
    title: term.axis,
    caption: `The dashed line is the mean, ${term.amount(term.number(mean))}.${points.length < time.length ? thinned : ""}`,
    across: kind === "step" ? "Step" : "Time",
    marks: [mark, Plot.ruleY([term.scaled(mean)], { stroke: colours.best, strokeWidth: 1.5, strokeDasharray: "5 4" })],
    x: { domain: [0, kind === "step" ? work : duration!] },
    y: { domain, ...(isFewWhole && { ticks: Math.max(1, domain[1]! - domain[0]!) }) },
    height: 170,
  });
}

export function tracePage(result: TraceResult): PageContent {
  const changing = Object.entries(result.summary).filter(([, { min, max }]) => min < max);
  const [rows, returned] = [summaryRows(result), resultRows(result)];
  const unplotted = `Only the first ${MOST_PLOTS} of the ${changing.length} series that change are plotted.`;
  return {
    question: "What happens in one run?",
    decision: traceSentence(result),
    summary: "It shows how the system behaves, and whether the model does what was meant. It is no estimate of a mean.",
    warnings: result.warnings,
    findings: [
      changing.slice(0, MOST_PLOTS).map(([name]) => plotOf(result, name)),
      changing.length > MOST_PLOTS && paragraphs(unplotted),
      rows.length > 0 && section("In numbers", dataTable(rows)),
      returned.length > 0 && section("What the run returned", dataTable([["", "Value"], ...returned])),
    ],
    method: paragraphs(`The model ran as written, with the seed ${result.seed}. ${ONE_RUN}`),
  };
}
