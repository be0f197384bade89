import type { CapacityResult } from "@monro/studies";
import * as Plot from "@observablehq/plot";
import { capacityFindings, scheduleRows, serviceRows, spanLabels, worstRows } from "../text/capacity-text.ts";
import type { Row } from "../text/layout.ts";
import { inUnit } from "../text/table-words.ts";
import { band, figure, level, line, optimumMarks, type Point, rangeOf } from "./figure.ts";
import { type Content, html, type Markup } from "./markup.ts";
import { dataTable, type PageContent, paragraphs, sourceMethod } from "./parts.ts";
import { colours } from "./style.ts";

const STEPS = { curve: "step-after" } as const;
/** As many dates as fit along a phone's screen. */
const DATES_MARKED = 3;

function curveFigure({ curve, optimum, objective, target, unit }: CapacityResult): Markup {
  const best = (optimum.speed ?? optimum.servers)!;
  const points = curve.map(({ at, objective }) => [at, objective] as const);
  // Too little capacity gives huge times, which would flatten the part that matters.
  const ceiling = 3 * Math.max(objective.value, target?.limit ?? 0) || 1;
  const measure = target?.onWait ? "Wait" : "Time in the system";
  const heights = [...curve.map((point) => Math.min(point.objective, ceiling)), objective.value];
  return figure({
    title: `The ${target ? measure.toLowerCase() : "cost"} at each ${optimum.speed ? "speed" : "number of servers"}`,
    up: target ? inUnit(`${measure}, ${target.statistic}`, unit) : "Cost",
    across: optimum.speed ? "Speed (today's is 1)" : "Servers",
    caption: `The orange dot is the advice, and the stripe is its 95% interval.${target ? " The dashed line is the target." : ""}`,
    x: {
      domain: rangeOf(
        curve.map(({ at }) => at),
        0.02,
      ),
      ...(optimum.servers && { interval: 1, type: "linear" }),
    },
    y: { domain: target ? [0, Math.max(...heights, 1.1 * target.limit)] : rangeOf(heights) },
    marks: [
      target && level(target.limit),
      line(points),
      optimum.servers && Plot.dot(points, { r: 2.5, fill: colours.main, clip: true }),
      optimumMarks([best.value, objective.value], best.interval),
    ],
  });
}

/** Values that each hold for one step, as the corners of a line. */
function stepsOf(values: readonly number[]): Point[] {
  return [...values, values.at(-1)!].map((value, step) => [step, value]);
}

function filled(values: readonly number[]): Plot.Markish {
  return band(
    stepsOf(values).map(([at, value]) => [at, 0, value]),
    STEPS,
  );
}

function scheduleFigure({ schedule, staffing }: CapacityResult): Markup {
  const periods = schedule!;
  const isWeek = periods.length > 24;
  const erlang = staffing!.erlangC && stepsOf(periods.map(({ erlangC }) => erlangC!));
  return figure({
    title: "The schedule",
    up: "Servers",
    across: isWeek ? "Day, from its midnight" : "Time of day",
    caption: `The blue line is the schedule, and the shade is the work that arrives.${erlang ? " The dashed line is what Erlang C would schedule." : ""}`,
    x: {
      ticks: periods.map(({ period }) => period).filter((period) => period % (isWeek ? 24 : 6) === 0),
      tickFormat: (period) => periods[period]!.name.slice(0, isWeek ? 3 : 5),
    },
    y: { zero: true },
    marks: [
      filled(periods.map(({ load }) => load)),
      erlang && line(erlang, { ...STEPS, stroke: colours.quiet, strokeWidth: 1, strokeDasharray: "3 2", clip: false }),
      line(stepsOf(periods.map(({ servers }) => servers.value)), {
        ...STEPS,
        strokeWidth: isWeek ? 1.5 : 2,
        clip: false,
      }),
    ],
  });
}

/** The waits, and how busy the servers are, along the log's own dates. */
function timelineFigures(result: CapacityResult): Markup[] {
  const { timeline, log, unit } = result;
  const labels = spanLabels(result);
  const stride = Math.ceil(timeline.length / DATES_MARKED);
  const shared = {
    across: `From ${log.from} to ${log.to}`,
    height: 200,
    x: {
      ticks: [...labels.keys()].filter((span) => span % stride === 0),
      tickFormat: (span: number) => labels[span]!.replace(/^\d{4}-(?=.* )/, "").replace(/^.* (?=.*:.*:)/, ""),
    },
  };
  const marksOf = (values: number[]) => [
    filled(values),
    line(stepsOf(values), { ...STEPS, strokeWidth: 1.25, clip: false }),
  ];
  const waits = timeline.map(({ meanWait }) => meanWait);
  return [
    figure({
      ...shared,
      title: "Waits over time",
      up: inUnit("Mean wait", unit),
      caption: "What the jobs that arrived in each span would have waited under this advice.",
      y: { domain: [0, Math.max(...waits) || 1] },
      marks: marksOf(waits),
    }),
    figure({
      ...shared,
      title: "How busy the servers are",
      up: "Busy (% of the time on duty)",
      caption: "Each step is an average, so a short burst may fill the servers unseen.",
      y: { domain: [0, 100] },
      marks: marksOf(timeline.map(({ utilisation }) => 100 * utilisation)),
    }),
  ];
}

function folded(summary: string, rows: readonly Row[]): Content {
  return html`<details><summary>${summary}</summary>${dataTable(rows)}</details>`;
}

export function capacityPage(result: CapacityResult): PageContent {
  const { optimum, schedule, timeline } = result;
  const { decision, summary, tables, comparison, method } = capacityFindings(result);
  const labels = spanLabels(result);
  const worst = worstRows(result);
  const poolQuestion = optimum.speed ? "How fast must the servers be?" : "How many servers are needed?";
  return {
    question: schedule ? "How many servers does each hour need?" : poolQuestion,
    decision,
    summary,
    warnings: result.warnings,
    findings: [
      schedule && scheduleFigure(result),
      tables.map(dataTable),
      schedule ? schedule.length > 24 && folded("Each hour in full", scheduleRows(result)) : curveFigure(result),
      paragraphs(...comparison),
      timelineFigures(result),
      worst.length > 0 && dataTable(worst),
      folded(
        "Each span in full",
        serviceRows(result, timeline, ["From"], (span) => [labels[timeline.indexOf(span)]!]),
      ),
    ],
    method: [paragraphs(...method), sourceMethod(result.source)],
  };
}
