import type { Estimate } from "@monro/statistics";
import type { PooledLaws } from "@monro/studies";
import * as Plot from "@observablehq/plot";
import { estimateHeader, estimatesIn, sentences } from "../text/layout.ts";
import type { Outcome } from "../text/limits.ts";
import { isYesOrNo, limitsOnMeans, meanRows, meansOf, percentileRows } from "../text/outcome.ts";
import { type Labelled, termOf } from "../text/term.ts";
import { type BarGroup, barsFigure } from "./bars.ts";
import { figure } from "./figure.ts";
import { listFigure, listsIn, type Names, TODAY_AND_NEW } from "./lists.ts";
import type { Content, Markup } from "./markup.ts";
import { foldedTable, section } from "./parts.ts";
import { colours } from "./style.ts";

/** More would bury the rest of the page. */
const [MOST_BARS, MOST_HISTOGRAMS] = [12, 6];

/** Designs by name, the one to look at last. */
type Designs = readonly (readonly [name: string, Outcome])[];

function meansFigure(words: Labelled, names: readonly string[], designs: Designs): Content {
  const means = designs.map(([, outcome]) => new Map([...estimatesIn(outcome.mean), ...meansOf(outcome)]));
  const limits = limitsOnMeans(designs.at(-1)![1]);
  const groups = names.slice(0, MOST_BARS).map((name): BarGroup => {
    const [term, mark] = [termOf(words, name), limits.get(name)?.limit];
    const bars = designs.flatMap(([design], k) => {
      const estimate = means[k]!.get(name);
      if (!estimate) return [];
      const text = term.amount(term.cells(estimate)[0]);
      return { name: design, value: estimate.value, text, isMain: k === designs.length - 1 };
    });
    return { label: term.label, bars, mark, reach: term.unit === "%" && mark === undefined ? [1] : [] };
  });
  const caption = sentences(
    "Each result has a scale of its own.",
    groups.some(({ mark }) => mark !== undefined) && "The dashed line is the limit.",
  );
  // A lone bar on a scale of its own would say nothing.
  const telling = groups.filter(({ bars, mark, reach }) => bars.length > 1 || mark !== undefined || reach!.length > 0);
  return barsFigure("The means", caption, telling);
}

function histogramFigure(result: PooledLaws & Labelled, name: string): Markup {
  const term = termOf(result, name);
  const { edges, shares } = result.histograms![name]!;
  const { p50, p90, p99 } = result.percentiles![name]!;
  const bars = shares.map((share, bin) => [term.scaled(edges[bin]!), term.scaled(edges[bin + 1]!), 100 * share]);
  const [half, most, nearlyAll] = [p50, p90, p99].map((level: Estimate) => term.amount(term.cells(level)[0]));
  return figure({
    title: `${term.label}: how it is spread`,
    caption:
      `Half are at or below ${half}, 9 in 10 at or below ${most}, and 99 in 100 at or below ${nearlyAll}: the dashed ` +
      "lines. The most extreme observations are left out.",
    across: term.axis,
    up: "Share of the observations (%)",
    height: 220,
    marks: [
      Plot.rectY(bars, { x1: "0", x2: "1", y: "2", fill: colours.main, fillOpacity: 0.6, insetLeft: 0.5 }),
      Plot.ruleX(
        [p50, p90, p99].map(({ value }) => term.scaled(value)),
        { stroke: colours.quiet, strokeWidth: 1.5, strokeDasharray: "5 4" },
      ),
    ],
  });
}

/** Plots of a design's means and lists, beside another design's if there is one. `names` are the other's, then its own. */
export function systemFigures(words: Labelled, outcome: Outcome, other: Outcome | undefined, names: Names): Content {
  const { lists, others } = listsIn(words, meansOf(outcome));
  const before = new Map(estimatesIn(other?.mean ?? {}).map(([name, { value }]) => [name, value]));
  const limits = new Map(Array.from(limitsOnMeans(outcome), ([name, { limit }]) => [name, limit]));
  const designs: Designs = [...(other ? [[names[0], other] as const] : []), [names[1], outcome]];
  return [
    meansFigure(
      words,
      others.map(([name]) => name),
      designs,
    ),
    lists.map((list) => listFigure(words, list, before, names, limits)),
  ];
}

/** What the system does under a design, beside today's: its means, its lists and the spread of its pooled results. */
export function systemSection(result: Outcome & PooledLaws & Labelled, today?: Outcome): Content {
  const pooled = Object.keys(result.histograms ?? {}).filter((name) => !isYesOrNo(result, name));
  const rows = [...meanRows(result, result, today), ...percentileRows(result)];
  return (
    meansOf(result).length + pooled.length > 0 &&
    section(
      "What the system does",
      systemFigures(result, result, today, today ? TODAY_AND_NEW : ["", ""]),
      pooled.slice(0, MOST_HISTOGRAMS).map((name) => histogramFigure(result, name)),
      rows.length > 0 &&
        foldedTable("The results, as a table", [[...estimateHeader, ...(today ? ["Today"] : [])], ...rows]),
    )
  );
}
