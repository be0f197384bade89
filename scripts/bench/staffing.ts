// Does capacity agree with Erlang C and A on Poisson traffic, and do its schedules have the fewest server-hours?
import { capacity, readLog } from "monro";
import { answeredWithin, type Job, logOf, meets, poissonJobs } from "./data/staffing-peers.ts";
import { uniformsNamed } from "./data/uniforms.ts";
import { holds } from "./support/coverage.ts";
import { printTable, printTarget } from "./support/report.ts";

const [DURATION, LIMIT, SHARE, CALLS] = [180, 20, 0.8, 200_000];
const DAYS_SEARCHED = 30;
/** Calls an hour on a short day, from 09:00. */
const RATES = [12, 24, 9];

const formulas = [];
for (const load of [3, 10, 40]) {
  const rate = load / DURATION;
  const log = await readLog(logOf(poissonJobs(uniformsNamed(`steady ${load}`), CALLS / rate, DURATION, rate)));
  for (const [patience, growth] of [
    [undefined, 1],
    [120, 1],
    [undefined, 1.5],
    [120, 2],
  ] as const) {
    const shareWith = (servers: number): number =>
      answeredWithin(servers, growth * load, LIMIT / DURATION, (patience ?? Infinity) / DURATION);
    let exact = 1;
    while (shareWith(exact) < SHARE) exact++;
    const { optimum, servers, service } = await capacity(log, { waitTarget: `p80=${LIMIT}`, patience, growth });
    formulas.push({
      load,
      growth,
      formula: patience ? "Erlang A" : "Erlang C",
      "its servers": exact,
      found: servers,
      covered: holds(optimum.servers, exact),
      "its % within 20 s": 100 * shareWith(servers),
      "% in the replay": 100 * service.withinLimit!,
    });
  }
}
printTable(`80% within ${LIMIT} s, on ${CALLS} Poisson calls`, formulas);
printTarget(
  "greatest difference in servers",
  Math.max(...formulas.map((row) => Math.abs(row.found - row["its servers"]))),
  { atMost: 1 },
);

/** Whether any schedule for the day's hours and the one after meets the target with so many server-hours in all. */
function canDoWith(jobs: readonly Job[], hours: number, limit: number, first: readonly number[] = []): boolean {
  const padded = (rest: number): number[] =>
    Array.from({ length: 24 }, (_, hour) => (hour < 9 || hour > 9 + RATES.length ? 0 : (first[hour - 9] ?? rest)));
  // More servers never hurt, so if giving each later hour all that is left fails, so does every way of sharing it.
  if (!meets(jobs, padded(hours), SHARE, limit)) return false;
  if (first.length === RATES.length) return true;
  return Array.from({ length: hours + 1 }).some((_, servers) =>
    canDoWith(jobs, hours - servers, limit, [...first, servers]),
  );
}

const searches = [];
for (const [duration, limit] of [
  [180, 20],
  [600, 600],
  [900, 1800],
] as const) {
  let beaten = 0;
  for (let day = 0; day < DAYS_SEARCHED; day++) {
    const rateAt = (second: number): number => (RATES[Math.floor(second / 3600) - 9] ?? 0) / 3600;
    const jobs = poissonJobs(uniformsNamed(`day ${day}`), 86_400, duration, Math.max(...RATES) / 3600, rateAt);
    const { staffing } = await capacity(logOf(jobs), { waitTarget: `p80=${limit}`, schedule: "hour" });
    beaten += Number(canDoWith(jobs, staffing!.serverHours - 1, limit));
  }
  searches.push({
    "mean duration, s": duration,
    "limit, s": limit,
    days: DAYS_SEARCHED,
    "with a cheaper schedule": beaten,
  });
}
printTable("Schedules beside an exhaustive search", searches);
