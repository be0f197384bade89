import type { Roster } from "./roster.ts";

/**
 * Rounds of the search for each period that has jobs, and the most jobs that they may replay. These trade time against
 * the last server-hour: the benchmark `staffing` compares the result with an exhaustive search.
 */
const [ROUNDS_A_PERIOD, MOST_WORK] = [60, 1.5e8];

/** The search lets a signal in after replaying so many jobs, which takes about a third of a second. */
const WORK_BETWEEN_PAUSES = 3e6;

/** Lowers some periods in turn, by steps that halve, until none of them has a server to spare. */
function descend(roster: Roster, periods: readonly number[], firstStep: (servers: number) => number): void {
  const steps = periods.map((period) => firstStep(roster.servers[period]!));
  for (let isMoving = true; isMoving; ) {
    isMoving = false;
    periods.forEach((period, at) => {
      const servers = roster.servers[period]!;
      const step = Math.min(servers, steps[at]!);
      if (step === 0) return;
      const isLowered = roster.tryLowering(period, servers - step);
      steps[at] = isLowered ? step : step >> 1;
      isMoving ||= steps[at]! > 0;
    });
  }
}

/** Lowers all periods until a whole sweep finds nothing to spare. */
function descendFully(roster: Roster): void {
  const all = [...roster.servers.keys()];
  for (let before = Infinity; roster.serverHours < before; ) {
    before = roster.serverHours;
    descend(roster, all, (servers) => Math.ceil(servers / 8));
  }
}

/**
 * Raises a period or two, lowers their neighbours in a random order and then these too, and keeps the result unless it
 * is worse. A server in one period can stand in for several in the next, which a descent alone cannot find.
 */
function exchange(roster: Roster, centre: number, reach: number, uniform: () => number): void {
  const { servers } = roster;
  const near = (distance: number): number => (centre + distance + servers.length) % servers.length;
  const window = [...new Set(Array.from({ length: 2 * reach + 1 }, (_, at) => near(at - reach)))];
  const highest = Math.max(...window.map((period) => servers[period]!));
  const [before, hours] = [servers.slice(), roster.serverHours];
  const raised = uniform() < 0.5 ? [centre] : [centre, window[Math.floor(uniform() * window.length)]!];
  // Mostly by one server, and now and then by as many as a neighbour has.
  for (const period of raised) roster.set(period, servers[period]! + Math.floor((highest + 1) ** (uniform() ** 2)));
  const others = window.filter((period) => !raised.includes(period)).map((period) => [uniform(), period] as const);
  const order = others.sort(([a], [b]) => a - b).map(([, period]) => period);
  // With jobs that give up, a further server can make another job miss. The descent then finds no move, and all is undone.
  for (const period of [...order, ...raised]) {
    for (let step = 1; step > 0; ) step = roster.tryLowering(period, servers[period]! - step) ? 2 * step : step >> 1;
  }
  if (roster.serverHours <= hours && roster.missed.length === 0) return;
  for (const period of window) if (before[period]! > servers[period]!) roster.set(period, before[period]!);
  for (const period of window) roster.set(period, before[period]!);
}

/**
 * Takes a schedule that meets its target to one with few server-hours, by iterated local search. The result still meets
 * the target, and would not with one server less in any period. A job affects the periods within `reach` of its own.
 */
export async function trim(roster: Roster, reach: number, uniform: () => number, signal?: AbortSignal): Promise<void> {
  // Periods without arrivals go first, so that no other comes to lean on their servers.
  descend(
    roster,
    [...roster.servers.keys()].filter((period) => roster.jobsOf[period]!.length === 0),
    (servers) => servers,
  );
  descendFully(roster);
  const periods = roster.servers.length;
  const worked = [...roster.servers.keys()].filter((period) =>
    [period, (period + periods - 1) % periods].some((at) => roster.jobsOf[at]!.length > 0),
  );
  const { replay } = roster;
  const mostWork = replay.work + MOST_WORK;
  let pause = replay.work + WORK_BETWEEN_PAUSES;
  for (let round = 0; round < ROUNDS_A_PERIOD * worked.length && replay.work < mostWork && !signal?.aborted; round++) {
    exchange(roster, worked[round % worked.length]!, 1 + Math.floor(uniform() * reach), uniform);
    if (replay.work < pause) continue;
    await new Promise((resolve) => setTimeout(resolve));
    pause = replay.work + WORK_BETWEEN_PAUSES;
  }
  descendFully(roster);
}
