import type { CapacityResult, SchedulePeriod } from "@monro/studies";
import { formatCount, formatNumber, roundedUp, roundToError } from "../numbers.ts";
import { methodLines, sourceText, warningsText } from "./closing.ts";
import { estimateCells, estimateHeader, paragraph, type Row, sections, table } from "./layout.ts";
import { counted, percent, withUnit } from "./table-words.ts";

const WORST_LISTED = 5;

/** What text and page both say. */
export interface CapacityFindings {
  readonly decision: string;
  readonly summary: string;
  readonly tables: Row[][];
  /** How other methods would have done. */
  readonly comparison: string[];
  readonly method: string[];
}

const timeIn = (unit: string | null, value: number): string =>
  value === Infinity ? "no end" : withUnit(formatNumber(value, 3), unit);
/** What a target limits. */
const measureOf = ({ target }: CapacityResult): string =>
  target ? `${target.statistic} ${target.onWait ? "wait" : "time in the system"}` : "cost";
const cycleOf = (schedule: readonly SchedulePeriod[]): string => (schedule.length > 24 ? "week" : "day");
const withinHeading = ({ target, unit }: CapacityResult): string =>
  `Within ${withUnit(formatNumber(target!.limit), unit)}`;

/** A label of a timeline, without the seconds or the time where all its spans begin without them. */
export function spanLabels({ timeline }: CapacityResult): string[] {
  const common = [/ 00:00:00$/, /:00(\.000)?$/, /\.000$/].find((end) => timeline.every(({ from }) => end.test(from)));
  return timeline.map(({ from }) => (common ? from.replace(common, "") : from));
}

function aimOf(result: CapacityResult): string {
  const { target, unit, growth, schedule } = result;
  if (!target) return "for the least cost";
  const limit = withUnit(formatNumber(target.limit), unit);
  const traffic = growth ? ` with ${formatNumber(growth)} times the log's traffic` : "";
  const each = schedule ? ` at each hour of the ${cycleOf(schedule)}` : "";
  if (target.statistic === "mean" || !(target.onWait || schedule))
    return `to keep the ${measureOf(result)} within ${limit}${each}${traffic}`;
  return `to ${target.onWait ? "start" : "finish"} ${target.statistic.slice(1)}% of the jobs ${target.limit > 0 ? `within ${limit}` : "at once"}${each}${traffic}`;
}

function actionOf({ optimum, servers, target, schedule, staffing, source, warnings }: CapacityResult): string {
  const atLeast = warnings.some(({ code }) => code === "least-answer") ? "at least " : "";
  const size = source.columns.find(({ role }) => role === "size");
  const pool = counted(servers, "server") + (size ? ` (as counted by "${size.name}")` : "");
  if (schedule)
    return `Schedule ${atLeast}${counted(staffing!.serverHours, "server-hour")} a ${cycleOf(schedule)}, with up to ${pool} at a time`;
  if (!optimum.speed) return `Use ${atLeast}${pool} at today's speed`;
  return `Run ${pool} at ${atLeast}${roundToError(target ? roundedUp(optimum.speed) : optimum.speed).value} times today's speed`;
}

