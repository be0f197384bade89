import type { CapacityResult } from "@monro/studies";
import { formatCount, formatNumber, roundedUp, roundToError } from "../numbers.ts";
import { runText, sourceText, warningsText } from "./closing.ts";
import { estimateCells, estimateHeader, paragraph, type Row, sections, table } from "./layout.ts";

export function capacityFindings(result: CapacityResult): { decision: string; tables: Row[][]; notes: string[] } {
  const { optimum, objective, servers, target, timeInSystem, today, busiest, textbook, unit } = result;
  const time = (value: number) => formatNumber(value) + (unit ? ` ${unit}` : "");
  const pool = (count: number) => `${formatNumber(count)} ${count === 1 ? "server" : "servers"}`;
  const choice = (value: number) => (optimum.speed ? `a speed of ${formatNumber(value, 3)}` : pool(value));
  const measure = target ? `${target.statistic} time in the system` : "cost";
  const amount = target ? time : formatNumber;

  const speed = optimum.speed && target ? roundedUp(optimum.speed) : optimum.speed;
  const action = speed
    ? `Run ${pool(servers)} at ${roundToError(speed).value} times today's speed`
    : `Use ${pool(servers)} at today's speed`;
  const aim = target ? `to keep the ${measure} within ${time(target.limit)}` : "for the least cost";
  const alone = Number.isFinite(busiest.needs)
    ? `Alone it calls for ${choice(busiest.needs)}.`
    : "Alone it cannot meet the target.";

  const tables: Row[][] = [
    [
      estimateHeader,
      speed ? ["Speed", ...estimateCells(speed)] : ["Servers", ...estimateCells(optimum.servers!)],
      [target ? `Time in the system, ${target.statistic}` : "Cost", ...estimateCells(objective)],
    ],
    [
      ["Time in the system", "Mean", "95th percentile"],
      ["  as advised", time(timeInSystem.mean), time(timeInSystem.p95)],
      ...(optimum.speed ? [["  at today's speed", time(today.mean), time(today.p95)]] : []),
    ],
  ];
  const notes = [
    `The intervals show how the log's ${result.log.periods} periods differ. The busiest runs from ${busiest.from} to ` +
      `${busiest.to}, with ${formatCount(busiest.jobs)} jobs. ${alone}`,
  ];
  if (textbook) {
    notes.push(
      `The textbook M/M/c formula would pick ${choice(textbook.choice)} and expect a ${measure} of ` +
        `${amount(textbook.predicted)}. On this log that choice gives ${amount(textbook.actual)}.`,
    );
  }
  return { decision: `${action}, ${aim}.`, tables, notes };
}

export function capacityText(result: CapacityResult): string {
  const { decision, tables, notes } = capacityFindings(result);
  return sections(
    paragraph(decision),
    ...tables.map(table),
    ...notes.map((note) => paragraph(note)),
    result.estimator === "none" ? sections(paragraph(result.reason), warningsText(result.warnings)) : runText(result),
    sourceText(result.source),
  );
}
