import type { CheckResult, EstimatorVerdict } from "@monro/studies";
import * as Plot from "@observablehq/plot";
import { formatNumber } from "../numbers.ts";
import { checkHeadline } from "../text/check-text.ts";
import { estimateText, labelled } from "../text/layout.ts";
import { termOf } from "../text/term.ts";
import { figure, rangeOf } from "./figure.ts";
import { type Content, html, type Markup } from "./markup.ts";
import { dataTable, type PageContent, paragraphs, runMethod, section } from "./parts.ts";
import { colours } from "./style.ts";

const MOST_PLOTS = 6;

type Named = readonly [name: string, EstimatorVerdict];

const standing = ({ valid, gradient }: EstimatorVerdict): string =>
  valid ? "valid" : gradient ? "not valid" : "cannot run";

function gradientFigure(label: string, index: number, estimators: readonly Named[]): Content {
  const rows = estimators.flatMap(([name, { valid, gradient }]) => {
    const estimate = labelled(gradient ?? {})[index]?.[1];
    return estimate ? [{ name, valid, estimate, colour: valid ? colours.main : colours.best }] : [];
  });
  const domain = rangeOf(
    rows.flatMap(({ valid, estimate }) => (valid ? estimate.interval : [estimate.value])),
    0.08,
  );
  const points = rows.map(({ name, colour, estimate: { value, interval } }) => ({
    name,
    colour,
    value,
    low: Math.max(interval[0], domain[0]),
    high: Math.min(interval[1], domain[1]),
  }));
  return [
    figure({
      title: `How the objective moves with ${label}`,
      across: "Derivative",
      caption: "Bars are 95% intervals. Blue estimators are valid. Orange crosses are not, however narrow their bars.",
      height: 40 + 28 * rows.length,
      marginLeft: 116,
      x: { domain, ticks: 4, grid: true },
      y: { type: "point", domain: rows.map(({ name }) => name), ticks: undefined, tickFormat: String, grid: false },
      marks: [
        Plot.ruleY(points, { y: "name", x1: "low", x2: "high", stroke: "colour", strokeWidth: 2 }),
        Plot.dot(
          points.filter((_, row) => rows[row]!.valid),
          { y: "name", x: "value", fill: "colour", r: 4 },
        ),
        Plot.dot(
          points.filter((_, row) => !rows[row]!.valid),
          { y: "name", x: "value", stroke: "colour", r: 5, symbol: "times" },
        ),
      ],
    }),
    html`<details><summary>These estimates, as a table</summary>${dataTable([
      ["Estimator", "Derivative (95% interval)"],
      ...rows.map(({ name, estimate }) => [name, estimateText(estimate)]),
    ])}</details>`,
  ];
}

function efficiencyTable(estimators: readonly Named[]): Markup {
  const best = Math.max(...estimators.map(([, { valid, efficiency }]) => (valid ? (efficiency ?? 0) : 0)));
  const rows = estimators.map(([name, verdict]) => {
    const slower = verdict.efficiency === best ? 1 : best / (verdict.efficiency ?? 0);
    return [name, standing(verdict), verdict.valid && Number.isFinite(slower) ? `${formatNumber(slower, 2)}×` : "–"];
  });
  return dataTable([["Estimator", "Verdict", "Time for equal precision"], ...rows]);
}

function reasons(estimators: readonly Named[]): Markup[] {
  return estimators.map(([name, verdict]) => html`<h3>${name}: ${standing(verdict)}</h3>${paragraphs(verdict.reason)}`);
}

export function checkPage(result: CheckResult): PageContent {
  const estimators = Object.entries(result.estimators).sort(
    ([, a], [, b]) => (b.efficiency ?? 0) - (a.efficiency ?? 0),
  );
  const valid = estimators.filter(([, verdict]) => verdict.valid);
  const misleading = estimators.filter(([, verdict]) => !verdict.valid && verdict.gradient);
  const running = [...valid, ...misleading];
  const idle = estimators.filter((named) => !running.includes(named));
  const labels = labelled(running[0]?.[1].gradient ?? {}).map(([name]) => termOf(result, name).label);
  return {
    question: "Which gradient estimators are right for this model?",
    ...checkHeadline(result),
    warnings: result.warnings,
    findings: [
      efficiencyTable(running),
      labels.slice(0, MOST_PLOTS).map((label, index) => gradientFigure(label, index, running)),
      labels.length > MOST_PLOTS && paragraphs(`The first ${MOST_PLOTS} of ${labels.length} parameters are plotted.`),
      section(
        "The reasons",
        reasons(running),
        idle.length > 0 &&
          html`<details><summary>The estimators that cannot run here</summary>${reasons(idle)}</details>`,
      ),
    ],
    method: [
      paragraphs(
        "Each estimator was run at the model's starting values. Times are measured on the machine that made this page, and compare " +
          "each valid estimator with the most efficient one.",
      ),
      runMethod(result),
    ],
  };
}
