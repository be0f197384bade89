import { refuse } from "@monro/data";
import { withoutRun } from "../from-data/decision-run.ts";
import { rounded } from "../from-data/rounded.ts";
import type { DecisionRunOptions } from "../run/run-contract.ts";
import { between, demandOf, estimateStatistic, excessAtEnd, openAboveIfRare } from "./periods.ts";
import type { Question } from "./question.ts";
import type { Queue } from "./queue.ts";
import { isWithin, statisticOf, type Target, targetText } from "./target.ts";
import { type Rates, textbookTime } from "./textbook.ts";

const POINTS_PLOTTED = 16;

/** The least count that is enough, by doubling and then halving; Infinity if even `most` is not. */
export function fewestWhere(isEnough: (servers: number) => boolean, most: number): number {
  let [tooFew, enough] = [0, 1];
  while (!isEnough(enough)) {
    if (enough >= most) return Infinity;
    [tooFew, enough] = [enough, Math.min(most, 2 * enough)];
  }
  while (enough - tooFew > 1) {
    const middle = Math.floor((tooFew + enough) / 2);
    if (isEnough(middle)) enough = middle;
    else tooFew = middle;
  }
  return enough;
}

/** The fewest servers that meet a target in a steady M/M/c system, and the statistic there. */
export function fewestByFormula(target: Target, rates: Rates): { choice: number; predicted: number } {
  const timeAt = (servers: number): number => textbookTime(rates, servers, 1, target);
  // With twice the load and a hundred more, nobody waits.
  const plenty = Math.ceil(2 * rates.arrivalRate * rates.meanDuration) + 100;
  const choice = fewestWhere((servers) => timeAt(servers) <= target.limit, plenty);
  return { choice, predicted: timeAt(Math.min(choice, plenty)) };
}

/** How few servers of today's speed meet a target? A further server never delays a job. */
export function fewestServers(target: Target, options: DecisionRunOptions): Question {
  const meets = (time: number): boolean => isWithin(target, time);
  const withoutWaiting = (queue: Queue): number => statisticOf(target, queue.withoutWaiting());

  function needs(queue: Queue): number {
    if (!meets(withoutWaiting(queue))) return Infinity;
    return fewestWhere(
      (servers) => meets(statisticOf(target, queue.replay(servers, 1))),
      queue.largest * queue.jobs.arrivals.length,
    );
  }

  async function answer(queue: Queue): ReturnType<Question["answer"]> {
    const fewest = needs(queue);
    if (fewest === Infinity) {
      refuse(
        `No number of servers meets ${targetText(target)} at today's speed: even with no waiting, ` +
          `the ${target.statistic} of the durations is ${rounded(withoutWaiting(queue))}. Raise the limit, or give --servers to find a speed that meets it.`,
      );
    }
    const jobs = queue.jobs.arrivals.length;
    const [low, high] = [-1, 1].map((side) => {
      const isEnough = (times: Float64Array): boolean => excessAtEnd(demandOf(target, times), side) <= 0;
      if (side > 0 && !isEnough(queue.withoutWaiting())) return Infinity;
      return fewestWhere(
        (servers) => servers >= queue.largest && isEnough(queue.replay(servers, 1)),
        side > 0 ? queue.largest * jobs : fewest,
      );
    });
    const run = withoutRun(
      options,
      "The log is replayed exactly, so the fewest servers are found by bisection.",
      queue.replays,
    );
    return { choice: openAboveIfRare(between(fewest, low!, high!), target, jobs), run };
  }

  return {
    name: "fewest-servers",
    poolOf: (servers) => ({ servers, speed: 1 }),
    objectiveOf: (times) => statisticOf(target, times),
    estimateObjective: (times) => estimateStatistic(target, times),
    answer,
    needs,
    textbook: (rates) => fewestByFormula(target, rates),
    around(servers) {
      const step = Math.ceil(servers / 20);
      return Array.from({ length: POINTS_PLOTTED + 1 }, (_, point) => servers + (point - 4) * step).filter(
        (count) => count >= 1 && count <= 2 * servers + 3,
      );
    },
  };
}
