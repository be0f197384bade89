import type { Estimate } from "@monro/statistics";
import type { CheckResult, EvaluateResult, GradientResult, PooledLaws, TuneResult, WhatifResult } from "@monro/studies";
import { formatNumber } from "../numbers.ts";
import { runText } from "./closing.ts";
import {
  estimateCells,
  estimateHeader,
  estimateRows,
  estimateText,
  labelled,
  paragraph,
  type Row,
  sections,
  table,
} from "./layout.ts";
import { isChosen, settingCells, settingsIn } from "./optimum.ts";

function isEstimate(mean: Estimate | Readonly<Record<string, Estimate>>): mean is Estimate {
  return typeof mean.value === "number";
}

function outcomeRows({ objective, constraints, mean }: Pick<TuneResult, "objective" | "constraints" | "mean">): Row[] {
  const means = isEstimate(mean) ? (mean.value === objective.value ? {} : { output: mean }) : mean;
  return [
    ["Objective", ...estimateCells(objective)],
    ...estimateRows("Constraints (each is met at 0 or below)", constraints),
    ...estimateRows("Means", means),
  ];
}

function percentileTables({ percentiles = {} }: PooledLaws): Row[][] {
  const rows = Object.entries(percentiles).flatMap(([name, levels]) => estimateRows(`Percentiles of ${name}`, levels));
  return rows.length > 0 ? [[estimateHeader, ...rows]] : [];
}

function errorSourceRows({ optimum, objective }: NonNullable<TuneResult["errorSources"]>): Row[] {
  const inputs = Object.keys(objective.inputs);
  const rows = [...labelled(optimum), ["objective", objective] as const].map(([label, sources]) => [
    `  ${label}`,
    ...[sources.simulation, ...inputs.map((input) => sources.inputs[input] ?? 0)].map((part) => formatNumber(part, 2)),
  ]);
  return [["Standard error from", "simulation", ...inputs], ...rows];
}

function startRows(starts: NonNullable<TuneResult["starts"]>): Row[] {
  const rows = starts.map(({ optimum, objective }, index) => [
    `  ${index + 1}`,
    estimateText(objective),
    settingsIn(optimum)
      .map(([label, setting]) => `${label} = ${isChosen(setting) ? setting.value : formatNumber(setting.value)}`)
      .join(", "),
  ]);
  return [["Start", "Objective", "Ended at"], ...rows];
}

export function tuneTables(result: TuneResult): Row[][] {
  const heading = result.goal === "maximize" ? "Optimum (a maximum)" : "Optimum";
  return [
    [
      estimateHeader,
      [heading],
      ...settingsIn(result.optimum).map(([label, setting]) => [`  ${label}`, ...settingCells(setting)]),
      ...outcomeRows(result),
    ],
    ...percentileTables(result),
    ...(result.errorSources ? [errorSourceRows(result.errorSources)] : []),
    ...(result.starts ? [startRows(result.starts)] : []),
  ];
}

export function tuneText(result: TuneResult): string {
  return sections(...tuneTables(result).map(table), runText(result));
}

export function evaluateTables(result: EvaluateResult): Row[][] {
  return [[estimateHeader, ...outcomeRows(result)], ...percentileTables(result)];
}

export function evaluateText(result: EvaluateResult): string {
  return sections(...evaluateTables(result).map(table), runText(result));
}

export function gradientText(result: GradientResult): string {
  const { gradient, objective, parts = {}, hessian = {} } = result;
  const pairs = Object.entries(hessian).flatMap(([first, row], index) =>
    Object.entries(row)
      .slice(index)
      .map(([second, estimate]) => [`${first}, ${second}`, estimate]),
  );
  return sections(
    table([
      estimateHeader,
      ...estimateRows("Gradient", gradient),
      ...Object.entries(parts).flatMap(([name, part]) => estimateRows(`Its part "${name}"`, part)),
      ...estimateRows("Hessian", Object.fromEntries(pairs)),
      ["Objective", ...estimateCells(objective)],
    ]),
    runText(result),
  );
}

export function checkText(result: CheckResult): string {
  const estimators = Object.entries(result.estimators);
  const rows = estimators.flatMap(([name, { valid, gradient, efficiency }]): Row[] => {
    const verdict = [name, valid ? "yes" : "no", efficiency === null ? "" : formatNumber(efficiency, 2)];
    const slopes = labelled(gradient ?? {}).map(([label, estimate]) => [label, ...estimateCells(estimate)]);
    return slopes.length === 0
      ? [verdict]
      : slopes.map((cells, index) => [...(index === 0 ? verdict : ["", "", ""]), ...cells]);
  });
  return sections(
    table([["Estimator", "Valid", "Efficiency", "Parameter", "Gradient", "95% interval"], ...rows]),
    "Efficiency is 1 / (variance × seconds): more is better.",
    estimators.map(([name, { reason }]) => paragraph(`${name}: ${reason}`, "  ")).join("\n"),
    runText(result),
  );
}

export function whatifText(result: WhatifResult): string {
  const { parameter, curve, best } = result;
  const rows = curve.map(({ at, objective, derivative, reliable }) => [
    formatNumber(at, 6),
    ...estimateCells(objective),
    derivative ? estimateText(derivative) : "",
    reliable ? "" : "unreliable",
  ]);
  const doubts = new Set(curve.flatMap(({ doubt }) => doubt ?? []));
  return sections(
    best &&
      paragraph(
        `Best at ${parameter} = ${estimateText(best.at)}, where the objective is ${estimateText(best.objective)}.`,
      ),
    table([[parameter, "Objective", "95% interval", "Derivative"], ...rows]),
    Array.from(doubts, (doubt) => paragraph(`Unreliable: ${doubt}`, "  "))
      .slice(0, 3)
      .join("\n"),
    runText(result),
  );
}
