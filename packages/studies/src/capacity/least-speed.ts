import { refuse } from "@monro/data";
import { withoutRun } from "../from-data/decision-run.ts";
import { rounded } from "../from-data/rounded.ts";
import type { DecisionRunOptions } from "../run/run-contract.ts";
import { demandOf, estimateStatistic, openAboveIfRare } from "./periods.ts";
import type { Question } from "./question.ts";
import type { Queue } from "./queue.ts";
import { leastSpeedWhere, speedInterval, speedsAround } from "./speeds.ts";
import { limitsWait, statisticOf, type Target, targetText, toleratedBy } from "./target.ts";
import { textbookTime } from "./textbook.ts";

const GREATEST_SPEED = 1e4;
const TOLERANCE = 1e-8;

/** Which is the least speed that meets a target? More speed never delays a job, so there is one crossing. */
export function leastSpeed(servers: number, target: Target, options: DecisionRunOptions): Question {
  const excessOf = (time: number): number => Math.log(time / (limitsWait(target) ? toleratedBy(target) : target.limit));

  function needs(queue: Queue): number {
    const withoutWaiting = statisticOf(target, queue.withoutWaiting()) / target.limit;
    return leastSpeedWhere(
      (speed) => excessOf(statisticOf(target, queue.replay(servers, speed))),
      withoutWaiting || 1,
      TOLERANCE,
    );
  }

  return {
    name: "least-speed",
    poolOf: (speed) => ({ servers, speed }),
    objectiveOf: (times) => statisticOf(target, times),
    estimateObjective: (times) => estimateStatistic(target, times),
    async answer(queue) {
      const speed = needs(queue);
      const wanted = targetText(target);
      if (speed === 0)
        refuse(
          `Every speed meets ${wanted}, since so many jobs ${limitsWait(target) ? "never wait" : "take no time"}. Limit a higher percentile, or the mean.`,
        );
      if (speed > GREATEST_SPEED) {
        refuse(
          `No speed up to ${GREATEST_SPEED} times today's meets ${wanted}: it takes ${rounded(speed)} times. Check the target's unit, or raise the limit.`,
        );
      }
      const choice = speedInterval(speed, (other) => demandOf(target, queue.replay(servers, other)));
      const run = withoutRun(
        options,
        "The log is replayed exactly, so the least speed is found by bracketing.",
        queue.replays,
      );
      return { choice: openAboveIfRare(choice, target, queue.jobs.arrivals.length), run };
    },
    needs,
    textbook(traffic) {
      const timeAt = (speed: number): number => textbookTime(traffic, servers, speed, target);
      return { choice: leastSpeedWhere((speed) => excessOf(timeAt(speed)), 1, TOLERANCE), predicted: target.limit };
    },
    around: speedsAround,
  };
}
