import type { Estimate } from "@monro/statistics";
import type { ForecastPeriod, Replacement, ReplaceResult } from "@monro/studies";
import { formatCount, formatNumber, inPercent } from "../numbers.ts";
import { methodLines, warningsText } from "./closing.ts";
import { type Fit, lawInWords } from "./fit-text.ts";
import { estimateCells, estimateHeader, paragraph, type Row, sections, table } from "./layout.ts";
import { ageText, counted, countsText, inUnit, oneOf, percent, tableText, withUnit } from "./table-words.ts";

const OVERDUE_LISTED = 10;
/** A year in each unit of time, to tell a span that is one. */
const YEAR: Readonly<Record<string, number>> = {
  s: 31_557_600,
  min: 525_960,
  h: 8766,
  d: 365.25,
  wk: 365.25 / 7,
  mo: 12,
  y: 1,
};
const PARTS_OF_A_YEAR = [
  ["Year", 1],
  ["Quarter", 4],
  ["Month", 12],
] as const;

/** What all types of asset in one result share. */
export type Terms = Pick<ReplaceResult, "unit" | "costs">;

const isPartOfYear = (span: number, unit: string | null, parts: number): boolean =>
  Math.abs((span * parts) / YEAR[unit ?? ""]! - 1) < 1e-9;
const spanText = (span: number, unit: string | null): string =>
  isPartOfYear(span, unit, 1)
    ? "a year"
    : `per ${unit ? withUnit(formatNumber(span), unit) : `period of ${formatNumber(span)}`}`;

/** The policy that the advice is compared with. */
export const baselineOf = ({ costs }: Terms): string =>
  costs.repair ? "repairing to the greatest age seen" : "running to failure";

export function decisionOf({ verdict, optimum: { age, opportunityAge } }: Replacement, { unit, costs }: Terms): string {
  if (verdict === "not-enough-evidence") return "Not enough evidence to replace working units.";
  if (age === null) return costs.repair ? "Keep repairing each unit." : "Run each unit to failure.";
  const others = opportunityAge ? `, and at any visit also those of age ${ageText(opportunityAge, unit)} or more` : "";
  return `Replace a unit at age ${ageText(age, unit)}${costs.repair ? ", and repair it until then" : others}.`;
}

/** What the decision is worth, and what is to be done now. */
export function worthOf(replacement: Replacement, terms: Terms): string {
  const { optimum, explanation, saving, overdue, fleet } = replacement;
  if (!optimum.age) return explanation;
  const [share, interval] = estimateCells(inPercent(saving), "%");
  const whole = fleet
    ? `, a saving of ${formatNumber(fleet.saved, 3)} ${spanText(fleet.span, terms.unit)} for the ${counted(fleet.units, "unit")} in service`
    : "";
  const saves = saving.value > 0 ? `That costs ${share} (${interval}) less than ${baselineOf(terms)}${whole}. ` : "";
  const late =
    overdue === 0 ? "No running unit is" : `${counted(overdue, "running unit")} ${overdue === 1 ? "is" : "are"}`;
  return `${saves}${late} already past ${optimum.opportunityAge ? `age ${ageText(optimum.age, terms.unit)}` : "that age"}.`;
}

/** What a cost is counted for: `Cost per day`, or `Group's cost per day`. */
export function costLabel({ unit, costs }: Terms): string {
  return `${costs.groupSize > 1 ? "Group's cost" : "Cost"} per ${oneOf(unit)}`;
}

export function replacementRows(result: Replacement, terms: Terms): Row[] {
  const { optimum, objective, runToFailure, saving, eachAlone, fleet } = result;
  const costRows = (label: string, advised: Estimate, otherwise: Estimate): Row[] => [
    ...(optimum.age ? [[label, ...estimateCells(advised)]] : []),
    [`${label}, ${terms.costs.repair ? "repairing on" : "run to failure"}`, ...estimateCells(otherwise)],
  ];
  const cost = costLabel(terms);
  const rows: Row[] = [estimateHeader];
  if (optimum.age) rows.push([inUnit("Age", terms.unit), ...estimateCells(optimum.age)]);
  if (optimum.opportunityAge)
    rows.push([inUnit("Age at a visit", terms.unit), ...estimateCells(optimum.opportunityAge)]);
  rows.push(...costRows(cost, objective, runToFailure));
  if (fleet) rows.push(...costRows(`Fleet's cost ${spanText(fleet.span, terms.unit)}`, fleet.cost, fleet.runToFailure));
  if (optimum.age) rows.push(["Saving", ...estimateCells(inPercent(saving), "%")]);
  if (eachAlone) {
    rows.push([`${cost}, each replaced alone`, ...estimateCells(eachAlone.objective)]);
    rows.push(["Gain from sharing visits", ...estimateCells(inPercent(eachAlone.gain), "%")]);
  }
  return rows;
}

