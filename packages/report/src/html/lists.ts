import type { Estimate } from "@monro/statistics";
import * as Plot from "@observablehq/plot";
import { sentences } from "../text/layout.ts";
import { type Labelled, termOf } from "../text/term.ts";
import { figure, line, type Point } from "./figure.ts";
import type { Markup } from "./markup.ts";
import { colours } from "./style.ts";

type Named = readonly [name: string, Estimate];

/** What two designs are called: the one to compare with, and the one to look at. */
export type Names = readonly [other: string, own: string];

export const TODAY_AND_NEW: Names = ["Today", "New"];

/** A shorter list reads better item by item. */
const SHORTEST = 4;
/** More would bury the rest of the page. */
const MOST_PLOTS = 8;
/** Beyond this many items, dots and their intervals run together. */
const MOST_DOTS = 100;

/** Sorts estimates into lists worth a plot, such as `late[3]` or `hours[3].wait` over all hours, and the others. */
export function listsIn(words: Labelled, estimates: readonly Named[]): { lists: Named[][]; others: Named[] } {
  const groups = new Map<string, Named[]>();
  for (const named of estimates) {
    const key = `${named[0].replace(/\[\d+\](?=[^[]*$)/, "[]")} ${termOf(words, named[0]).unit}`;
    (groups.get(key) ?? groups.set(key, []).get(key)!).push(named);
  }
  const all = [...groups.values()];
  return {
    lists: all.filter(({ length }) => length >= SHORTEST).slice(0, MOST_PLOTS),
    others: all.filter(({ length }) => length < SHORTEST).flat(),
  };
}

/** A list along its positions, with today's values and any limits, both by the item's name. */
export function listFigure(
  words: Labelled,
  list: readonly Named[],
  today: ReadonlyMap<string, unknown>,
  names: Names,
  limits: ReadonlyMap<string, number> = new Map(),
): Markup {
  const [first] = list[0]!;
  const [, holder = "", , field = ""] = /^(.*)\[(\d+)\]([^[]*)$/s.exec(first)!;
  const term = termOf(words, first);
  const positionOf = (name: string): number => Number(/\[(\d+)\][^[]*$/.exec(name)![1]);
  const along = (values: ReadonlyMap<string, unknown>): Point[] =>
    list.flatMap(([name]) => (values.has(name) ? [[positionOf(name), term.scaled(values.get(name) as number)]] : []));
  const points = along(new Map(list.map(([name, { value }]) => [name, value])));
  const spans = list.map(([name, { interval }]) => [positionOf(name), ...interval.map((end) => term.scaled(end))]);
  const [before, bounds] = [along(today), along(limits)];
  const hasDots = list.length <= MOST_DOTS;
  const heights = [...points, ...before].map(([, height]) => height);
  const isFewWhole = heights.every((height) => Number.isInteger(height) && height >= 0 && height < 5);
  const [from, to] = [points[0]![0], points.at(-1)![0]];
  return figure({
    title: termOf(words, holder).label + field.replace(/^\./, ": "),
    caption: sentences(
      hasDots && "The upright bars are 95% intervals.",
      before.length > 0 && `Grey: ${names[0]}. Blue: ${names[1]}.`,
      bounds.length > 0 && "The dashed orange line is the limit.",
    ),
    across: "Position in the list, from 0",
    up: term.unit === "%" ? "Percent" : term.unit,
    height: 220,
    x: { domain: [from - 0.5, to + 0.5], ticks: Math.min(to - from, 6) },
    y: { zero: Math.min(...heights) < Math.max(...heights) / 2, ...(isFewWhole && { ticks: [...new Set(heights)] }) },
    marks: [
      Plot.ruleY(bounds, {
        y: "1",
        x1: ([at]: Point) => at - 0.5,
        x2: ([at]: Point) => at + 0.5,
        stroke: colours.best,
        strokeWidth: 1.5,
        strokeDasharray: "5 4",
      }),
      line(before, { stroke: colours.faint, clip: false, marker: hasDots && "dot" }),
      hasDots &&
        Plot.ruleX(spans, { x: "0", y1: "1", y2: "2", stroke: colours.main, strokeOpacity: 0.5, strokeWidth: 2 }),
      line(points, { clip: false, marker: hasDots && "dot" }),
    ].map((mark) => mark || null),
  });
}
