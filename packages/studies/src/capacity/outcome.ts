import { secondsIn, unitOfWord } from "@monro/data";
import type { CapacityResult, Service } from "./capacity-contract.ts";
import { clockOf, coverageOf, type Grid, slotAt, spread, startOfSlot } from "./clock.ts";
import { labelOf } from "./log-profile.ts";
import type { Replay, Staffing } from "./replay.ts";
import { meanOf, percentileOf } from "./statistics.ts";
import { isWithin, type Target, timeOf } from "./target.ts";
import type { Traffic } from "./traffic.ts";

/** A week of hours fits, and so does half a year of days. */
const MOST_SPANS = 192;
const FEWEST_JOBS_A_SPAN = 5;
/** The lengths that a timeline's spans may have, in seconds, between those that are 1, 2 or 5 times a power of ten. */
const CALENDAR = [1, 5, 15, 60, 300, 900, 3600, 3 * 3600, 6 * 3600, 86_400, 7 * 86_400, 28 * 86_400];

/** Two grids round a shared edge differently, which leaves far less than this share of a closed period on duty. */
const SLIVER = 1e-6;

/** A finished replay, and what it was run with. */
export interface Outcome {
  readonly replay: Replay;
  readonly staffing: Staffing;
  readonly speed: number;
  readonly target: Target | undefined;
}

/** How the jobs fare that arrive in each of a cycle's `periods`, and how busy the servers are then. */
export function serviceBy({ replay, staffing, speed, target }: Outcome, grid: Grid, periods: number): Service[] {
  const { arrivals, durations, sizes, patience } = replay.jobs;
  const span = arrivals.at(-1)!;
  const [jobs, work, waits, within, lost, busy, onDuty] = Array.from(
    { length: 7 },
    () => new Float64Array(periods),
  ) as Float64Array[];
  for (let job = 0; job < arrivals.length; job++) {
    const period = slotAt(grid, arrivals[job]!) % periods;
    const size = sizes?.[job] ?? 1;
    jobs![period]!++;
    work![period]! += size * durations[job]!;
    waits![period]! += replay.waitOf(job);
    if (replay.gaveUp(job)) lost![period]!++;
    else if (target && isWithin(target, timeOf(target, replay, job, speed))) within![period]!++;
    if (!replay.gaveUp(job)) spread(busy!, grid, replay.starts[job]!, Math.min(span, replay.ends[job]!), size);
  }
  for (let slot = slotAt(staffing, 0), at = 0; at < span; slot++) {
    const next = Math.min(span, startOfSlot(staffing, slot + 1));
    spread(onDuty!, grid, at, next, staffing.servers[slot % staffing.servers.length]!);
    at = next;
  }
  return Array.from(coverageOf(grid, periods, span), (time, period) => {
    const share = (sums: Float64Array): number => sums[period]! / jobs![period]! || 0;
    return {
      jobs: jobs![period]!,
      load: time > 0 ? work![period]! / time : 0,
      utilisation: onDuty![period]! > SLIVER * time ? Math.min(1, busy![period]! / onDuty![period]!) : 0,
      meanWait: share(waits!),
      ...(target && { withinLimit: jobs![period]! > 0 ? share(within!) : 1 }),
      ...(patience && { abandoned: share(lost!) }),
    };
  });
}

/** Spans of a round length, on the log's own clock, and few enough that each holds some jobs. */
function calendarOf(log: Traffic): Grid {
  const least = log.arrivals.at(-1)! / Math.max(2, Math.min(MOST_SPANS - 1, log.arrivals.length / FEWEST_JOBS_A_SPAN));
  const round = (length: number): number =>
    [1, 2, 5, 10].map((digit) => digit * 10 ** Math.floor(Math.log10(length))).find((step) => step >= length)!;
  const clock = log.origin.kind === "number" ? undefined : clockOf(log);
  if (!clock)
    return { length: round(least), offset: ((log.origin.value % round(least)) + round(least)) % round(least) };
  const size = secondsIn(unitOfWord(log.unit!)!);
  const [seconds, longest] = [least * size, CALENDAR.at(-1)!];
  const length =
    (seconds < 1
      ? round(seconds)
      : (CALENDAR.find((step) => step >= seconds) ?? Math.ceil(seconds / longest) * longest)) / size;
  return { length, offset: clock.offset % length };
}

/** What a replay gives the log as a whole, and over time. */
export function describeOutcome(
  log: Traffic,
  outcome: Outcome,
): Pick<CapacityResult, "timeInSystem" | "service" | "timeline"> {
  const { replay, speed } = outcome;
  const times = log.arrivals.map((_, job) => replay.waitOf(job));
  const longestWait = times.reduce((most, wait) => Math.max(most, wait), 0);
  for (let job = 0; job < times.length; job++) if (!replay.gaveUp(job)) times[job]! += log.durations[job]! / speed;
  const grid = calendarOf(log);
  const first = slotAt(grid, 0);
  const spans = slotAt(grid, log.arrivals.at(-1)!) + 1;
  return {
    timeInSystem: { mean: meanOf(times), p95: percentileOf(times, 0.95) },
    service: { ...serviceBy(outcome, { length: Infinity, offset: 0 }, 1)[0]!, longestWait },
    timeline: serviceBy(outcome, grid, spans)
      .map((service, slot) => {
        const at = slot * grid.length - grid.offset;
        return { from: labelOf(log, at), at, length: grid.length, ...service };
      })
      .slice(first),
  };
}
