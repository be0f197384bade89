import type { GradientResult, WhatifResult } from "@monro/studies";
import { formatNumber } from "../numbers.ts";
import { runText } from "./closing.ts";
import { estimateCells, estimateHeader, estimateRows, estimateText, paragraph, sections, table } from "./layout.ts";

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
