import type { PooledLaws } from "@monro/studies";
import * as Plot from "@observablehq/plot";
import { figure } from "./figure.ts";
import type { Markup } from "./markup.ts";
import { paragraphs, section } from "./parts.ts";
import { colours } from "./style.ts";

/** More would bury the rest of the page. */
const MOST_PLOTS = 8;

/** A histogram of each pooled result, with its median and 95th percentile marked. */
export function histogramFigures({ histograms = {}, percentiles = {} }: PooledLaws): Markup[] {
  const all = Object.entries(histograms);
  if (all.length === 0) return [];
  const figures = all.slice(0, MOST_PLOTS).map(([name, { edges, shares }]) => {
    const bars = shares.map((share, bin) => [edges[bin]!, edges[bin + 1]!, 100 * share]);
    const { p50, p95 } = percentiles[name]!;
    return figure({
      title: `The observations of ${name}`,
      caption: "The dashed lines are the median and the 95th percentile. The most extreme observations are left out.",
      across: name,
      up: "Share of the observations, %",
      height: 220,
      marks: [
        Plot.rectY(bars, { x1: "0", x2: "1", y: "2", fill: colours.main, fillOpacity: 0.6, insetLeft: 0.5 }),
        Plot.ruleX([p50.value, p95.value], { stroke: colours.quiet, strokeWidth: 1.5, strokeDasharray: "5 4" }),
      ],
    });
  });
  const leftOut = all.length > MOST_PLOTS ? paragraphs(`The first ${MOST_PLOTS} pooled results are plotted.`) : [];
  return [section("How the results are spread", leftOut, figures)];
}
