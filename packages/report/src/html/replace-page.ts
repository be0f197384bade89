import type { Replacement, ReplaceResult } from "@monro/studies";
import { formatCount, formatNumber, inPercent, roundToError } from "../numbers.ts";
import { estimateCells, estimateHeader } from "../text/layout.ts";
import { costLabel, countsText, decisionOf, overdueAge, replacementRows } from "../text/lifetime-text.ts";
import { figure, level, line, optimumMarks, rangeOf } from "./figure.ts";
import { ageAxis, groupSections, lawName, lawRows, survivalFigure } from "./fit-page.ts";
import type { Content } from "./markup.ts";
import { dataTable, listInWords, type PageContent, paragraphs, runMethod, sourceMethod } from "./parts.ts";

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
      "The blue line is the cost of replacing at each age, and the dashed line that of running to failure.",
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

function summaryOf(replacement: Replacement, unit: string | null): string {
  const { verdict, explanation, saving, overdue } = replacement;
  if (verdict !== "replace") return explanation;
  const late =
    overdue === 1 ? "One running unit is" : `${overdue === 0 ? "No" : formatCount(overdue)} running units are`;
  const [share, interval] = estimateCells(inPercent(saving), "%");
  return `That costs ${share} less than running to failure (95% interval: ${interval}). ${late} already past ${overdueAge(replacement, unit)}.`;
}

function describe(replacement: Replacement, result: ReplaceResult): Omit<PageContent, "question" | "method"> {
  const { fit, warnings } = replacement;
  return {
    decision: decisionOf(replacement, result.unit),
    summary: summaryOf(replacement, result.unit),
    warnings,
    findings: [
      dataTable(replacementRows(replacement, result)),
      costFigure(replacement, result),
      survivalFigure(fit, result.unit),
      paragraphs(`The ${lawName(fit.family)} law was fitted to ${countsText(fit.counts)}`),
      dataTable([estimateHeader, ...lawRows(fit, fit.family)]),
    ],
  };
}

function methodOf({ costs, source }: ReplaceResult, run: Content): Content {
  const [planned, failure, visit] = [costs.planned, costs.failure, costs.visit].map((cost) => formatNumber(cost, 8));
  const shared =
    costs.groupSize > 1 ? ` Of each, ${visit} is the visit, which ${costs.groupSize} units can share.` : "";
  return [
    paragraphs(
      `A planned replacement costs ${planned}, and one after a failure ${failure}.${shared} A lifetime law was fitted ` +
        "by maximum likelihood, and the policy of least long-run cost was sought under it. The intervals include the " +
        "error of that fit.",
    ),
    run,
    sourceMethod(source),
  ];
}

export function replacePage(result: ReplaceResult): PageContent {
  const { groups, unit, warnings } = result;
  const question = "When should units be replaced?";
  if (groups === undefined)
    return { question, ...describe(result, result), method: methodOf(result, runMethod(result)) };
  const types = Object.entries(groups);
  const rows = types.map(([name, group]) => {
    if ("refusal" in group) return [name, "No law could be fitted.", "–"];
    return [name, decisionOf(group, unit), group.optimum.age ? `${roundToError(inPercent(group.saving)).value}%` : "–"];
  });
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
    findings: [
      dataTable([["Type", "Decision", "Saving"], ...rows]),
      groupSections(groups, (group: Replacement) => {
        const described = describe(group, result);
        return { ...described, findings: [described.findings, runMethod(group)] };
      }),
    ],
    method: methodOf(result, undefined),
  };
}
