import type {
  FamilyFit,
  FitResult,
  LawFit,
  Replacement,
  ReplaceResult,
  UnfittedGroup,
  UnitCounts,
} from "@monro/studies";
import { formatCount, formatNumber, inPercent, roundToError } from "../numbers.ts";
import { runText, sourceText, warningsText } from "./closing.ts";
import { estimateCells, estimateHeader, estimateText, inert, paragraph, type Row, sections, table } from "./layout.ts";

const UNIT_NAMES: Readonly<Record<string, string>> = {
  s: "second",
  min: "minute",
  h: "hour",
  d: "day",
  wk: "week",
  mo: "month",
  y: "year",
};

/** What all types of asset in one result share. */
type Terms = Pick<ReplaceResult, "unit" | "costs">;

export function countsText({ units, failures, censored, truncated }: UnitCounts): string {
  const late = truncated > 0 ? `; ${formatCount(truncated)} came under observation late` : "";
  return `${formatCount(units)} units: ${formatCount(failures)} failed and ${formatCount(censored)} did not${late}.`;
}

/** With `--by`, each group stands in place of the rows together, whose warnings are still shown. */
function groupsText<Group extends object>(
  groups: Readonly<Record<string, Group | UnfittedGroup>>,
  groupText: (group: Group) => string,
): string {
  const texts = Object.entries(groups).map(([name, group]) => {
    const body =
      "refusal" in group ? paragraph(`No fit. ${group.refusal} ${countsText(group.counts)}`) : groupText(group);
    return sections(`== ${inert(name)} ==`, body);
  });
  return sections(...texts);
}

function lawText({ family, families, ranking, counts, warnings }: LawFit, unit: string | null): string {
  const rows = ranking.flatMap((name): Row[] => {
    const { parameters, aic, meanLife }: FamilyFit = families[name]!;
    return Object.entries(parameters).map(([parameter, estimate], index) =>
      index === 0
        ? [name, aic.toFixed(1), parameter, ...estimateCells(estimate), estimateText(meanLife)]
        : ["", "", parameter, ...estimateCells(estimate)],
    );
  });
  const headline =
    family === ranking[0] ? `The ${family} law fits best.` : `You chose the ${family} law; ${ranking[0]} fits best.`;
  return sections(
    paragraph(`${headline} ${countsText(counts)}${unit ? ` Ages are in ${unit}.` : ""}`),
    table([["Family", "AIC", "Parameter", "Estimate", "95% interval", "Mean life"], ...rows]),
    warningsText(warnings),
  );
}

/** The answer for a whole table, or for each of its groups, and then what was read. */
function tableText<Answer extends object>(
  result: Answer &
    Pick<FitResult, "source" | "warnings"> & { readonly groups?: Readonly<Record<string, Answer | UnfittedGroup>> },
  text: (answer: Answer) => string,
): string {
  const { groups, source, warnings } = result;
  if (groups === undefined) return sections(text(result), sourceText(source));
  return sections(
    groupsText(groups, text),
    warnings.length > 0 && "== All rows ==",
    warningsText(warnings),
    sourceText(source),
  );
}

export function fitText(result: FitResult): string {
  return tableText<LawFit>(result, (fit) => lawText(fit, result.unit));
}

export function decisionOf({ verdict, optimum: { age, opportunityAge } }: Replacement, unit: string | null): string {
  if (age === null)
    return verdict === "run-to-failure" ? "Run each unit to failure." : "Not enough evidence to replace working units.";
  const inUnit = unit ? ` ${unit}` : "";
  const others = opportunityAge
    ? `, and at any visit also those of age ${roundToError(opportunityAge).value}${inUnit} or more`
    : "";
  return `Replace a unit at age ${roundToError(age).value}${inUnit}${others}.`;
}

/** What a cost is counted for: `Cost per day`, or `Group's cost per day`. */
export function costLabel({ unit, costs }: Terms): string {
  return `${costs.groupSize > 1 ? "Group's cost" : "Cost"} per ${unit === null ? "unit of time" : (UNIT_NAMES[unit] ?? unit)}`;
}

/** The age that overdue units have passed. Of a group's two, it is the upper. */
export function overdueAge({ optimum: { age, opportunityAge } }: Replacement, unit: string | null): string {
  return age && opportunityAge ? `age ${roundToError(age).value}${unit ? ` ${unit}` : ""}` : "that age";
}

export function replacementRows(result: Replacement, terms: Terms): Row[] {
  const { optimum, objective, runToFailure, saving, eachAlone } = result;
  const cost = costLabel(terms);
  const rows: Row[] = [estimateHeader];
  if (optimum.age) {
    rows.push(["Age", ...estimateCells(optimum.age)]);
    if (optimum.opportunityAge) rows.push(["Age at a visit", ...estimateCells(optimum.opportunityAge)]);
    rows.push([cost, ...estimateCells(objective)]);
  }
  rows.push([`${cost}, run to failure`, ...estimateCells(runToFailure)]);
  if (optimum.age) rows.push(["Saving", ...estimateCells(inPercent(saving), "%")]);
  if (eachAlone) {
    rows.push([`${cost}, each replaced alone`, ...estimateCells(eachAlone.objective)]);
    rows.push(["Gain from sharing visits", ...estimateCells(inPercent(eachAlone.gain), "%")]);
  }
  return rows;
}

function replacementText(result: Replacement, terms: Terms): string {
  const { unit } = terms;
  const { optimum, overdue, fit } = result;
  const { parameters }: FamilyFit = fit.families[fit.family]!;
  const law = Object.entries(parameters).map(([name, estimate]) => `${name} ${estimateText(estimate)}`);
  const late = optimum.age ? ` Running units already past ${overdueAge(result, unit)}: ${formatNumber(overdue)}.` : "";
  return sections(
    `${paragraph(decisionOf(result, unit) + late)}\n${paragraph(result.explanation)}`,
    table(replacementRows(result, terms)),
    paragraph(`Law: ${fit.family} with ${law.join(" and ")}, from ${countsText(fit.counts)}`, "  "),
    result.work > 0 ? runText(result) : warningsText(result.warnings),
  );
}

export function replaceText(result: ReplaceResult): string {
  return tableText<Replacement>(result, (replacement) => replacementText(replacement, result));
}
