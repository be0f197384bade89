import type { Figure } from "./figure.ts";

/** A longer name is cut, so that a phone keeps room for the plot. The table beside it has the whole name. */
const LONGEST_NAME = 18;
/** In pixels. */
const [LETTER_WIDTH, ROW_HEIGHT] = [7.5, 28];

/** The side of a figure with one named row for each item. Marks give a row by its position. */
export function rowAxis(names: readonly string[]): Pick<Figure, "height" | "marginLeft" | "y"> {
  const short = names.map((name) => (name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name));
  return {
    height: 40 + ROW_HEIGHT * names.length,
    marginLeft: 16 + LETTER_WIDTH * Math.max(...short.map(({ length }) => length)),
    y: { type: "point", domain: [...names.keys()], ticks: undefined, tickFormat: (row) => short[row], grid: false },
  };
}
