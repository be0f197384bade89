import type { Estimate } from "@monro/statistics";
import type { FitResult, UnfittedGroup, UnitCounts } from "@monro/studies";
import { formatCount, formatNumber, roundToError } from "../numbers.ts";
import { sourceText, warningsText } from "./closing.ts";
import { inert, paragraph, sections } from "./layout.ts";

const UNIT_NAMES: Readonly<Record<string, string>> = {
  s: "second",
  min: "minute",
  h: "hour",
  d: "day",
  wk: "week",
  mo: "month",
  y: "year",
};

/** A unit as it follows "per". */
export const oneOf = (unit: string | null): string =>
  unit === null ? "unit of time" : (UNIT_NAMES[unit] ?? unit.replace(/(?<=..)s$/, ""));
export const withUnit = (number: string, unit: string | null): string => (unit ? `${number} ${unit}` : number);
/** A heading with its unit: `Age (h)`. */
export const inUnit = (heading: string, unit: string | null): string => (unit ? `${heading} (${unit})` : heading);
export const ageText = (age: Estimate, unit: string | null): string => withUnit(roundToError(age).value, unit);
export const counted = (count: number, thing: string): string =>
  `${formatCount(count)} ${thing}${count === 1 ? "" : "s"}`;
export const lawName = (family: string): string => (family === "weibull" ? "Weibull" : family);

/** A share in percent, to a tenth. It shows as 0 or 100 only if it is that. */
export function percent(share: number): string {
  const shown = Math.round(1000 * share) / 10;
  return shown === 0 && share > 0 ? "<0.1%" : shown === 100 && share < 1 ? ">99.9%" : `${formatNumber(shown)}%`;
}

/** Whether the groups of a result are modes of failure, which leave the result for whole units standing. */
export const hasModes = ({ columns }: FitResult["source"]): boolean => columns.some(({ role }) => role === "mode");

export function countsText(
  { units, failures, censored, truncated }: UnitCounts,
  repeats?: FitResult["repeats"],
  unit: string | null = null,
): string {
  if (repeats) {
    const gap = withUnit(formatNumber(repeats.meanTimeBetweenFailures, 3), unit);
    return `${counted(repeats.assets, "asset")} with ${counted(failures, "failure")}${failures > 0 ? `, one every ${gap} in service` : ""}.`;
  }
  const late = truncated > 0 ? `; ${formatCount(truncated)} came under observation late` : "";
  return `${counted(units, "unit")}: ${formatCount(failures)} failed and ${formatCount(censored)} did not${late}.`;
}

/** The answer for a whole table, or for each of its groups, and then what was read. */
export function tableText<Answer extends object>(
  result: Answer &
    Pick<FitResult, "source" | "warnings"> & { readonly groups?: Readonly<Record<string, Answer | UnfittedGroup>> },
  text: (answer: Answer) => string,
): string {
  const { groups, source, warnings } = result;
  if (groups === undefined) return sections(text(result), sourceText(source));
  const parts = Object.entries(groups).map(([name, group]) => {
    const body = "refusal" in group ? paragraph(`No fit. ${group.refusal} ${countsText(group.counts)}`) : text(group);
    return sections(`== ${inert(name)}${hasModes(source) ? " alone" : ""} ==`, body);
  });
  if (hasModes(source)) return sections("== All modes together ==", text(result), ...parts, sourceText(source));
  return sections(...parts, warnings.length > 0 && "== All rows ==", warningsText(warnings), sourceText(source));
}
