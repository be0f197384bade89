import type { CapacityResult } from "@monro/studies";
import * as Plot from "@observablehq/plot";
import { formatCount, formatNumber } from "../numbers.ts";
import { capacityFindings } from "../text/capacity-text.ts";
import { band, figure, level, line, optimumMarks, rangeOf } from "./figure.ts";
import type { Markup } from "./markup.ts";
import { dataTable, type PageContent, paragraphs, runMethod, sourceMethod } from "./parts.ts";
import { colours } from "./style.ts";

/** In seconds, from the longest down. */
const UNITS: Readonly<Record<string, number>> = { d: 86_400, h: 3600, min: 60, s: 1, ms: 1e-3, us: 1e-6, ns: 1e-9 };

function curveFigure({ curve, optimum, objective, target, unit }: CapacityResult): Markup {
  const best = (optimum.speed ?? optimum.servers)!;
  const points = curve.map(({ at, objective }) => [at, objective] as const);
  // Too little capacity gives huge times, which would flatten the part that matters.
  const ceiling = 3 * Math.max(objective.value, target?.limit ?? 0);
  const heights = [...curve.map((point) => Math.min(point.objective, ceiling)), objective.value];
  return figure({
    title: `${target ? "The time in the system" : "The cost"} at each ${optimum.speed ? "speed" : "number of servers"}`,
    up: target ? `Time in the system, ${target.statistic}${unit ? ` (${unit})` : ""}` : "Cost",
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

function loadFigure({ load, log, unit, servers, optimum }: CapacityResult): Markup {
  const seconds = UNITS[unit ?? ""];
  const longer =
    seconds === undefined ? undefined : Object.entries(UNITS).find(([, size]) => log.span * seconds >= 3 * size);
  const scale = longer ? seconds! / longer[1] : 1;
  const points = [...load, { at: log.span, load: load.at(-1)?.load ?? 0 }].map(
    ({ at, load }) => [at * scale, load] as const,
  );
  return figure({
    title: "The load over time",
    up: "Servers' worth of work arriving, at today's speed",
    across: `Time since ${log.from}${longer ? ` (${longer[0]})` : ""}`,
    caption:
      "The dashed line is the work that the advised servers can do. While the load is above it, a queue builds up. " +
      "Each step is an average, so a short burst may pass the line unseen.",
    y: { zero: true },
    marks: [
      band(
        points.map(([at, load]) => [at, 0, load]),
        { curve: "step-after" },
      ),
      line(points, { curve: "step-after", strokeWidth: 1.25 }),
      level(servers * (optimum.speed?.value ?? 1)),
    ],
  });
}

export function capacityPage(result: CapacityResult): PageContent {
  const { optimum, timeInSystem, today, log, unit, speedPrice } = result;
  const { decision, tables, notes } = capacityFindings(result);
  const time = (value: number): string => formatNumber(value, 3) + (unit ? ` ${unit}` : "");
  const before = optimum.speed ? ` At today's speed the mean would be ${time(today.mean)}.` : "";
  const cost =
    speedPrice === undefined
      ? ""
      : ` The cost is the mean time in the system + ${formatNumber(speedPrice, 8)} × speed.`;
  return {
    question: optimum.speed ? "How fast must the servers be?" : "How many servers are needed?",
    decision,
    summary:
      `A job then takes ${time(timeInSystem.mean)} on average, waiting included, and 19 jobs in 20 take at most ` +
      `${time(timeInSystem.p95)}.${before}`,
    warnings: result.warnings,
    findings: [tables.map(dataTable), curveFigure(result), loadFigure(result), paragraphs(...notes)],
    method: [
      paragraphs(
        `The log's ${formatCount(log.jobs)} jobs, from ${log.from} to ${log.to}, were replayed in order of arrival, ` +
          `first come, first served.${cost}`,
      ),
      result.estimator === "none" ? paragraphs(result.reason) : runMethod(result),
      sourceMethod(result.source),
    ],
  };
}
