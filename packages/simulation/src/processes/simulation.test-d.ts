import { defineLaw, type Random, Simulation, type Steps } from "../index.ts";

declare const random: Random;
const sim = new Simulation();
const parts = sim.store<{ id: number }>();

function* worker(): Steps<void> {
  (yield* parts.get()).id satisfies number;
  (yield* sim.resource(1).acquire({ patience: random.uniform() })) satisfies boolean;
  (yield* sim.wait(random.truncatedNormal(1, 2, 0, Infinity))) satisfies number;
  // @ts-expect-error a wait needs its star
  yield sim.wait(1);
  // @ts-expect-error the store holds records
  yield* parts.put(1);
}

sim.arrivals(random, { rates: [1, 2], period: 60 }, worker);
// @ts-expect-error a process is started by calling it
sim.start(worker);

const power = defineLaw({ name: "power", quantile: (u, k: number) => u ** (1 / k), cdf: (x, k) => x ** k });
random.draw(power, 2) satisfies number;
// @ts-expect-error the law takes one argument
random.draw(power);
// @ts-expect-error the law takes two arguments
random.pareto(2);
