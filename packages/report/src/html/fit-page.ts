import type { FamilyFit, FitResult, LawFit, UnfittedGroup } from "@monro/studies";
import { roundToError } from "../numbers.ts";
import { type Fit, hasKnownShape, lifeHeadline, lifeRows } from "../text/fit-text.ts";
import { estimateCells, estimateHeader, listInWords, type Row } from "../text/layout.ts";
import { counted, countsText, hasModes, inUnit, lawName } from "../text/table-words.ts";
import { probabilityFigure, survivalFigure } from "./life-figures.ts";
import { type Content, html } from "./markup.ts";
import { dataTable, type PageContent, paragraphs, section, sourceMethod, warningList } from "./parts.ts";

/** Laws whose AIC is within this of the least are about as well supported. */
const CLOSE_AIC = 2;

/** What a page says of a whole table, or of one of its groups. */
export type Part = Omit<PageContent, "question">;

function lawRows(fit: LawFit, family: LawFit["family"]): Row[] {
  const { parameters, meanLife, aic }: FamilyFit = fit.families[family]!;
  return [
    [`The ${lawName(family)} law (AIC ${aic.toFixed(1)})`],
    ...Object.entries(parameters).map(([name, estimate]) => [` ${name}`, ...estimateCells(estimate)]),
    [" mean life", ...estimateCells(meanLife)],
  ];
}

/** A section for each type of asset or mode of failure, and what the closing section says of each. */
export function groupParts<Group extends object>(
  groups: Readonly<Record<string, Group | UnfittedGroup>>,
  describe: (group: Group) => Part,
): Pick<Part, "findings" | "method"> {
  const parts = Object.entries(groups).map(([name, group]): Content[] => {
    if ("refusal" in group)
      return [section(name, paragraphs(`No law could be fitted. ${group.refusal}`, countsText(group.counts)))];
    const { decision, summary, warnings, findings, method } = describe(group);
    return [
      section(name, html`<p><strong>${decision}</strong> ${summary}</p>`, warningList(warnings), findings),
      html`<h3>${name}</h3>${method}`,
    ];
  });
  return { findings: parts.map(([findings]) => findings), method: parts.map(([, method]) => method) };
}

/** What the shape of the Weibull law says of ageing. */
function wearOf(fit: LawFit): string {
  const [low = 0, high = Infinity] = fit.families.weibull?.parameters.shape.interval ?? [];
  if (hasKnownShape(fit)) return "";
  if (low > 1) return " Units wear out: an old one is likelier to fail than a new one.";
  return high < 1 ? " Old units fail less often than new ones." : " They cannot tell whether units wear out.";
}

function describeFit(fit: Fit, unit: string | null): Part {
  const { families, ranking, counts, repeats, warnings } = fit;
  const close = ranking.slice(1).filter((other) => families[other]!.aic - families[ranking[0]!]!.aic < CLOSE_AIC);
  return {
    decision: lifeHeadline(fit, unit),
    summary: `The data are ${countsText(counts, repeats, unit)}${wearOf(fit)}`,
    warnings,
    findings: [dataTable(lifeRows(fit, unit)), survivalFigure(fit, unit), probabilityFigure(fit, unit)],
    method: [
      dataTable([estimateHeader, ...ranking.flatMap((name) => lawRows(fit, name))]),
      close.length > 0 && paragraphs(`About as good a fit as the best: ${listInWords(close.map(lawName))}.`),
    ],
  };
}

export function fitPage(result: FitResult): PageContent {
  const { groups, unit, source, counts, repeats, warnings } = result;
  const question = "How long do units last?";
  const methodWith = (...laws: Content[]): Content => [
    paragraphs(
      "Each law was fitted by maximum likelihood, in which a unit that has not failed counts as having lasted at " +
        "least its age. The laws are ranked by AIC, which rewards fit and charges for each parameter: less is " +
        `better, and a gap under ${CLOSE_AIC} means little.`,
    ),
    laws,
    sourceMethod(source),
  ];
  const whole = describeFit(result, unit);
  if (groups === undefined) return { question, ...whole, method: methodWith(whole.method) };
  const [first] = Object.keys(result.percentiles);
  const rows = Object.entries(groups).map(([name, group]) => {
    if ("refusal" in group) return [name, "no fit", "–", "–"];
    const lives = [group.percentiles[first ?? ""], group.families[group.family]!.meanLife];
    return [name, lawName(group.family), ...lives.map((life) => (life ? roundToError(life).value : "–"))];
  });
  const overview = dataTable([
    [
      hasModes(source) ? "Mode alone" : "Type",
      "Law",
      inUnit(`${first ?? "B10"} life`, unit),
      inUnit("Mean life", unit),
    ],
    ...rows,
  ]);
  const each = groupParts(groups, (fit: LawFit) => describeFit(fit, unit));
  if (hasModes(source))
    return {
      question,
      ...whole,
      findings: [overview, whole.findings, each.findings],
      method: methodWith(whole.method, each.method),
    };
  const lives = Object.entries(groups).flatMap(([name, group]) =>
    "refusal" in group ? [] : [{ name, life: group.families[group.family]!.meanLife.value }],
  );
  const shortest = lives.sort((a, b) => a.life - b.life)[0];
  return {
    question,
    decision:
      shortest && lives.length > 1
        ? `Of the ${counted(rows.length, "type")} of asset, "${shortest.name}" has the shortest estimated life.`
        : `The table holds ${counted(rows.length, "type")} of asset.`,
    summary: `Each type has been given its own law. The data are ${countsText(counts, repeats, unit)}`,
    warnings,
    findings: [overview, each.findings],
    method: methodWith(each.method),
  };
}
