import type { EvaluateResult } from "@monro/studies";
import { evaluateTables } from "../text/model-text.ts";
import { histogramFigures } from "./histograms.ts";
import {
  dataTable,
  estimateInWords,
  listInWords,
  type PageContent,
  paragraphs,
  runMethod,
  unmetConstraints,
} from "./parts.ts";

export function evaluatePage(result: EvaluateResult): PageContent {
  const unmet = unmetConstraints(result.constraints);
  return {
    question: "What happens at these settings?",
    decision: `The objective is ${estimateInWords(result.objective)}.`,
    summary:
      unmet.length > 0
        ? `These settings do not meet ${listInWords(unmet)}.`
        : "That is for the settings as given, with none of them tuned.",
    warnings: result.warnings,
    findings: [evaluateTables(result).map(dataTable), histogramFigures(result)],
    method: [paragraphs("The model was simulated many times, and its results were averaged."), runMethod(result)],
  };
}
