import { defineModel } from "@monro/simulation";
import type { Estimate } from "@monro/statistics";
import { runOf } from "../from-data/decision-run.ts";
import type { DecisionRunOptions } from "../run/run-contract.ts";
import { tune } from "../tune/tune.ts";
import { byPeriod, type Demand, estimateMean } from "./periods.ts";
import type { Question } from "./question.ts";
import type { Queue } from "./queue.ts";
import { leastSpeedWhere, speedInterval, speedsAround } from "./speeds.ts";
import { meanOf } from "./statistics.ts";
import { textbookTime } from "./textbook.ts";

/** Half the relative step over which a period's slope is taken: wide enough to pass over single jobs' kinks. */
const SLOPE_STEP = 0.01;
/** Each call replays the log, so few are made. The benchmark `data-coverage` guards it. */
const DEFAULT_BUDGET = 120;

/**
 * A speed within a few percent of the cheapest, from a grid that is refined about its best point.
 * No speed below `least` is best, and none whose price alone passes the best cost so far.
 */
function scan(costAt: (speed: number) => number, least: number, price: number): number {
  let best = { speed: least, cost: costAt(least) };
  const consider = (speed: number): void => {
    const cost = costAt(speed);
    if (cost < best.cost) best = { speed, cost };
  };
  for (let speed = 2 * least; price * speed < best.cost; speed *= 2) consider(speed);
  for (let factor = Math.SQRT2; factor > 1.02; factor = Math.sqrt(factor)) {
    for (const speed of [best.speed / factor, best.speed * factor]) consider(speed);
  }
  return best.speed;
}

/** Which speed gives the least mean time in the system + `price` × speed? */
export function cheapestSpeed(servers: number, price: number, options: DecisionRunOptions): Question {
  /** The best speed if no job ever waited. Waiting only makes speed worth more. */
  const withoutWaiting = (meanDuration: number): number => Math.sqrt(meanDuration / price);

  function needs(queue: Queue): number {
    const costAt = (speed: number): number => meanOf(queue.replay(servers, speed)) + price * speed;
    return scan(costAt, withoutWaiting(meanOf(queue.jobs.durations)), price);
  }

  async function answer(queue: Queue): ReturnType<Question["answer"]> {
    const start = needs(queue);
    // A replay has no randomness, so a speed that the driver asks for again need not be run again.
    const known = new Map<number, number>();
    const timeAt = (speed: number): number =>
      known.get(speed) ?? known.set(speed, meanOf(queue.replay(servers, speed))).get(speed)!;
    const model = defineModel({
      parameters: { speed: { start, min: start / 1.1, max: start * 1.1 } },
      simulate: ({ speed }) => timeAt(speed),
      objective: (timeInSystem, { speed }) => timeInSystem + price * speed,
    });
    const tuned = await tune(model, { budget: DEFAULT_BUDGET, estimator: "pathwise", ...options, engine: "replay" });
    // Every cost seen is exact, so the answer is the best of them, and the driver's doubts about noise do not apply.
    const costAt = (speed: number): number => timeAt(speed) + price * speed;
    const best = [...known.keys()].reduce(
      (a, b) => (costAt(b) < costAt(a) ? b : a),
      (tuned.optimum.speed as Estimate).value,
    );
    const gains = (speed: number): Demand => {
      const [slower, faster] = [-1, 1].map((side) =>
        byPeriod(queue.replay(servers, speed * (1 + side * SLOPE_STEP)), meanOf),
      );
      const levels = slower!.map((time, period) => (time - faster![period]!) / (2 * SLOPE_STEP * speed));
      return { levels, allowed: price };
    };
    const choice = speedInterval(best, gains);
    return {
      choice,
      run: runOf({ ...tuned, warnings: [] }, options, "A job's time in the system is continuous in the speed."),
    };
  }

  return {
    name: "cheapest-speed",
    poolOf: (speed) => ({ servers, speed }),
    objectiveOf: (times, speed) => meanOf(times) + price * speed,
    estimateObjective: (times, speed) => estimateMean(times, price * speed),
    answer,
    needs: (queue) => (meanOf(queue.jobs.durations) > 0 ? needs(queue) : 0),
    textbook(traffic) {
      const costAt = (speed: number): number => textbookTime(traffic, servers, speed) + price * speed;
      const fall = (speed: number): number => {
        const slower = costAt(speed * (1 - 1e-6));
        return slower === Infinity ? Infinity : slower - costAt(speed * (1 + 1e-6));
      };
      const choice = leastSpeedWhere(fall, withoutWaiting(traffic.meanDuration), 1e-8);
      return { choice, predicted: costAt(choice) };
    },
    around: speedsAround,
  };
}
