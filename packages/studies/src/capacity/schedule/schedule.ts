import { quote, refuse, uniformsOf } from "@monro/data";
import type { Warning } from "@monro/simulation";
import { type Estimate, exactly } from "@monro/statistics";
import { withoutRun } from "../../from-data/decision-run.ts";
import { rounded } from "../../from-data/rounded.ts";
import type { DecisionRunOptions } from "../../run/run-contract.ts";
import type { CapacityResult } from "../capacity-contract.ts";
import { clockOf, coverageOf } from "../clock.ts";
import { fewestByFormula, fewestWhere } from "../fewest-servers.ts";
import { WEEKDAYS } from "../log-profile.ts";
import { serviceBy } from "../outcome.ts";
import { between, demandOf, estimateStatistic, excessAtEnd, isRare } from "../periods.ts";
import type { Plan } from "../question.ts";
import { largestOf } from "../replay.ts";
import { meanOf } from "../statistics.ts";
import { limitsWait, statisticOf, type Target, targetText, timeOf } from "../target.ts";
import type { Traffic } from "../traffic.ts";
import { Roster } from "./roster.ts";
import { trim } from "./search.ts";

/** The kinds of schedule, and the hours in the cycle of each. */
export const CYCLES = { hour: 24, "weekday-hour": 168 } as const;
export type Cycle = keyof typeof CYCLES;

/** A century. A log that spans more holds a wrong date. */
const MOST_HOURS = 876_600;
/** With fewer jobs than this, a period has no spread from which to make an interval. */
const FEWEST_JOBS = 16;

function nameOf(period: number, periods: number): string {
  const hour = `${String(period % 24).padStart(2, "0")}:00`;
  return periods > 24 ? `${WEEKDAYS[Math.floor(period / 24)]} ${hour}` : hour;
}

function openRoster(log: Traffic, target: Target, cycle: Cycle): Roster {
  const file = quote(log.source.file);
  const hours =
    clockOf(log) ?? refuse(`--schedule needs a clock, and ${file} states no unit of time. Give --time-unit.`);
  if (cycle === "weekday-hour" && log.origin.kind === "time-of-day" && log.origin.weekday === undefined)
    refuse(`${file} has times of day, but no dates or weekdays. Give --schedule hour.`);
  if (log.arrivals.at(-1)! > MOST_HOURS * hours.length)
    refuse(`${file} spans more than a century. Check its first and last times.`);
  return new Roster(log, target, CYCLES[cycle], hours);
}

const isThin = (target: Target, jobs: number): boolean => jobs < FEWEST_JOBS || isRare(target, jobs);

/** The numbers of servers for one period that the spread among its own jobs cannot rule out, the other periods staying. */
function serversOf(roster: Roster, target: Target, period: number, isCovered: boolean): Estimate {
  const found = roster.servers[period]!;
  const jobs = roster.jobsOf[period]!.length;
  if (jobs === 0 && isCovered) return exactly(found);
  if (jobs < FEWEST_JOBS) return between(found, 0, Infinity);
  const mayMeet = (servers: number, end: number): boolean => {
    if (!roster.allows(period, servers)) return false;
    roster.set(period, servers);
    return excessAtEnd(demandOf(target, roster.timesOf(period)), end) <= 0;
  };
  const fewer = fewestWhere((less) => !mayMeet(found - less, -1), found + 1) - 1;
  const more = isThin(target, jobs)
    ? Infinity
    : fewestWhere((added) => mayMeet(found + added - 1, 1), 8 * found + 64) - 1;
  roster.set(period, found);
  return between(found, found - fewer, found + more);
}

function* doubts(log: Traffic, target: Target, roster: Roster, covered: Float64Array): Generator<Warning> {
  const { replay, servers, jobsOf, length } = roster;
  const periods = servers.length;
  if (log.isUtc)
    yield {
      code: "hours-in-utc",
      message: "The log's times have a zone or count from 1970, so the schedule's hours are in UTC.",
    };
  if (log.origin.kind === "number") {
    const start = periods > 24 ? "the midnight that begins a Monday" : "midnight";
    yield { code: "clock-assumed", message: `The arrivals are plain numbers, so time 0 was taken for ${start}.` };
  }
  const unseen = covered.filter((time) => time === 0).length;
  if (unseen > 0) {
    yield {
      code: "periods-not-in-log",
      message: `The log does not reach ${unseen} of the ${periods} periods. The schedule has servers there only for jobs that are left over, and says nothing of their own need.`,
    };
  }
  const thin = jobsOf.filter((jobs) => jobs.length > 0 && isThin(target, jobs.length)).length;
  if (thin > 0) {
    yield {
      code: "thin-periods",
      message:
        `${thin} of the periods ${thin > 1 ? "hold" : "holds"} too few jobs to tell how many servers other traffic would need, so the ` +
        `schedule is fitted to this log's luck there. Use a longer log${periods > 24 ? ", or --schedule hour" : ""}.`,
    };
  }
  // A job is stranded if a whole period without servers passes while it waits.
  const stranded = log.arrivals.filter((time, job) => {
    const next = Math.floor((time + roster.offset) / length) + 1;
    return servers[next % periods] === 0 && time + replay.waitOf(job) + roster.offset > (next + 1 - 1e-6) * length;
  }).length;
  if (stranded > 0) {
    yield {
      code: "left-waiting",
      message:
        `${stranded} of the jobs ${stranded > 1 ? "wait" : "waits"} through an hour or more without any server, which the target allows. ` +
        "If the queue must be cleared before closing, keep a server on for that.",
    };
  }
}

