import { defineModel } from "@monro/simulation";

/** A unit with a Weibull life is renewed when it fails or reaches `age`. The objective is the cost per unit of time. */
export const ageReplacement = defineModel({
  parameters: {
    age: { start: 1, min: 0.05, max: 3 },
    failureCost: 5,
    plannedCost: 1,
    shape: 2,
    scale: 1,
  },
  simulate(p, random) {
    const life = random.weibull(p.shape, p.scale);
    if (life < p.age) return { cost: p.failureCost, time: life };
    return { cost: p.plannedCost, time: p.age };
  },
  objective: (mean) => mean.cost / mean.time,
});
