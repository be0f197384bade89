import type { Estimate } from "@monro/statistics";
import type { PooledLaws, Requirement, TuneResult } from "@monro/studies";
import { formatNumber } from "../numbers.ts";
import { estimatesIn, labelled, type Row, shortened } from "./layout.ts";
import type { Outcome } from "./limits.ts";
import { type Labelled, objectiveOf, termOf } from "./term.ts";

/** The means by name. A lone result that is the objective itself is left out, and one that has a limit is as its limit shows it. */
export function meansOf(outcome: Outcome): [string, Estimate][] {
  const limits = limitsOnMeans(outcome);
  return estimatesIn(outcome.mean)
    .filter(([name, { value }]) => name !== "" || value !== outcome.objective.value)
    .map(([name, estimate]) => [name, limits.get(name)?.level ?? estimate]);
}

export function objectiveRow(words: Labelled, { objective }: Pick<Outcome, "objective">, today?: Outcome): Row {
  const term = objectiveOf(words);
  return [term.heading, ...term.cells(objective), ...(today ? [term.brief(today.objective)] : [])];
}

/** The requirements on a mean itself, by the result's name. */
export function limitsOnMeans({ requirements = {} }: Outcome): Map<string, Requirement> {
  const plain = Object.values(requirements).filter(({ per, law }) => per === undefined && !law);
  return new Map(plain.map((requirement) => [requirement.result, requirement]));
}

/** The means that no row of the limits shows already. */
export function meanRows(words: Labelled, outcome: Outcome, today?: Outcome): Row[] {
  const [limited, before] = [limitsOnMeans(outcome), new Map(estimatesIn(today?.mean ?? {}))];
  const rows = meansOf(outcome)
    .filter(([name]) => !limited.has(name))
    .map(([name, estimate]) => {
      const [term, old] = [termOf(words, name), before.get(name)];
      return [`  ${term.heading}`, ...term.cells(estimate), ...(old ? [term.brief(old)] : [])];
    });
  return rows.length > 0 ? [["Means"], ...shortened(rows)] : [];
}

export function percentileRows(result: PooledLaws & Labelled): Row[] {
  const groups = Object.entries(result.percentiles ?? {}).map(([name, levels]): Row[] => {
    const term = termOf(result, name);
    // Of observations that are all 0 or 1, the mean says everything.
    if (isYesOrNo(result, name)) return [];
    const rows = estimatesIn(levels).map(([level, estimate]) => [`  ${level}`, ...term.cells(estimate)]);
    return [[`Percentiles of ${term.heading}`], ...rows];
  });
  return shortened(groups.flat());
}

/** Whether a pooled result looks like a yes or a no for each observation. */
export function isYesOrNo({ percentiles, histograms }: PooledLaws, name: string): boolean {
  const { edges } = histograms![name]!;
  const isZeroOrOne = estimatesIn(percentiles![name]!).every(([, { value }]) => value === 0 || value === 1);
  return isZeroOrOne && edges.length <= 3 && edges[0]! > -1 && edges.at(-1)! <= 2;
}

type Sources = NonNullable<TuneResult["errorSources"]>["objective"];

/** Each uncertain input's share of the variance of the objective, and of any other estimates, named by parameter. */
export function errorShareRows(
  words: Labelled,
  objective: Sources,
  others: Readonly<Record<string, Sources | Sources[]>> = {},
  prefix = "",
): Row[] {
  const inputs = Object.keys(objective.inputs);
  const named = labelled(others).map(([name, sources]) => [prefix + termOf(words, name).label, sources] as const);
  const rows = [...named, [objectiveOf(words).label, objective] as const].flatMap(([label, sources]) => {
    const variances = [sources.simulation, ...inputs.map((input) => sources.inputs[input] ?? 0)].map((x) => x ** 2);
    const total = variances.reduce((sum, variance) => sum + variance);
    const shareOf = (variance: number) => `${formatNumber(Math.round((100 * variance) / total))}%`;
    return total > 0 && total < Infinity ? [[`  ${label}`, ...variances.map(shareOf)]] : [];
  });
  return [["Share of the error's variance", "Simulation", ...inputs.map((name) => termOf(words, name).label)], ...rows];
}
