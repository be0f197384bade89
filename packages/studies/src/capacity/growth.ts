import { type Log, lowerBound, MOST_ROWS, refuse, sortByArrival } from "@monro/data";
import { gammaTail } from "@monro/simulation";
import { clockOf, coverageOf, type Grid, slotAt, startOfSlot } from "./clock.ts";
import type { Jobs } from "./replay.ts";

/** Halves that differ by this many standard errors have different rates. Steady traffic does so once in 2,000 tests. */
const UNEVEN = 3.5;
/** Ends the halving of jobs that arrive together. */
const DEEPEST = 40;
/** The chance that steady traffic is taken to have a daily pattern, which only costs it some accuracy. */
const SIGNIFICANCE = 0.01;

/** Whether the traffic may depend on the hour of the day, by Pearson's test. Under two days are too few to deny it. */
function mayFollowClock({ arrivals }: Log, hours: Grid): boolean {
  const span = arrivals.at(-1)!;
  const counts = new Float64Array(24);
  for (const time of arrivals) counts[slotAt(hours, time) % 24]!++;
  const expected = coverageOf(hours, 24, span).map((time) => (arrivals.length * time) / span);
  const statistic = expected.reduce((sum, mean, hour) => sum + (counts[hour]! - mean) ** 2 / mean, 0);
  return span < 48 * hours.length || gammaTail(statistic / 2, 23 / 2, true) < SIGNIFICANCE;
}

/** Cuts a stretch of a log by halves into windows of steady traffic, and gives the end of each. */
function steadyWindows(log: Log, from: number, to: number, depth = 0): number[] {
  const middle = (from + to) / 2;
  const [first, half, last] = [from, middle, to].map((time) => lowerBound(log.arrivals, time)) as [
    number,
    number,
    number,
  ];
  if (last - first <= UNEVEN ** 2 || depth === DEEPEST) return [to];
  let [excess, variance] = [0, 0];
  for (let job = first; job < last; job++) {
    const work = log.durations[job]! * (log.sizes?.[job] ?? 1);
    excess += job < half ? work : -work;
    variance += work ** 2;
  }
  const isEven =
    (first + last - 2 * half) ** 2 <= UNEVEN ** 2 * (last - first) && excess ** 2 <= UNEVEN ** 2 * variance;
  const ends = steadyWindows(log, from, middle, depth + 1).concat(steadyWindows(log, middle, to, depth + 1));
  return isEven && ends.length === 2 ? [to] : ends;
}

/** The windows that hold jobs. They lie within hours of the clock where the traffic follows that. */
function* windowsOf(log: Log): Generator<readonly [from: number, to: number]> {
  const { arrivals } = log;
  const end = arrivals.at(-1)! * (1 + 1e-12);
  const clock = clockOf(log);
  const grid = clock && mayFollowClock(log, clock) ? clock : { length: 2 * end, offset: 0 };
  for (let job = 0; job < arrivals.length; ) {
    const slot = slotAt(grid, arrivals[job]!);
    let from = Math.max(0, startOfSlot(grid, slot));
    for (const to of steadyWindows(log, from, Math.min(end, startOfSlot(grid, slot + 1)))) {
      yield [from, to];
      from = to;
    }
    job = Math.max(job + 1, lowerBound(arrivals, from));
  }
}

/**
 * `growth` times the jobs of a log. Less is a random share of them. More are copies of the log, the last one thinned,
 * each turned round by a random time within every window of steady traffic. So a peak grows with the traffic, while
 * the chance clusters of a copy fall apart from the original's, and Poisson arrivals stay Poisson.
 */
export function grown(log: Log, growth: number, uniform: () => number): Jobs {
  const { arrivals, durations, sizes } = log;
  if (growth * arrivals.length > MOST_ROWS)
    refuse(`--growth ${growth} gives more than the limit of ${MOST_ROWS / 1e6} million jobs.`);
  const times: number[] = [];
  const sources: number[] = [];
  let next = 0;
  for (const [from, to] of windowsOf(log)) {
    const first = next;
    next = lowerBound(arrivals, to);
    for (let copy = 0; copy < growth && next > first; copy++) {
      const turn = uniform() * (to - from);
      for (let job = first; job < next; job++) {
        if (copy + 1 > growth && uniform() >= growth - copy) continue;
        times.push(copy > 0 ? from + ((arrivals[job]! - from + turn) % (to - from)) : arrivals[job]!);
        sources.push(job);
      }
    }
  }
  if (times.length < 2) refuse(`--growth ${growth} leaves fewer than two jobs.`);
  const pick = (values: Float64Array): Float64Array => new Float64Array(sources.map((job) => values[job]!));
  return sortByArrival({ arrivals: new Float64Array(times), durations: pick(durations), sizes: sizes && pick(sizes) });
}
