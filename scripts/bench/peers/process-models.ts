// M/M/1 at a load of one half, written with processes. Each step is a stretch of time in which `stretch` customers
// arrive on average, and gives their time in the system.
import { defineModel, type Random, Simulation } from "monro";

export const STRETCH = 100;

const parameters = { service: { start: 0.5, min: 0.1, max: 0.9 }, stretch: STRETCH };

interface Queue {
  readonly sim: Simulation;
  sojourns: number;
}

function step(queue: Queue, { stretch }: { readonly stretch: number }): number {
  queue.sojourns = 0;
  queue.sim.run(queue.sim.now + stretch);
  return queue.sojourns / stretch;
}

/** The form in which Cimba is measured: two processes, and a store of arrival times between them. */
export const sourceAndServer = defineModel({
  parameters,
  initial(p, random: Random): Queue {
    const queue = { sim: new Simulation(), sojourns: 0 };
    const { sim } = queue;
    const line = sim.store<number>();
    function* source() {
      for (;;) {
        yield* sim.wait(random.exponential(1));
        yield* line.put(sim.now);
      }
    }
    function* server() {
      for (;;) {
        const arrival = yield* line.get();
        yield* sim.wait(random.exponential(p.service));
        queue.sojourns += sim.now - arrival;
      }
    }
    sim.start(source());
    sim.start(server());
    return queue;
  },
  step,
});

export const processPerCustomer = defineModel({
  parameters,
  initial(p, random: Random): Queue {
    const queue = { sim: new Simulation(), sojourns: 0 };
    const { sim } = queue;
    const server = sim.resource(1);
    sim.arrivals(random, 1, function* () {
      const arrival = sim.now;
      yield* server.acquire();
      yield* sim.wait(random.exponential(p.service));
      server.release();
      queue.sojourns += sim.now - arrival;
    });
    return queue;
  },
  step,
});
