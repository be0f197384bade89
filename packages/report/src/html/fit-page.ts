import type { FamilyFit, FitResult, LawFit, UnfittedGroup } from "@monro/studies";
import { formatNumber, roundToError } from "../numbers.ts";
import { estimateCells, estimateHeader, type Row } from "../text/layout.ts";
import { countsText } from "../text/lifetime-text.ts";
import { figure, line } from "./figure.ts";
import { type Content, html, type Markup } from "./markup.ts";
import { dataTable, listInWords, type PageContent, paragraphs, section, sourceMethod, warningList } from "./parts.ts";
import { colours } from "./style.ts";

/** Laws whose AIC is within this of the least are about as well supported. */
const CLOSE_AIC = 2;

export const lawName = (family: string): string => (family === "weibull" ? "Weibull" : family);
export const ageAxis = (unit: string | null): string => (unit ? `Age (${unit})` : "Age, in the file's unit");

export function survivalFigure({ family, survival }: LawFit, unit: string | null): Markup {
  const pointsOf = (curve: LawFit["survival"]["fitted"]) =>
    curve.map(({ at, survival }) => [at, 100 * survival] as const);
  return figure({
    title: "How long units last",
    up: "Still working (%)",
    across: ageAxis(unit),
    caption: `The grey steps are the data (the Kaplan–Meier curve). The blue line is the fitted ${lawName(family)} law.`,
    y: { domain: [0, 100] },
    marks: [
      line(pointsOf(survival.observed), { curve: "step-after", stroke: colours.quiet, strokeWidth: 1.5, clip: false }),
      line(pointsOf(survival.fitted), { clip: false }),
    ],
  });
}

export function lawRows(fit: LawFit, family: LawFit["family"]): Row[] {
  const { parameters, meanLife, aic }: FamilyFit = fit.families[family]!;
  return [
    [`The ${lawName(family)} law (AIC ${aic.toFixed(1)})`],
    ...Object.entries(parameters).map(([name, estimate]) => [` ${name}`, ...estimateCells(estimate)]),
    [" mean life", ...estimateCells(meanLife)],
  ];
}

/** A section for each type of asset. */
export function groupSections<Group extends object>(
  groups: Readonly<Record<string, Group | UnfittedGroup>>,
  describe: (group: Group) => Pick<PageContent, "decision" | "summary" | "warnings" | "findings">,
): Content {
  return Object.entries(groups).map(([name, group]) => {
    if ("refusal" in group)
      return section(name, paragraphs(`No law could be fitted. ${group.refusal}`, countsText(group.counts)));
    const { decision, summary, warnings, findings } = describe(group);
    return section(name, html`<p><strong>${decision}</strong> ${summary}</p>`, warningList(warnings), findings);
  });
}

function describeFit(fit: LawFit, unit: string | null): Omit<PageContent, "question" | "method"> {
  const { family, families, ranking, counts, warnings } = fit;
  const best = ranking[0]!;
  const close = ranking.slice(1).filter((other) => families[other]!.aic - families[best]!.aic < CLOSE_AIC);
  const life = `${roundToError(families[family]!.meanLife).value}${unit ? ` ${unit}` : ""}`;
  return {
    decision:
      family === best
        ? `The ${lawName(family)} law fits best, with a mean life of ${life}.`
        : `The chosen ${lawName(family)} law gives a mean life of ${life}, but the ${lawName(best)} law fits best.`,
    summary: `The data are ${countsText(counts)}${close.length > 0 ? ` About as good a fit: ${listInWords(close.map(lawName))}.` : ""}`,
    warnings,
    findings: [
      survivalFigure(fit, unit),
      dataTable([estimateHeader, ...ranking.flatMap((name) => lawRows(fit, name))]),
    ],
  };
}

export function fitPage(result: FitResult): PageContent {
  const { groups, unit, source, counts, warnings } = result;
  const frame = {
    question: "Which lifetime law fits?",
    method: [
      paragraphs(
        "Each law was fitted by maximum likelihood, in which a unit that has not failed counts as having lasted at " +
          "least its age. The laws are ranked by AIC, which rewards fit and charges for each parameter: less is " +
          `better, and a gap under ${CLOSE_AIC} means little.`,
      ),
      sourceMethod(source),
    ],
  };
  if (groups === undefined) return { ...frame, ...describeFit(result, unit) };
  const rows = Object.entries(groups).map(([name, group]) => {
    if ("refusal" in group) return [name, "no fit", "–"];
    return [name, lawName(group.family), roundToError(group.families[group.family]!.meanLife).value];
  });
  return {
    ...frame,
    decision: `Each of the ${formatNumber(rows.length)} types of asset has been given its own law.`,
    summary: `The data are ${countsText(counts)}`,
    warnings,
    findings: [
      dataTable([["Type", "Law", unit ? `Mean life (${unit})` : "Mean life"], ...rows]),
      groupSections(groups, (fit: LawFit) => describeFit(fit, unit)),
    ],
  };
}
