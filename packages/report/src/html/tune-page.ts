import type { Estimate } from "@monro/statistics";
import type { TuneResult } from "@monro/studies";
import { tuneTables } from "../text/model-text.ts";
import { numbersIn, settingCells, settingsIn } from "../text/optimum.ts";
import { band, type Figure, figure, level, line, rangeOf } from "./figure.ts";
import { histogramFigures } from "./histograms.ts";
import type { Markup } from "./markup.ts";
import {
  dataTable,
  estimateInWords,
  listInWords,
  type PageContent,
  paragraphs,
  runMethod,
  section,
  unmetConstraints,
} from "./parts.ts";

const MOST_IN_A_SENTENCE = 3;
const MOST_PLOTS = 8;

const workAxis = {
  across: "Calls of the model so far (log scale)",
  x: { type: "log", ticks: 4 },
  height: 220,
} as const satisfies Partial<Figure>;

function decisionOf({ optimum, constraints, stopped }: TuneResult): string {
  const unmet = unmetConstraints(constraints);
  if (unmet.length > 0) return `No setting was found that meets ${listInWords(unmet)}.`;
  const isSettled = stopped !== "interrupted" && numbersIn(optimum).every(([, { stderr }]) => Number.isFinite(stderr));
  const values = settingsIn(optimum).map(([label, setting]) => `${label} to ${settingCells(setting)[0]}`);
  const advice =
    values.length > MOST_IN_A_SENTENCE ? `the ${values.length} parameters as listed below` : listInWords(values);
  return isSettled ? `Set ${advice}.` : `The search has not settled. Its best guess is to set ${advice}.`;
}

function iteratesFigure(label: string, course: readonly (readonly [work: number, Estimate])[], best: Estimate): Markup {
  const values = course.map(([, { value }]) => value);
  const lateEnds = course.slice(course.length >> 1).flatMap(([, { interval }]) => interval);
  return figure({
    ...workAxis,
    title: `The best guess of ${label}`,
    caption:
      "The band is its 95% interval, once the search is steady enough to give one. The dashed line is the final answer.",
    y: { domain: rangeOf([...values, ...lateEnds, ...best.interval]) },
    marks: [
      band(course.map(([work, { interval }]) => [work, ...interval])),
      level(best.value),
      line(course.map(([work, { value }]) => [work, value])),
    ],
  });
}

function searchFigures({ history, optimum, objective }: TuneResult): Markup[] {
  const points = history.filter(({ work }) => work > 0);
  if (points.length < 2) return [];
  const settings = numbersIn(optimum);
  const iterates = settings.slice(0, MOST_PLOTS).map(([label, best], index) =>
    iteratesFigure(
      label,
      points.map((point) => [point.work, numbersIn(point.optimum)[index]![1]]),
      best,
    ),
  );
  const cost = figure({
    ...workAxis,
    title: "The objective on the way",
    caption: "Early values rest on few runs, and are rough. The dashed line is the objective at the final answer.",
    marks: [level(objective.value), line(points.map((point) => [point.work, point.objective]))],
  });
  const leftOut = settings.length > MOST_PLOTS ? paragraphs(`The first ${MOST_PLOTS} parameters are plotted.`) : [];
  return [section("How the search went", leftOut, iterates, cost)];
}

export function tunePage(result: TuneResult): PageContent {
  const aim = result.goal === "maximize" ? "high" : "low";
  return {
    question: "Which parameters are best?",
    decision: decisionOf(result),
    summary: `The objective, which is to be as ${aim} as possible, is then ${estimateInWords(result.objective)}.`,
    warnings: result.warnings,
    findings: [tuneTables(result).map(dataTable), histogramFigures(result), searchFigures(result)],
    method: [
      paragraphs(
        "The model was simulated many times. Each batch of runs showed which way the objective improves, and the " +
          "parameters took a step that way (the Robbins–Monro method).",
      ),
      runMethod(result),
    ],
  };
}
