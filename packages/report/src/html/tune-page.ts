import type { Estimate } from "@monro/statistics";
import type { TuneResult } from "@monro/studies";
import { labelled } from "../text/layout.ts";
import { warningsInLevels } from "../text/limits.ts";
import { numbersIn } from "../text/optimum.ts";
import { objectiveOf, type Term, termOf } from "../text/term.ts";
import {
  decisionRows,
  isPolicy,
  searchTables,
  tableNotes,
  todayOf,
  tuneHeader,
  tuneHeadline,
} from "../text/tune-text.ts";
import { band, type Figure, figure, level, line, type Point, rangeOf } from "./figure.ts";
import { listFigure, listsIn, TODAY_AND_NEW } from "./lists.ts";
import type { Content, Markup } from "./markup.ts";
import { dataTable, foldedTable, type PageContent, paragraphs, runMethod } from "./parts.ts";
import { systemSection } from "./system.ts";

/** The search's course is shown for so many parameters at most. */
const MOST_PLOTS = 3;
/** An early objective may be astronomical. The plot reaches so many times as far from the answer as the median point. */
const FARTHEST = 20;

const workAxis = {
  across: "Calls of the model so far (log scale)",
  x: { type: "log", ticks: 3, tickFormat: "~s" },
  height: 180,
} as const satisfies Partial<Figure>;

function iteratesFigure(term: Term, course: readonly (readonly [work: number, Estimate])[], best: Estimate): Markup {
  const values = course.map(([, { value }]) => value);
  const lateEnds = course.slice(course.length >> 1).flatMap(([, { interval }]) => interval);
  return figure({
    ...workAxis,
    title: `The best guess of ${term.axis}`,
    caption:
      "The band is its 95% interval, once the search is steady enough to give one. The dashed line is the final answer.",
    y: { domain: rangeOf([...values, ...lateEnds, ...best.interval].map((value) => term.scaled(value))) },
    marks: [
      band(course.map(([work, { interval }]) => [work, term.scaled(interval[0]), term.scaled(interval[1])])),
      level(term.scaled(best.value)),
      line(course.map(([work, { value }]) => [work, term.scaled(value)])),
    ],
  });
}

function objectiveFigure(term: Term, points: readonly Point[], last: number): Markup {
  const gaps = points.map(([, value]) => Math.abs(value - last)).filter((gap) => gap > 0);
  const reach = Math.max(FARTHEST * (gaps.toSorted((a, b) => a - b)[gaps.length >> 1] ?? 0), Math.abs(last));
  const within = (value: number): number => Math.max(last - 2 * reach, Math.min(last + 2 * reach, value));
  return figure({
    ...workAxis,
    title: `${term.axis} on the way`,
    caption: "Early values rest on few runs, and may lie off the plot. The dashed line is the final answer's.",
    y: {
      domain: rangeOf([last, ...points.map(([, value]) => value).filter((value) => Math.abs(value - last) <= reach)]),
    },
    marks: [level(last), line(points.map(([work, value]) => [work, within(value)]))],
  });
}

function searchFigures(result: TuneResult): Content {
  const points = result.history.filter(({ work }) => work > 0);
  if (points.length < 2) return [];
  const settings = numbersIn(result.optimum);
  const iterates = (settings.length > MOST_PLOTS ? [] : settings).map(([name, best], index) =>
    iteratesFigure(
      termOf(result, name),
      points.map((point) => [point.work, numbersIn(point.optimum)[index]![1]]),
      best,
    ),
  );
  const term = objectiveOf(result, "The objective");
  const course = points.map(({ work, objective }): Point => [work, term.scaled(objective)]);
  return [objectiveFigure(term, course, term.scaled(result.objective.value)), iterates];
}

export function tunePage(result: TuneResult): PageContent {
  const today = todayOf(result);
  const lists = isPolicy(result) ? [] : listsIn(result, numbersIn(result.optimum)).lists;
  const rows = [tuneHeader(result), ...decisionRows(result)];
  const notes = tableNotes(result);
  return {
    question: "Which settings are best?",
    ...tuneHeadline(result),
    warnings: warningsInLevels(result),
    findings: [
      lists.map((list) => listFigure(result, list, new Map(labelled(today?.values ?? {})), TODAY_AND_NEW)),
      dataTable(rows),
      notes && paragraphs(notes),
      systemSection(result, today),
    ],
    method: [
      paragraphs(
        "The model was simulated many times, and each batch of runs showed where to look next. The answer was then " +
          "compared with today's settings, which are the model's start, in fresh runs with the same random numbers.",
      ),
      searchFigures(result),
      searchTables(result).map((table) => foldedTable("The search, as a table", table)),
      runMethod(result),
    ],
  };
}