function summaryOf({
  service,
  timeInSystem,
  today,
  optimum,
  schedule,
  staffing,
  unit,
  growth,
  target,
}: CapacityResult): string {
  const flat = schedule && schedule.length * staffing!.flatServers;
  return [
    growth && !target && `That is for ${formatNumber(growth)} times the log's traffic.`,
    `The servers are then busy ${percent(service.utilisation)} of their time. On average a job waits ${timeIn(unit, service.meanWait)}, and takes ${timeIn(unit, timeInSystem.mean)} with its wait.`,
    service.abandoned !== undefined && `${percent(service.abandoned)} of the jobs give up.`,
    flat &&
      flat > staffing!.serverHours &&
      `Keeping ${counted(staffing!.flatServers, "server")} on at all times would take ${counted(flat, "server-hour")}.`,
    optimum.speed && `At today's speed a job would take ${timeIn(unit, today.mean)}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

/** A row for each of some periods, with how its jobs fare. `lead` gives its first cells. */
export function serviceRows<Period extends CapacityResult["timeline"][number] | SchedulePeriod>(
  result: CapacityResult,
  periods: readonly Period[],
  heading: Row,
  lead: (period: Period) => Row,
): Row[] {
  const { target, patience, unit } = result;
  return [
    [
      ...heading,
      "Jobs",
      "Busy",
      "Mean wait",
      ...(target ? [withinHeading(result)] : []),
      ...(patience ? ["Gave up"] : []),
    ],
    ...periods.map((period) => {
      const { jobs, utilisation, meanWait, withinLimit, abandoned } = period;
      const shares = [withinLimit, abandoned].flatMap((share) => (share === undefined ? [] : [percent(share)]));
      const fare = [timeIn(unit, meanWait), ...shares].map((cell) => (jobs > 0 ? cell : "–"));
      return [...lead(period), formatCount(jobs), percent(utilisation), ...fare];
    }),
  ];
}

/** Each hour of a schedule that has jobs or servers, in full. */
export function scheduleRows(result: CapacityResult): Row[] {
  const worked = result.schedule!.filter(({ jobs, servers }) => jobs > 0 || servers.value > 0);
  const erlang = result.staffing!.erlangC ? ["Erlang C"] : [];
  return serviceRows(result, worked, ["From", "Servers", "95% interval", ...erlang], ({ name, servers, erlangC }) => [
    name,
    ...estimateCells(servers),
    ...erlang.map(() => formatCount(erlangC!)),
  ]);
}

/** A weekly schedule with a row for each hour at which some day has servers, and a column for each day. */
function weekRows(schedule: readonly SchedulePeriod[]): Row[] {
  const days = Array.from({ length: 7 }, (_, day) => schedule.slice(24 * day, 24 * day + 24));
  const hours = days[0]!.filter(({ period }) => days.some((day) => day[period]!.servers.value > 0));
  return [
    ["From", ...days.map(([first]) => first!.name.slice(0, 3))],
    ...hours.map(({ name, period }) => [name.slice(4), ...days.map((day) => formatCount(day[period]!.servers.value))]),
    ["Hours", ...days.map((day) => formatCount(day.reduce((sum, { servers }) => sum + servers.value, 0)))],
  ];
}

function tablesOf(result: CapacityResult): Row[][] {
  const { optimum, objective, target, timeInSystem, today, schedule, unit } = result;
  if (schedule) return [schedule.length > 24 ? weekRows(schedule) : scheduleRows(result)];
  const speed = optimum.speed && target ? roundedUp(optimum.speed) : optimum.speed;
  const measure = target
    ? `${target.onWait ? "Wait" : "Time in the system"}, ${target.statistic}${unit ? ` (${unit})` : ""}`
    : "Cost";
  const times = (label: string, { mean, p95 }: typeof timeInSystem): Row => [
    label,
    timeIn(unit, mean),
    timeIn(unit, p95),
  ];
  return [
    [
      estimateHeader,
      [speed ? "Speed" : "Servers", ...estimateCells(speed ?? optimum.servers!)],
      [measure, ...estimateCells(objective)],
    ],
    [
      ["Time in the system", "Mean", "95th percentile"],
      times("  as advised", timeInSystem),
      ...(speed ? [times("  at today's speed", today)] : []),
    ],
  ];
}

export function capacityFindings(result: CapacityResult): CapacityFindings {
  const { optimum, target, busiest, textbook, schedule, staffing, patience, log, unit, speedPrice } = result;
  const choice = (value: number) => (optimum.speed ? `a speed of ${formatNumber(value, 3)}` : counted(value, "server"));
  const amount = (value: number) => (target ? timeIn(unit, value) : formatNumber(value));
  const alone = Number.isFinite(busiest.needs)
    ? `Alone it calls for ${choice(busiest.needs)}.`
    : "Alone it cannot meet the target.";
  const formula = `The textbook M/M/c formula (Erlang C)${patience ? ", in which nobody gives up," : ""} would`;
  const erlang = staffing?.erlangC;
  const comparison = [
    !schedule &&
      `The busiest stretch runs from ${busiest.from} to ${busiest.to}, with ${counted(busiest.jobs, "job")}. ${alone}`,
    textbook &&
      `${formula} pick ${choice(textbook.choice)} and expect a ${measureOf(result)} of ${amount(textbook.predicted)}. ` +
        (textbook.actual === Infinity
          ? "On this log too many jobs would then give up."
          : `On this log that choice gives ${amount(textbook.actual)}.`),
    erlang &&
      `${formula} schedule ${counted(erlang.serverHours, "server-hour")}. On this log that ` +
        (erlang.periodsMissed > 0
          ? `misses the target in ${counted(erlang.periodsMissed, "hour")} of the ${cycleOf(schedule!)}.`
          : "meets the target too."),
  ];
  const method = [
    `${counted(log.jobs, "job")}, from ${log.from} to ${log.to}, were replayed in order of arrival, first come, first served.`,
    patience && `A job gives up after a random wait with a mean of ${timeIn(unit, patience)}.`,
    speedPrice && `The cost is the mean time in the system + ${formatNumber(speedPrice, 8)} × speed.`,
    schedule
      ? "An hour's interval shows how its own jobs differ."
      : `The intervals show how the log's ${log.periods} periods differ.`,
  ];
  const isText = (part: unknown): part is string => typeof part === "string";
  return {
    decision: `${actionOf(result)}, ${aimOf(result)}.`,
    summary: summaryOf(result),
    tables: tablesOf(result),
    comparison: comparison.filter(isText),
    method: [
      method.filter(isText).join(" "),
      ...(result.estimator === "none"
        ? [result.reason + (result.stopped === "interrupted" ? " The search was interrupted." : "")]
        : methodLines(result)),
    ],
  };
}

/** The spans of the log's own calendar in which jobs wait longest. */
export function worstRows(result: CapacityResult): Row[] {
  const labels = spanLabels(result);
  const spans = result.timeline.map((span, index) => ({ ...span, from: labels[index]! }));
  const worst = spans
    .filter(({ meanWait }) => meanWait > 0)
    .sort((a, b) => b.meanWait - a.meanWait)
    .slice(0, WORST_LISTED);
  return worst.length > 0 ? serviceRows(result, worst, ["Longest waits, from"], ({ from }) => [from]) : [];
}

export function capacityText(result: CapacityResult): string {
  const { decision, summary, tables, comparison, method } = capacityFindings(result);
  const lines = (texts: readonly string[]): string => texts.map((text) => paragraph(text)).join("\n");
  return sections(
    lines([decision, summary]),
    ...tables.map(table),
    warningsText(result.warnings),
    table(worstRows(result)),
    lines(comparison),
    lines(method),
    sourceText(result.source),
  );
}
