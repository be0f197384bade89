import { defineModel } from "monro";

export default defineModel({
  parameters: {
    age: { start: 1, min: 0.05, max: 3 },
    failureCost: 5,
  },
  simulate(p, random) {
    const life = random.weibull(2, 1);
    if (life < p.age) return { cost: p.failureCost, time: life };
    return { cost: 1, time: p.age };
  },
  objective: (mean) => mean.cost / mean.time,
});
