import type { FitResult, RunSummary, Stopped } from "@monro/studies";
import { formatCount } from "../numbers.ts";
import { paragraph, sections, table } from "./layout.ts";

const endings: Record<Stopped, string> = {
  precision: " It stopped at the precision asked for.",
  budget: " It stopped at the end of its budget.",
  interrupted: " It was interrupted, so this is the result so far.",
};

export function warningsText(warnings: RunSummary["warnings"]): string {
  return warnings.map(({ message }) => paragraph(`Warning: ${message}`, "  ")).join("\n");
}

/** How a run got its result, and any doubts about it. */
export function runText(run: RunSummary & { readonly stopped?: Stopped }): string {
  const { estimator, reason, work, engine, seed, stopped, warnings } = run;
  const calls = `The run made ${formatCount(work)} calls of the model (engine: ${engine}, seed: ${seed}).`;
  const method = [`Estimator: ${estimator}. ${reason}`, calls + (stopped ? endings[stopped] : "")];
  return sections(method.map((line) => paragraph(line, "  ")).join("\n"), warningsText(warnings));
}

/** Which columns were read, and as what. */
export function sourceText({ file, format, rows, columns }: FitResult["source"]): string {
  const uses = columns.map(({ role, name, readAs }) => [`  ${role}`, `"${name}"`, readAs]);
  return `${paragraph(`Read ${formatCount(rows)} rows of ${file} (${format}):`)}\n${table(uses)}`;
}
