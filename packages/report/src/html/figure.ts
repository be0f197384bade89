import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { formatNumber } from "../numbers.ts";
import { html, Markup } from "./markup.ts";
import { colours } from "./style.ts";

/** A plot with its words. They stay outside the drawing, where they can wrap and are escaped like any other text. */
export interface Figure {
  readonly title: string;
  readonly caption: string;
  /** What the horizontal axis shows. */
  readonly across: string;
  /** What the vertical axis shows. */
  readonly up?: string;
  readonly marks: readonly Plot.Markish[];
  readonly x?: Plot.ScaleOptions;
  readonly y?: Plot.ScaleOptions;
  readonly height?: number;
  readonly marginLeft?: number;
}

/** In pixels, in the widest of the usual fonts. */
const DIGIT_WIDTH = 8;
const compact = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 5 });

function formatTick(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e15 || (size > 0 && size < 1e-4)) return Number(value.toPrecision(5)).toExponential();
  return size >= 1e6 ? compact.format(value) : formatNumber(value, 6);
}

/** Draws a figure, and again with a wider margin if the numbers up its side did not fit. */
function draw(described: Figure, width: number): Markup {
  const { marks, x, y, height = 280, marginLeft = 56 } = described;
  let needed = 0;
  const measuredTick = (value: number): string => {
    const text = formatTick(value);
    needed = Math.max(needed, DIGIT_WIDTH * (text.length + 1));
    return text;
  };
  const plot = Plot.plot({
    document: parseHTML("<html></html>").document,
    width,
    height,
    marginLeft,
    marginRight: 24,
    marginTop: 14,
    marginBottom: 26,
    x: { label: null, ticks: width / 90, tickFormat: formatTick, ...x },
    y: { label: null, ticks: 5, tickFormat: measuredTick, tickSize: 0, grid: true, nice: true, ...y },
    marks: [...marks],
  });
  return needed > marginLeft ? draw({ ...described, marginLeft: needed }, width) : new Markup(plot.outerHTML);
}

/** Draws it at two widths, so that its numbers stay readable on a phone with no script. */
export function figure(described: Figure): Markup {
  const { title, caption, across, up } = described;
  return html`<figure><h3>${title}</h3>${up && html`<p class="axis">↑ ${up}</p>`}
<div role="img" aria-label="${title}">
<div class="wide">${draw(described, 680)}</div><div class="narrow">${draw(described, 344)}</div></div>
<p class="axis across">${across} →</p>${caption && html`<figcaption>${caption}</figcaption>`}</figure>`;
}

export type Point = readonly [x: number, y: number];
export type Span = readonly [x: number, low: number, high: number];

// Plot leaves out any point that is not finite.

export function line(points: readonly Point[], options: Plot.LineOptions = {}): Plot.Markish {
  return Plot.line(points, { stroke: colours.main, strokeWidth: 2, clip: true, ...options });
}

export function band(spans: readonly Span[], options: Plot.AreaYOptions = {}): Plot.Markish {
  return Plot.areaY(spans, { x: "0", y1: "1", y2: "2", fill: colours.main, fillOpacity: 0.16, clip: true, ...options });
}

/** A dashed line across the plot, for a level to compare with. */
export function level(y: number): Plot.Markish {
  return Plot.ruleY([y], { stroke: colours.quiet, strokeWidth: 1.5, strokeDasharray: "5 4" });
}

/** A dot at the optimum, on a stripe as wide as its interval. */
export function optimumMarks(point: Point, [low, high]: readonly [number, number]): Plot.Markish {
  return [
    Plot.rect([0], { x1: low, x2: high, fill: colours.best, fillOpacity: 0.14, clip: true }),
    Plot.dot([point], { r: 5, fill: colours.best, stroke: "white" }),
  ];
}

/** The range of the finite values, with a margin. */
export function rangeOf(values: readonly number[], margin = 0.05): [number, number] {
  const finite = values.filter(Number.isFinite);
  if (finite.length === 0) return [0, 1];
  const [low, high] = [Math.min(...finite), Math.max(...finite)];
  const room = high > low ? margin * (high - low) : 0.1 * Math.abs(high) || 1;
  return [low - room, high + room];
}
