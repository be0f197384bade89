import { defineModel } from "@monro/simulation";

/**
 * A processor that its jobs share in turns of at most one `quantum`, with an `overhead` for each turn. Short turns let
 * small jobs pass large ones, and waste time. Job sizes are Weibull. The objective is the mean sojourn.
 */
export const roundRobin = defineModel({
  parameters: {
    quantum: { start: 2, min: 0.05, max: 5 },
    overhead: 0.02,
    arrivalRate: 1,
    shape: 0.5,
    scale: 0.25,
  },
  // The work that each job still needs, in the order of their turns.
  initial: () => ({ jobs: [] as number[] }),
  // One turn. An idle spell adds to no sojourn, so it is skipped.
  step({ jobs }, p, random) {
    const sizes = random.stream("sizes");
    const needed = jobs.shift() ?? sizes.weibull(p.shape, p.scale);
    const turn = p.overhead + Math.min(needed, p.quantum);
    let area = (jobs.length + 1) * turn;
    let arrival = random.exponential(1 / p.arrivalRate);
    while (arrival < turn) {
      jobs.push(sizes.weibull(p.shape, p.scale));
      area += turn - arrival;
      arrival += random.exponential(1 / p.arrivalRate);
    }
    if (needed <= p.quantum) return { area, finished: 1 };
    jobs.push(needed - p.quantum);
    return { area, finished: 0 };
  },
  regenerates: ({ jobs }) => jobs.length === 0,
  objective: (mean) => mean.area / mean.finished,
});
