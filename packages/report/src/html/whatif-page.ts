import type { WhatifResult } from "@monro/studies";
import * as Plot from "@observablehq/plot";
import { formatNumber, roundToError } from "../numbers.ts";
import { estimateCells } from "../text/layout.ts";
import { band, figure, line, optimumMarks, rangeOf } from "./figure.ts";
import { html, type Markup } from "./markup.ts";
import { dataTable, estimateInWords, type PageContent, paragraphs, runMethod } from "./parts.ts";
import { colours } from "./style.ts";

function curveFigure({ parameter, curve, best }: WhatifResult): Markup {
  const trusted = curve.filter(({ reliable }) => reliable);
  const doubted = curve.filter(({ reliable }) => !reliable).map(({ at, objective }) => [at, objective.value]);
  const ends = trusted.flatMap(({ objective }) => objective.interval);
  const ifReliable = (reliable: boolean, value: number): number => (reliable ? value : Number.NaN);
  return figure({
    title: `The objective along ${parameter}`,
    across: parameter,
    up: "Objective",
    caption: [
      best &&
        "The blue band is the 95% interval. The orange dot is the best value, on a stripe as wide as its interval.",
      doubted.length > 0 && "Hollow points are unreliable, and may lie off the plot: do not act on them.",
    ]
      .filter(Boolean)
      .join(" "),
    x: {
      domain: rangeOf(
        curve.map(({ at }) => at),
        0.02,
      ),
    },
    y: { domain: best ? rangeOf(ends, 0.15) : rangeOf(curve.map(({ objective }) => objective.value)) },
    marks: [
      band(
        curve.map(({ at, reliable, objective: { interval } }) => [at, ifReliable(reliable, interval[0]), interval[1]]),
      ),
      line(curve.map(({ at, reliable, objective }) => [at, ifReliable(reliable, objective.value)])),
      Plot.dot(doubted, { stroke: colours.quiet, clip: true }),
      best && optimumMarks([best.at.value, best.objective.value], best.at.interval),
    ],
  });
}

function answerOf({ parameter, curve, best }: WhatifResult): Pick<PageContent, "decision" | "summary"> {
  const range = `from ${formatNumber(curve[0]!.at)} to ${formatNumber(curve.at(-1)!.at)}`;
  if (best === null) {
    return { decision: `This run cannot say which ${parameter} is best.`, summary: `No point ${range} is reliable.` };
  }
  const trusted = curve.filter(({ reliable }) => reliable);
  const isAtEdge = best.at.value <= trusted[0]!.at || best.at.value >= trusted.at(-1)!.at;
  const among =
    trusted.length < curve.length ? `Of the reliable values of ${parameter}` : `Of the values of ${parameter}`;
  const edge = isAtEdge ? " That is at the edge of what was seen, so a value beyond it may be better." : "";
  return {
    decision: `${among} ${range}, the best is ${roundToError(best.at).value}.`,
    summary: `The objective there is ${estimateInWords(best.objective)}.${edge}`,
  };
}

export function whatifPage(result: WhatifResult): PageContent {
  const { parameter, curve, sampledAt } = result;
  const rows = curve.map(({ at, objective, reliable }) => {
    const [value, interval] = estimateCells(objective);
    return [formatNumber(at, 6), value, reliable ? interval : "unreliable"];
  });
  const doubt = curve.find(({ doubt }) => doubt !== null);
  return {
    question: `What if ${parameter} changed?`,
    ...answerOf(result),
    warnings: result.warnings,
    findings: [
      curveFigure(result),
      doubt && paragraphs(`The point at ${formatNumber(doubt.at)} is unreliable: ${doubt.doubt}.`),
      html`<details><summary>The points, as a table</summary>${dataTable([[parameter, "Objective", "95% interval"], ...rows])}</details>`,
    ],
    method: [
      paragraphs(
        sampledAt === null
          ? "Every point was simulated with the same random numbers, so that their differences are sharp."
          : `The model was simulated once, at ${parameter} = ${formatNumber(sampledAt)}. For each other point, the ` +
              "runs were weighted by how likely they would be there.",
      ),
      runMethod(result),
    ],
  };
}
