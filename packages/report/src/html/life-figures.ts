import type { LawFit } from "@monro/studies";
import * as Plot from "@observablehq/plot";
import { formatNumber } from "../numbers.ts";
import { lawName } from "../text/table-words.ts";
import { band, figure, line } from "./figure.ts";
import type { Content, Markup } from "./markup.ts";
import { colours } from "./style.ts";

/** The percents that Weibull paper may mark. */
const PERCENTS = [1e-4, 1e-3, 0.01, 0.1, 1, 3, 10, 30, 63.2, 90, 99.9];

export const ageAxis = (unit: string | null): string => (unit ? `Age (${unit})` : "Age, in the file's unit");

export function survivalFigure({ family, survival, counts }: LawFit, unit: string | null): Markup {
  const pointsOf = (curve: LawFit["survival"]["fitted"]) =>
    curve.map(({ at, survival }) => [at, 100 * survival] as const);
  return figure({
    title: "How long units last",
    up: "Still working (%)",
    across: ageAxis(unit),
    caption: `The grey steps are the data (the Kaplan–Meier curve). The blue line is the ${counts.failures > 0 ? "fitted" : "shortest-lived"} ${lawName(family)} law${counts.failures > 0 ? "" : " that they allow"}.`,
    y: { domain: [0, 100] },
    marks: [
      line(pointsOf(survival.observed), { curve: "step-after", stroke: colours.quiet, strokeWidth: 1.5, clip: false }),
      line(pointsOf(survival.fitted), { clip: false }),
    ],
  });
}

/** The data on Weibull paper, whose scales make a Weibull law a straight line with its shape as the slope. */
export function probabilityFigure({ family, probability: { observed, fitted } }: LawFit, unit: string | null): Content {
  if (observed.length === 0) return undefined;
  const height = (failed: number): number => Math.log(-Math.log1p(-Math.min(Math.max(failed, 1e-12), 1 - 1e-12)));
  const [bottom, top] = [height(observed[0]!.failed) - 1, Math.min(2, height(observed.at(-1)!.failed) + 1)];
  const marked = new Map(PERCENTS.map((share) => [height(share / 100), formatNumber(share)]));
  const [from, to] = [fitted[0]!.at, fitted.at(-1)!.at];
  const decades = Math.log10(to / from);
  const digits = decades > 2 ? [1] : decades > 0.8 ? [1, 2, 5] : [1, 1.5, 2, 3, 5, 7];
  const ticks = Array.from({ length: Math.ceil(decades) + 2 }, (_, power) => Math.floor(Math.log10(from)) + power)
    .filter((power) => power % Math.ceil(decades / 5) === 0)
    .flatMap((power) => digits.map((digit) => digit * 10 ** power));
  return figure({
    title: "Probability plot",
    up: "Failed (%), on Weibull paper",
    across: `${ageAxis(unit)}, on a logarithmic scale`,
    caption:
      `The dots are the data, and the line is the fitted ${lawName(family)} law with its 95% band. A Weibull law is ` +
      "straight here, and steeper the more units wear. Dots that bend away from the line suggest a second mode of failure.",
    x: { type: "log", domain: [from, to], ticks: ticks.filter((age) => age >= from && age <= to) },
    y: {
      domain: [bottom, top],
      nice: false,
      ticks: [...marked.keys()].filter((y) => y >= bottom && y <= top),
      tickFormat: (y) => marked.get(y),
    },
    marks: [
      band(fitted.map(({ at, low, high }) => [at, height(low), height(high)])),
      line(fitted.map(({ at, failed }) => [at, height(failed)])),
      Plot.dot(
        observed.map(({ at, failed }) => [at, height(failed)]),
        { r: 2.5, fill: colours.quiet, clip: true },
      ),
    ],
  });
}
