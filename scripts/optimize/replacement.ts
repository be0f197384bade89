// At what age should a wearing part be replaced, when its life is known only roughly?
// If the inputs were exact, the answer would be 0.511.
import { defineModel, tune } from "monro";

const part = defineModel({
  parameters: {
    age: { start: 1, min: 0.05, max: 3 },
    shape: { value: 2, stderr: 0.15 },
    scale: { value: 1, stderr: 0.04 },
    failureCost: 5,
  },
  simulate(p, random) {
    const life = random.weibull(p.shape, p.scale);
    return life < p.age ? { cost: p.failureCost, time: life } : { cost: 1, time: p.age };
  },
  objective: (mean) => mean.cost / mean.time,
});

const { optimum, objective, errorSources } = await tune(part);
console.log("age", optimum.age);
console.log("cost per unit of time", objective);
console.log("the age's error comes from", errorSources?.optimum.age);