/** The oldest of the overdue units, and a last row for those that are left out. */
export function overdueRows({ overdue, overdueUnits }: Replacement, { unit }: Terms, most: number): Row[] {
  const shown = overdueUnits.slice(0, most);
  const rest = overdue - shown.reduce((sum, { count }) => sum + count, 0);
  const hasCounts = shown.some(({ count }) => count > 1);
  return [
    ["Overdue", inUnit("Age", unit), ...(hasCounts ? ["Units"] : [])],
    ...shown.map(({ name, line, age, count }) => [
      name ?? (line ? `Row ${line}` : "Unnamed"),
      formatNumber(age, 5),
      ...(hasCounts ? [formatCount(count)] : []),
    ]),
    ...(rest > 0 ? [[`and ${counted(rest, "more unit")}`]] : []),
  ];
}

/** What a forecast's periods are called, if they are years, quarters or months. */
export function periodName({ from, to }: ForecastPeriod, unit: string | null): string | undefined {
  return PARTS_OF_A_YEAR.find(([, parts]) => isPartOfYear(to - from, unit, parts))?.[0];
}

/** An expected count or sum, to no more digits than a forecast deserves. */
function amountText(value: number): string {
  return value < 10
    ? formatNumber(value < 0.05 ? Number(value.toFixed(3)) : Number(value.toFixed(1)))
    : formatCount(Number(value.toPrecision(4)));
}

/** A row for each period. Where the page `isNarrow`, the ranges have a row of their own. */
export function forecastRows(
  forecast: readonly ForecastPeriod[],
  total: ForecastPeriod,
  { unit }: Terms,
  isNarrow = false,
): Row[] {
  const name = periodName(forecast[0]!, unit);
  const rowsOf = (label: string, { failures, replacements, spend }: ForecastPeriod): Row[] => {
    const means = [failures, replacements, spend].map(({ value }) => amountText(value));
    const ranges = [failures, replacements, spend].map(({ interval }) =>
      [...new Set(interval.map(amountText))].join(isNarrow ? "–" : " to "),
    );
    if (isNarrow)
      return [
        [label, ...means],
        [" range", ...ranges],
      ];
    return [[label, ...means.map((mean, at) => (mean === ranges[at] ? mean : `${mean} (${ranges[at]})`))]];
  };
  return [
    [name ?? inUnit("From now", unit), "Failures", isNarrow ? "Planned" : "Planned replacements", "Spend"],
    ...forecast.flatMap((period, index) =>
      rowsOf(name ? String(index + 1) : `${formatNumber(period.from)} to ${formatNumber(period.to)}`, period),
    ),
    ...(forecast.length > 1 ? rowsOf("Total", total) : []),
  ];
}

export const FORECAST_NOTE =
  "Each figure is the mean under this advice, with the range that the real one keeps to 19 times in 20.";

/** What the costs assume. */
export function assumptionsOf({ fleet, forecast }: Replacement, { unit, costs }: Terms): string[] {
  const isTime = Object.hasOwn(YEAR, unit ?? "");
  const discount = `Costs are discounted continuously at ${percent(costs.discountRate ?? 0)} ${isTime ? "a year" : `per ${unit ? oneOf(unit) : "unit of age"}`}, and shown as the steady spending with the same present value.`;
  return [
    costs.discountRate && discount + (forecast ? " The forecast is not discounted." : ""),
    costs.repair && "A repair leaves a unit as old as it was.",
    isTime &&
      (fleet || costs.discountRate) &&
      ["s", "min", "h"].includes(unit!) &&
      "A year is 8766 h, as for units that run round the clock.",
  ].filter((sentence) => typeof sentence === "string");
}

/** The law that a decision rests on. */
export function lawSentence(fit: Fit, { unit }: Terms): string {
  return `The lifetime law is ${lawInWords(fit)}, from ${countsText(fit.counts, fit.repeats, unit)}`;
}

function replacementText(result: Replacement, terms: Terms): string {
  const { optimum, overdue, forecast, forecastTotal, explanation } = result;
  const method = [optimum.age && explanation, lawSentence(result.fit, terms), ...assumptionsOf(result, terms)];
  return sections(
    `${paragraph(decisionOf(result, terms))}\n${paragraph(worthOf(result, terms))}`,
    table(replacementRows(result, terms)),
    warningsText(result.warnings),
    overdue > 0 && table(overdueRows(result, terms, OVERDUE_LISTED)),
    forecast && `${table(forecastRows(forecast, forecastTotal!, terms))}\n${paragraph(FORECAST_NOTE)}`,
    [method.filter(Boolean).join(" "), ...(result.work > 0 ? methodLines(result) : [])]
      .map((line) => paragraph(line))
      .join("\n"),
  );
}

export function replaceText(result: ReplaceResult): string {
  return tableText<Replacement>(result, (replacement) => replacementText(replacement, result));
}
