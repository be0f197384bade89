import { defineModel } from "@monro/simulation";

/**
 * A job saves a checkpoint after each `interval` of work. A failure, which may also strike a checkpoint or a restart,
 * loses all since the last one. The objective is the elapsed time per unit of work.
 */
export const checkpointInterval = defineModel({
  parameters: {
    interval: { start: 80, min: 2, max: 200 },
    checkpointTime: 5,
    restartTime: 10,
    meanTimeToFailure: 100,
  },
  simulate(p, random) {
    let lost = 0;
    let needed = p.interval + p.checkpointTime;
    let untilFailure = random.exponential(p.meanTimeToFailure);
    while (untilFailure < needed) {
      lost += untilFailure;
      needed = p.restartTime + p.interval + p.checkpointTime;
      untilFailure = random.exponential(p.meanTimeToFailure);
    }
    return lost + needed;
  },
  objective: (elapsed, p) => elapsed / p.interval,
});
