import type { Estimate } from "@monro/statistics";
import type { GradientResult } from "@monro/studies";
import { formatNumber } from "../numbers.ts";
import { runText } from "./closing.ts";
import {
  estimateCells,
  estimateHeader,
  estimatesIn,
  type Headline,
  headlineText,
  listInWords,
  paragraph,
  type Row,
  sections,
  sentences,
  shortened,
  table,
} from "./layout.ts";
import { errorShareRows, objectiveRow } from "./outcome.ts";
import { slopeOf } from "./slopes.ts";
import { objectiveOf, termOf } from "./term.ts";

/** More parameters than this in a sentence are counted, and not named. */
const MOST_NAMED = 3;

export const ELASTICITY = "An elasticity is the percentage by which the objective moves when that number rises by 1%.";

export function isClear({ interval: [low, high] }: Estimate): boolean {
  return low > 0 || high < 0;
}

/** Whether a rise of the objective by this much is for the better. */
export function isGain({ goal }: GradientResult, { value }: Estimate): boolean {
  return value > 0 === (goal === "maximize");
}

function directionSentence(result: GradientResult): string | undefined {
  const slopes = estimatesIn(result.gradient);
  const { label } = objectiveOf(result, "the objective");
  if (slopes.length === 0) return undefined;
  const moves = (["raise", "lower"] as const).flatMap((verb) => {
    const moved = slopes.filter(([, slope]) => isClear(slope) && isGain(result, slope) === (verb === "raise"));
    const names = moved.map(([name]) => termOf(result, name).label);
    return names.length === 0
      ? []
      : `${verb} ${names.length > MOST_NAMED ? `${names.length} of the settings` : listInWords(names)}`;
  });
  return moves.length > 0
    ? `To improve ${label}, ${moves.join(", and ")}.`
    : `This run shows no small change of the settings that clearly improves ${label}.`;
}

function inputSentence(result: GradientResult): string | undefined {
  const [name, effect] = Object.entries(result.inputs ?? {})[0] ?? [];
  if (!effect || !isClear(effect.elasticity)) return undefined;
  const rises = effect.elasticity.value > 0;
  const size = formatNumber(Math.abs(effect.elasticity.value), 2);
  const { label } = objectiveOf(result, "the objective");
  // Of a negative objective, the elasticity's sign is not the direction of the change.
  const verb = rises === result.objective.value > 0 ? "raises" : "lowers";
  return `Of the fixed numbers, ${termOf(result, name!).label} matters most: 1% more ${verb} ${label} by ${size}%.`;
}

export function gradientHeadline(result: GradientResult): Headline {
  const objective = objectiveOf(result, "the objective");
  const [first = "No number was found that clearly moves the objective.", second] = [
    inputSentence(result),
    directionSentence(result),
  ].filter(Boolean);
  return {
    decision: first,
    summary: sentences(
      second,
      `Today's settings (the start) bring ${objective.label} to ${objective.inWords(result.objective)}.`,
      "The slopes hold for small changes from there, and take no account of limits.",
    ),
  };
}

function slopeRows(result: GradientResult, heading: string, slopes: object): Row[] {
  const rows = estimatesIn(slopes).map(([name, derivative]) => {
    const { term, per, scaled } = slopeOf(result, name);
    return [`  ${termOf(result, name).label}${per}`, ...term.cells(scaled(derivative))];
  });
  return rows.length > 0 ? [[heading], ...shortened(rows)] : [];
}

export function gradientRows(result: GradientResult): Row[] {
  return [estimateHeader, ...slopeRows(result, "Gradient", result.gradient), objectiveRow(result, result)];
}

/** The fixed numbers, from the one that matters most. */
export function inputRows(result: GradientResult): Row[] {
  const rows = Object.entries(result.inputs ?? {}).map(([name, { gradient, elasticity, count }]) => {
    const { term, per, scaled } = slopeOf(result, name);
    return [
      termOf(result, name).label,
      ...estimateCells(elasticity),
      term.brief(scaled(gradient)) + (count ? " (for one more)" : per),
    ];
  });
  return rows.length > 0 ? [["Fixed number", "Elasticity", "95% interval", "Gradient"], ...shortened(rows)] : [];
}

/** The gradient's parts, the second derivatives, and where the error comes from. */
export function detailTables(result: GradientResult): Row[][] {
  const { parts = {}, hessian = {}, errorSources } = result;
  const pairs = Object.entries(hessian).flatMap(([first, row], index) =>
    Object.entries(row)
      .slice(index)
      .map(([second, estimate]) => [
        `  ${termOf(result, first).label}, ${termOf(result, second).label}`,
        ...estimateCells(estimate),
      ]),
  );
  const hasShares = Object.values(result.labels ?? {}).some((label) => label?.unit === "%");
  const rows = [
    ...Object.entries(parts).flatMap(([name, part]) => slopeRows(result, `The gradient's part "${name}"`, part)),
    ...(pairs.length > 0 ? [[hasShares ? "Hessian, with shares as fractions" : "Hessian"], ...shortened(pairs)] : []),
  ];
  return [
    ...(rows.length > 0 ? [[estimateHeader, ...rows]] : []),
    ...(errorSources ? [errorShareRows(result, errorSources.objective, errorSources.gradient, "Slope in ")] : []),
  ];
}

export function gradientText(result: GradientResult): string {
  const inputs = inputRows(result);
  return sections(
    headlineText(gradientHeadline(result)),
    inputs.length > 0 && `${table(inputs)}\n${paragraph(ELASTICITY)}`,
    table(gradientRows(result)),
    ...detailTables(result).map(table),
    runText(result),
  );
}
