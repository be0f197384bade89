import { defineModel } from "@monro/simulation";

const [good, worn, broken] = [0, 1, 2];

/**
 * The long-run cost per unit of time of a unit that wears, is overhauled at rate `overhaul` while worn, and may break
 * first: a continuous-time Markov chain whose rates, jumps and costs all move with the parameter (L'Ecuyer 1990, §4.8).
 */
export const repairableUnit = defineModel({
  parameters: {
    overhaul: { start: 1, min: 0.05, max: 20 },
    wear: 0.5,
    failure: 1,
    repair: 0.5,
    crewCost: 0.5,
    downtimeCost: 10,
  },
  initial: () => ({ condition: good }),
  step(state, p, random) {
    const was = state.condition;
    let rate = p.repair;
    state.condition = good;
    if (was === good) {
      rate = p.wear;
      state.condition = worn;
    } else if (was === worn) {
      rate = p.overhaul + p.failure;
      if (random.bernoulli(p.failure / rate)) state.condition = broken;
    }
    const time = random.exponential(1 / rate);
    return { cost: (p.crewCost * p.overhaul + (was === broken ? p.downtimeCost : 0)) * time, time };
  },
  regenerates: (state) => state.condition === good,
  objective: (mean) => mean.cost / mean.time,
});
