import { type Log, uniformsOf } from "@monro/data";
import { grown } from "./growth.ts";
import type { Jobs } from "./replay.ts";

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
