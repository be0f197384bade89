import type { FamilyFit, FitResult, LawFit } from "@monro/studies";
import { formatNumber, inPercent } from "../numbers.ts";
import { warningsText } from "./closing.ts";
import { estimateCells, estimateHeader, estimateText, paragraph, type Row, sections, table } from "./layout.ts";
import { ageText, countsText, inUnit, lawName, tableText, withUnit } from "./table-words.ts";

/** A law, and for a whole table also its repeated failures. */
export type Fit = LawFit & Pick<FitResult, "repeats">;

export function hasKnownShape({ families: { weibull } }: LawFit): boolean {
  return weibull?.parameters.shape.stderr === 0;
}

/** How long units last, and by which law. */
export function lifeHeadline(fit: LawFit, unit: string | null): string {
  const { family, families, ranking, percentiles, counts } = fit;
  const [name, life] = Object.entries(percentiles)[0] ?? [];
  const atLeast = counts.failures === 0 ? "at least " : "";
  const early = life
    ? `, and ${counts.failures === 0 ? "at most " : ""}${name!.slice(1)}% fail by ${ageText(life, unit)}`
    : "";
  const lives = `Units last ${atLeast}${ageText(families[family]!.meanLife, unit)} on average${early}.`;
  if (hasKnownShape(fit))
    return `${lives} That is for a Weibull shape of ${formatNumber(families.weibull!.parameters.shape.value)}.`;
  if (family === ranking[0]) return `${lives} The ${lawName(family)} law fits best.`;
  return `${lives} That is by the ${lawName(family)} law, as asked; the ${lawName(ranking[0]!)} law fits best.`;
}

/** The lives and reliabilities that were asked for. */
export function lifeRows({ family, families, percentiles, reliability }: LawFit, unit: string | null): Row[] {
  return [
    estimateHeader,
    ...Object.entries(percentiles).map(([name, life]) => [inUnit(`${name} life`, unit), ...estimateCells(life)]),
    [inUnit("Mean life", unit), ...estimateCells(families[family]!.meanLife)],
    ...Object.entries(reliability).map(([age, share]) => [
      `Still working at ${withUnit(age, unit)}`,
      ...estimateCells(inPercent(share), "%"),
    ]),
  ];
}

/** A law and its parameters in a phrase. */
export function lawInWords(fit: LawFit): string {
  const { parameters }: FamilyFit = fit.families[fit.family]!;
  const each = Object.entries(parameters).map(([name, estimate]) => `${name} ${estimateText(estimate)}`);
  return `${lawName(fit.family)} with ${each.join(" and ")}`;
}

function lawText(fit: Fit, unit: string | null): string {
  const { families, ranking, counts, repeats, warnings } = fit;
  const rows = ranking.flatMap((name): Row[] => {
    const { parameters, aic, meanLife }: FamilyFit = families[name]!;
    return Object.entries(parameters).map(([parameter, estimate], index) =>
      index === 0
        ? [name, aic.toFixed(1), parameter, ...estimateCells(estimate), estimateText(meanLife)]
        : ["", "", parameter, ...estimateCells(estimate)],
    );
  });
  return sections(
    `${paragraph(lifeHeadline(fit, unit))}\n${paragraph(`The data are ${countsText(counts, repeats, unit)}`)}`,
    table(lifeRows(fit, unit)),
    warningsText(warnings),
    table([["Family", "AIC", "Parameter", "Estimate", "95% interval", inUnit("Mean life", unit)], ...rows]),
  );
}

export function fitText(result: FitResult): string {
  return tableText<Fit>(result, (fit) => lawText(fit, result.unit));
}
