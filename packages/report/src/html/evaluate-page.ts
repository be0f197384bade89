import type { EvaluateResult } from "@monro/studies";
import { evaluateHeadline, verdictRows } from "../text/evaluate-text.ts";
import { errorShareRows } from "../text/outcome.ts";
import { dataTable, type PageContent, paragraphs, runMethod } from "./parts.ts";
import { systemSection } from "./system.ts";

export function evaluatePage(result: EvaluateResult): PageContent {
  return {
    question: "What happens at these settings?",
    ...evaluateHeadline(result),
    warnings: result.warnings,
    findings: [dataTable(verdictRows(result)), systemSection(result)],
    method: [
      paragraphs("The model was simulated many times, and its results were averaged."),
      result.errorSources && dataTable(errorShareRows(result, result.errorSources.objective)),
      runMethod(result),
    ],
  };
}
