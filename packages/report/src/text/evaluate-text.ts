import type { EvaluateResult } from "@monro/studies";
import { runText } from "./closing.ts";
import { estimateHeader, type Headline, headlineText, type Row, sections, sentences, table } from "./layout.ts";
import { brokenIn, limitRows, limitSentences, namedLimits } from "./limits.ts";
import { valuesInWords } from "./optimum.ts";
import { errorShareRows, meanRows, objectiveRow, percentileRows } from "./outcome.ts";
import { objectiveOf } from "./term.ts";

export function evaluateHeadline(result: EvaluateResult): Headline {
  const objective = objectiveOf(result, "the objective");
  const broken = brokenIn(result, result);
  const amount = objective.amount(objective.cells(result.objective)[0]);
  const settings = valuesInWords(result, result.values ?? {});
  return {
    decision: `These settings bring ${objective.label} to ${amount}${broken.length > 0 ? `, but break ${namedLimits(broken)}` : ""}.`,
    summary: sentences(settings && `Here ${settings}.`, ...limitSentences(result, result)),
  };
}

/** The objective and the limits. */
export function verdictRows(result: EvaluateResult): Row[] {
  return [estimateHeader, objectiveRow(result, result), ...limitRows(result, result)];
}

export function evaluateText(result: EvaluateResult): string {
  return sections(
    headlineText(evaluateHeadline(result)),
    table([...verdictRows(result), ...meanRows(result, result), ...percentileRows(result)]),
    result.errorSources && table(errorShareRows(result, result.errorSources.objective)),
    runText(result),
  );
}
