import type { Log } from "@monro/data";
import type { Warning } from "@monro/simulation";
import { rounded } from "../from-data/rounded.ts";
import type { CapacityResult } from "./capacity-contract.ts";
import { coverageOf } from "./clock.ts";
import { labelOf, profileOf } from "./log-profile.ts";
import type { Outcome } from "./outcome.ts";
import { isRare } from "./periods.ts";

/** Design choices: each warns of the plain cases, and keeps quiet on ordinary logs. */
const FEW_JOBS = 200;
const FAR_FROM_TODAY = 100;

function* clockDoubts(log: Log): Generator<Warning> {
  const { jobs, span, meanDuration } = profileOf(log);
  let [ties, tick, widest] = [0, Infinity, 0];
  log.gaps.forEach((gap, job) => {
    if (gap === 0) ties++;
    else tick = Math.min(tick, gap);
    if (gap > log.gaps[widest]!) widest = job;
  });
  if (ties > jobs / 4 && tick > meanDuration) {
    yield {
      code: "coarse-arrivals",
      message:
        `${rounded((100 * ties) / jobs)}% of the jobs arrive at the same time as the one before, and the clock ticks more slowly ` +
        "than a job takes. If the times were rounded, the replay overstates waiting: export them with more digits.",
    };
  }
  if (jobs >= 20 && log.origin.weekday === undefined && log.gaps[widest]! > span / 2) {
    const [from, to] = [widest, widest + 1].map((job) => labelOf(log, log.arrivals[job]!));
    yield {
      code: "long-gap",
      message: `No job arrives between ${from} and ${to}, which is most of the log. Check those two times.`,
    };
  }
}

/** Doubts about the answer for a log, whose traffic has this `profile`. It `isLeast` where the log hides the long jobs. */
export function* capacityDoubts(
  log: Log,
  profile: CapacityResult["log"],
  { staffing, speed, target, replay }: Outcome,
  isLeast: boolean,
): Generator<Warning> {
  yield* clockDoubts(log);
  if (isLeast) {
    yield {
      code: "least-answer",
      message:
        `Every job was given its row's average duration, so this is the least that could meet the ${target!.statistic}; if ` +
        "the longest jobs exceed the limit, nothing does. Totals serve better for --wait-target or a mean.",
    };
  }
  if (log.arrivals.length < FEW_JOBS) {
    yield {
      code: "short-log",
      message: `The log has only ${log.arrivals.length} jobs, so the interval is rough. A longer log may hold worse periods.`,
    };
  }
  if (target && isRare(target, profile.jobs)) {
    yield {
      code: "rare-percentile",
      message: `Hardly any of the ${profile.jobs} jobs lie above the ${target.statistic}, so the log sets no upper end to the interval. Use a longer log, or a lower percentile.`,
    };
  }
  const covered = coverageOf(staffing, staffing.servers.length, profile.span);
  const onDuty = covered.reduce((sum, time, period) => sum + time * staffing.servers[period]!, 0) / profile.span;
  if (profile.load >= onDuty * speed && !replay.jobs.patience) {
    yield {
      code: "overloaded",
      message:
        "At this answer work arrives faster than it is served. The queue stays short only because the log ends; under lasting traffic it would grow without limit.",
    };
  }
  if (Math.abs(Math.log(speed)) > Math.log(FAR_FROM_TODAY)) {
    yield {
      code: "far-from-today",
      message: `The speed is ${rounded(speed)} times today's. Check the units of the durations, and of the price or target.`,
    };
  }
}
