import type { CheckResult } from "@monro/studies";
import { formatNumber } from "../numbers.ts";
import { runText } from "./closing.ts";
import {
  estimateCells,
  type Headline,
  headlineText,
  labelled,
  listInWords,
  paragraph,
  type Row,
  sections,
  sentences,
  shortened,
  table,
} from "./layout.ts";
import { termOf } from "./term.ts";

export function checkHeadline({ estimator, estimators }: CheckResult): Headline {
  const verdicts = Object.entries(estimators);
  const valid = verdicts.flatMap(([name, verdict]) => (verdict.valid ? name : []));
  const misleading = verdicts.flatMap(([name, verdict]) => (!verdict.valid && verdict.gradient ? name : []));
  const best = valid.toSorted((a, b) => (estimators[b]!.efficiency ?? 0) - (estimators[a]!.efficiency ?? 0))[0];
  const isOwnValid = valid.includes(estimator);
  return {
    decision: best
      ? `Use the ${isOwnValid ? estimator : best} estimator.`
      : "No estimator can be trusted on this model.",
    summary: sentences(
      best &&
        (isOwnValid
          ? "It is the one that monro takes unless told otherwise."
          : `Ask for it with --estimator ${best}, as this check did not confirm ${estimator}.`),
      misleading.length > 0 && `Do not rely on ${listInWords(misleading)} here.`,
    ),
  };
}

export function checkText(result: CheckResult): string {
  const estimators = Object.entries(result.estimators);
  const rows = estimators.flatMap(([name, { valid, gradient, efficiency }]): Row[] => {
    const verdict = [name, valid ? "yes" : "no", efficiency === null ? "" : formatNumber(efficiency, 2)];
    const slopes = labelled(gradient ?? {}).map(([item, slope]) => [
      termOf(result, item).label,
      ...estimateCells(slope),
    ]);
    return slopes.length === 0
      ? [verdict]
      : shortened(slopes.map((cells, index) => [...(index === 0 ? verdict : ["", "", ""]), ...cells]));
  });
  return sections(
    headlineText(checkHeadline(result)),
    table([["Estimator", "Valid", "Efficiency", "Parameter", "Gradient", "95% interval"], ...rows]),
    "Efficiency is 1 / (variance × seconds): more is better.",
    estimators.map(([name, { reason }]) => paragraph(`${name}: ${reason}`, "  ")).join("\n"),
    runText(result),
  );
}