/** What the usual method picks: Erlang C for each period as if it were steady. Undefined where it does not apply. */
function erlangSchedule(log: Traffic, target: Target, { jobsOf }: Roster, covered: Float64Array): number[] | undefined {
  const servers = jobsOf.map((jobs, period) => {
    const meanDuration = meanOf(new Float64Array(jobs.map((job) => log.durations[job]!)));
    const arrivalRate = jobs.length / Math.max(covered[period]!, meanDuration);
    return meanDuration > 0 ? fewestByFormula(target, { arrivalRate, meanDuration }).choice : Math.min(1, jobs.length);
  });
  return log.sizes || servers.includes(Infinity) ? undefined : servers;
}

/** How few servers does each hour need, if the arrivals of each must meet the target? */
export async function planSchedule(
  log: Traffic,
  target: Target,
  cycle: Cycle,
  options: DecisionRunOptions,
): Promise<Plan> {
  const roster = openRoster(log, target, cycle);
  const periods = CYCLES[cycle];
  const [largest, jobs] = [largestOf(log), log.arrivals.length];
  const flatOf = (servers: number): Roster => roster.setAll(new Array<number>(periods).fill(servers));
  const [hopeless] = flatOf(largest * jobs).missed;
  if (hopeless !== undefined) {
    refuse(
      `No schedule meets ${targetText(target)}: even with no waiting, the ${target.statistic} of the durations at ` +
        `${nameOf(hopeless, periods)} is ${rounded(statisticOf(target, roster.timesOf(hopeless)))}. Raise the limit, or give --wait-target.`,
    );
  }
  const covered = coverageOf(roster, periods, log.arrivals.at(-1)!);
  const erlang = erlangSchedule(log, target, roster, covered);
  const erlangC = erlang && { serverHours: roster.setAll(erlang).serverHours, periodsMissed: roster.missed.length };
  const flat = fewestWhere((servers) => servers >= largest && flatOf(servers).missed.length === 0, largest * jobs);
  const lasting = meanOf(log.durations) + (limitsWait(target) ? target.limit : target.limit / 2);
  await trim(
    flatOf(flat),
    Math.min(periods / 2, 1 + Math.ceil(lasting / roster.length)),
    uniformsOf(options.seed ?? 1, 4),
    options.signal,
  );

  const estimates = roster.servers.map((_, period) => serversOf(roster, target, period, covered[period]! > 0));
  const outcome = { replay: roster.replay, staffing: roster, speed: 1, target };
  const schedule: NonNullable<CapacityResult["schedule"]> = serviceBy(outcome, roster, periods).map(
    (service, period) => ({
      period,
      name: nameOf(period, periods),
      servers: estimates[period]!,
      ...service,
      ...(erlang && { erlangC: erlang[period]! }),
    }),
  );
  const peak = estimates.reduce((most, estimate) => (estimate.value > most.value ? estimate : most));
  const reason =
    "The log is replayed exactly. No period can spare a server, and a local search found no schedule with fewer server-hours.";
  const run = withoutRun(options, reason, Math.ceil(roster.replay.work / jobs));
  return {
    outcome,
    run: {
      ...run,
      stopped: options.signal?.aborted ? "interrupted" : run.stopped,
      warnings: [...doubts(log, target, roster, covered)],
    },
    fields: {
      optimum: { servers: peak },
      objective: estimateStatistic(
        target,
        log.arrivals.map((_, job) => timeOf(target, roster.replay, job)),
      ),
      servers: peak.value,
      schedule,
      staffing: { serverHours: roster.serverHours, flatServers: flat, ...(erlangC && { erlangC }) },
      textbook: null,
      curve: [],
    },
  };
}
