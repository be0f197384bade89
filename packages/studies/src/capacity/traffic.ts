import { type Log, MOST_ROWS, refuse, secondsIn, sortByArrival, uniformsOf, unitOfWord } from "@monro/data";
import type { Jobs } from "./replay.ts";
import { meanOf } from "./statistics.ts";

/**
 * Added jobs move within windows of this many mean durations for each copy. A window's count is then less even than
 * that of independent jobs, which adds about one part in this many to the variance of the number in service.
 */
const DURATIONS_A_WINDOW = 20;

/** The jobs that are replayed: those of a log, as the options change them. */
export interface Traffic extends Omit<Log, "gaps">, Pick<Jobs, "patience"> {}

/** How the traffic differs from the log. */
export interface Changes {
  readonly growth: number;
  /** The mean of an exponential patience. */
  readonly patience: number | undefined;
  /** Whether each duration, which is an average in a log of totals, is replaced by an exponential draw of that mean. */
  readonly spreadsDurations: boolean;
  readonly seed: number;
}

/** The length of an hour in a log's unit, and how far into its day or week the log begins. */
export function clockOf({ unit, origin }: Omit<Log, "gaps">): { hour: number; sinceMonday: number } | undefined {
  const timeUnit = unitOfWord(unit ?? "");
  if (!timeUnit) return undefined;
  const [size, day, week] = [secondsIn(timeUnit), secondsIn("d"), secondsIn("wk")];
  // 1 January 1970 was a Thursday.
  const weekday = origin.kind === "date" ? 3 : (origin.weekday ?? 0);
  const seconds = origin.value * (origin.kind === "number" ? size : 1) + weekday * day;
  return { hour: 3600 / size, sinceMonday: (((seconds % week) + week) % week) / size };
}

/**
 * `growth` times the jobs of a log. Less is a random share of them. More are copies of the log, the last one thinned, each
 * turned round by a random time within short windows: that keeps the log's peaks, and Poisson arrivals stay Poisson.
 */
function grown(log: Log, growth: number, uniform: () => number): Jobs {
  const { arrivals, durations, sizes } = log;
  if (growth * arrivals.length > MOST_ROWS)
    refuse(`--growth ${growth} gives more than the limit of ${MOST_ROWS / 1e6} million jobs.`);
  const span = arrivals.at(-1)!;
  const { hour = span, sinceMonday = 0 } = clockOf(log) ?? {};
  const window = hour / Math.ceil(hour / (DURATIONS_A_WINDOW * Math.max(1, growth - 1) * meanOf(durations)));
  const times: number[] = [];
  const sources: number[] = [];
  for (let copy = 0; copy < growth; copy++) {
    let [from, to, turn] = [0, -Infinity, 0];
    arrivals.forEach((time, job) => {
      if (time >= to) {
        const index = Math.floor((time + sinceMonday) / window + 1e-9);
        [from, to] = [
          Math.max(0, index * window - sinceMonday),
          Math.min(span, (index + 1 - 1e-9) * window - sinceMonday),
        ];
        turn = uniform() * (to - from);
      }
      if (copy + 1 > growth && uniform() >= growth - copy) return;
      times.push(copy > 0 && to > from ? from + ((time - from + turn) % (to - from)) : time);
      sources.push(job);
    });
  }
  if (times.length < 2) refuse(`--growth ${growth} leaves fewer than two jobs.`);
  const pick = (values: Float64Array): Float64Array => new Float64Array(sources.map((job) => values[job]!));
  return sortByArrival({ arrivals: new Float64Array(times), durations: pick(durations), sizes: sizes && pick(sizes) });
}

/** The jobs to replay. All that is random in them is drawn once, so that every choice is judged on the same. */
export function trafficOf(log: Log, { growth, patience, spreadsDurations, seed }: Changes): Traffic {
  const jobs = growth === 1 ? log : grown(log, growth, uniformsOf(seed, 1));
  const exponentials = (batch: number, meanOf: (duration: number) => number): Float64Array => {
    const uniform = uniformsOf(seed, batch);
    return jobs.durations.map((duration) => -meanOf(duration) * Math.log(uniform()));
  };
  return {
    ...log,
    ...jobs,
    ...(spreadsDurations && { durations: exponentials(2, (average) => average) }),
    ...(patience && { patience: exponentials(3, () => patience) }),
  };
}
