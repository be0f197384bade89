import type { CheckResult, FitResult, RunSummary, Stopped } from "@monro/studies";
import { formatCount } from "../numbers.ts";
import { paragraph, sections, table } from "./layout.ts";

const endings: Record<Stopped, string> = {
  precision: " It stopped once it was precise enough.",
  converged: " It stopped when the objective no longer improved.",
  budget: " It stopped at the end of its budget.",
  interrupted: " It was interrupted, so this is the result so far.",
};

export function warningsText(warnings: RunSummary["warnings"]): string {
  return warnings.map(({ message }) => paragraph(`Warning: ${message}`, "  ")).join("\n");
}

export type Run = RunSummary & Pick<CheckResult, "notFast"> & { readonly stopped?: Stopped };

/** How a run got its result. */
export function methodLines({ estimator, reason, work, engine, compiler, notFast, seed, stopped }: Run): string[] {
  const how = compiler === "general" ? `${engine} by the general compiler` : engine;
  const calls = `The run made ${formatCount(work)} calls of the model (engine: ${how}, seed: ${seed}).`;
  return [
    `Estimator: ${estimator}. ${reason}`,
    calls + (stopped ? endings[stopped] : ""),
    ...(notFast ? [`The fast compiler cannot take this model: ${notFast.reason} (${notFast.place}).`] : []),
  ];
}

/** How a run got its result, and any doubts about it. */
export function runText(run: Run): string {
  const lines = methodLines(run).map((line) => paragraph(line, "  "));
  return sections(lines.join("\n"), warningsText(run.warnings));
}

export function unusedSentence(unused: readonly string[]): string {
  return `Not used: ${unused.map((name) => `"${name}"`).join(", ")}.`;
}

/** Which columns were read, and as what. */
export function sourceText({ file, format, rows, columns, unused = [] }: FitResult["source"]): string {
  const uses = columns.map(({ role, name, readAs }) => [`  ${role}`, `"${name}"`, readAs]);
  const others = unused.length > 0 ? `\n  ${paragraph(unusedSentence(unused), "  ")}` : "";
  return `${paragraph(`Read ${formatCount(rows)} rows of ${file} (${format}):`)}\n${table(uses)}${others}`;
}
