import type { ForecastPeriod, Replacement, ReplaceResult } from "@monro/studies";
import * as Plot from "@observablehq/plot";
import { formatNumber, inPercent, roundToError } from "../numbers.ts";
import { listInWords } from "../text/layout.ts";
import {
  assumptionsOf,
  baselineOf,
  costLabel,
  decisionOf,
  FORECAST_NOTE,
  forecastRows,
  lawSentence,
  overdueRows,
  periodName,
  replacementRows,
  worthOf,
} from "../text/replace-text.ts";
import { hasModes, withUnit } from "../text/table-words.ts";
import { figure, level, line, optimumMarks, rangeOf } from "./figure.ts";
import { groupParts, type Part } from "./fit-page.ts";
import { ageAxis, probabilityFigure, survivalFigure } from "./life-figures.ts";
import { type Content, html } from "./markup.ts";
import { dataTable, type PageContent, paragraphs, runMethod, sourceMethod } from "./parts.ts";
import { colours } from "./style.ts";

const OVERDUE_LISTED = 10;

function costFigure(replacement: Replacement, { unit, costs }: ReplaceResult): Content {
  const { curve, runToFailure, eachAlone, optimum, objective } = replacement;
  if (curve.length < 2) return undefined;
  const best = eachAlone ?? (costs.groupSize === 1 && optimum.age && { age: optimum.age, objective });
  const least = Math.min(...curve.map(({ cost }) => cost), runToFailure.value);
  // The cost soars at small ages, and would flatten the part that matters.
  const top = Math.max(1.25 * runToFailure.value, curve[curve.length >> 2]!.cost);
  return figure({
    title: costs.groupSize > 1 ? "The cost of replacing each unit alone, by age" : "The cost of each replacement age",
    up: costLabel({ unit, costs }),
    across: ageAxis(unit),
    caption: [
      `The blue line is the cost of replacing at each age, and the dashed line that of ${baselineOf({ unit, costs })}.`,
      best && "The dot is the best age, and the stripe is its 95% interval.",
      costs.groupSize > 1 &&
        optimum.age &&
        "Sharing visits brings the cost below this curve, to the figure in the table.",
    ]
      .filter(Boolean)
      .join(" "),
    x: { domain: [0, curve.at(-1)!.at] },
    y: { domain: rangeOf([least, top], 0.1) },
    marks: [
      level(runToFailure.value),
      line(curve.map(({ at, cost }) => [at, cost])),
      best ? optimumMarks([best.age.value, best.objective.value], best.age.interval) : undefined,
    ],
  });
}

function spendFigure(forecast: readonly ForecastPeriod[], { unit, costs }: ReplaceResult): Content {
  const bars = forecast.map(({ failures, spend }, index) => ({
    at: index + 1,
    failures: failures.value * costs.failure,
    spend,
  }));
  const across = { x1: ({ at }: { at: number }) => at - 0.35, x2: ({ at }: { at: number }) => at + 0.35 };
  const stride = Math.ceil(bars.length / 10);
  return figure({
    title: "The spend to expect",
    up: "Spend",
    across: periodName(forecast[0]!, unit) ?? `Period of ${withUnit(formatNumber(forecast[0]!.to), unit)}`,
    caption:
      "Orange is spent on failures, and blue on planned replacements. The black line spans the likely range of the sum.",
    x: { domain: [0.5, bars.length + 0.5], ticks: bars.map(({ at }) => at).filter((at) => at % stride === 0) },
    y: { zero: true },
    marks: [
      Plot.rect(bars, { ...across, y1: 0, y2: "failures", fill: colours.best, fillOpacity: 0.7 }),
      Plot.rect(bars, {
        ...across,
        y1: "failures",
        y2: ({ spend }) => spend.value,
        fill: colours.main,
        fillOpacity: 0.6,
      }),
      Plot.ruleX(bars, {
        x: "at",
        y1: ({ spend }) => spend.interval[0],
        y2: ({ spend }) => spend.interval[1],
        strokeWidth: bars.length > 40 ? 0.5 : 1.5,
      }),
    ],
  });
}

function describe(replacement: Replacement, result: ReplaceResult): Part {
  const { fit, warnings, overdue, overdueUnits, forecast, forecastTotal, optimum, explanation } = replacement;
  return {
    decision: decisionOf(replacement, result),
    summary: worthOf(replacement, result),
    warnings,
    findings: [
      dataTable(replacementRows(replacement, result)),
      costFigure(replacement, result),
      overdue > 0 && [html`<h3>Units to replace now</h3>`, dataTable(overdueRows(replacement, result, OVERDUE_LISTED))],
      overdueUnits.length > OVERDUE_LISTED &&
        html`<details><summary>The longer list</summary>${dataTable(overdueRows(replacement, result, Infinity))}</details>`,
      forecast && [
        spendFigure(forecast, result),
        dataTable(forecastRows(forecast, forecastTotal!, result, true)),
        paragraphs(FORECAST_NOTE),
      ],
    ],
    method: [
      paragraphs(
        [optimum.age && explanation, lawSentence(fit, result), ...assumptionsOf(replacement, result)]
          .filter(Boolean)
          .join(" "),
      ),
      !result.costs.repair && [survivalFigure(fit, result.unit), probabilityFigure(fit, result.unit)],
      runMethod(replacement),
    ],
  };
}

function methodOf({ costs, source }: ReplaceResult, ...parts: Content[]): Content {
  const [planned, failure, visit] = [costs.planned, costs.failure, costs.visit].map((cost) => formatNumber(cost, 8));
  const shared =
    costs.groupSize > 1 ? ` Of each, ${visit} is the visit, which ${costs.groupSize} units can share.` : "";
  return [
    paragraphs(
      `A planned replacement costs ${planned}, and ${costs.repair ? "a repair" : "one after a failure"} ${failure}.${shared} A lifetime law was fitted ` +
        "by maximum likelihood, and the policy of least long-run cost was sought under it. The intervals include the " +
        "error of that fit.",
    ),
    parts,
    sourceMethod(source),
  ];
}

export function replacePage(result: ReplaceResult): PageContent {
  const { groups, source, warnings } = result;
  const question = "When should units be replaced?";
  const whole = groups === undefined || hasModes(source) ? describe(result, result) : undefined;
  if (groups === undefined) return { question, ...whole!, method: methodOf(result, whole!.method) };
  const types = Object.entries(groups);
  const rows = types.map(([name, group]) => {
    if ("refusal" in group) return [name, "No law could be fitted.", "–"];
    return [
      name,
      decisionOf(group, result),
      group.optimum.age ? `${roundToError(inPercent(group.saving)).value}%` : "–",
    ];
  });
  const overview = dataTable([[whole ? "If it were the only mode" : "Type", "Decision", "Saving"], ...rows]);
  const each = groupParts(groups, (group: Replacement) => describe(group, result));
  if (whole)
    return {
      question,
      ...whole,
      findings: [whole.findings, overview, each.findings],
      method: methodOf(result, whole.method, each.method),
    };
  const wearing = types.filter(([, { verdict }]) => verdict === "replace").map(([name]) => `"${name}"`);
  const which = wearing.length > 3 ? `${wearing.length} of the ${types.length} types` : `type ${listInWords(wearing)}`;
  return {
    question,
    decision:
      wearing.length > 0
        ? `Replacing working units pays for ${which}.`
        : "For no type is replacing working units shown to pay.",
    summary: "Each type of asset was judged on its own lifetimes.",
    warnings,
    findings: [overview, each.findings],
    method: methodOf(result, each.method),
  };
}
