// How fast should a server be? Speed shortens the wait, at a price. The exact answer is a mean service time of 0.5.
import { defineModel, tune } from "monro";

const queue = defineModel({
  parameters: { service: { start: 0.8, min: 0.01, max: 0.95 }, price: 1 },
  initial: () => ({ wait: 0 }),
  step(state, p, random) {
    const sojourn = state.wait + random.exponential(p.service);
    state.wait = Math.max(0, sojourn - random.exponential(1));
    return sojourn;
  },
  objective: (sojourn, p) => sojourn + p.price / p.service,
});

const { optimum, objective, work } = await tune(queue);
console.log("mean service time", optimum.service);
console.log("cost", objective);
console.log("customers simulated", work);
