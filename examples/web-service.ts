// How much spare capacity should an autoscaler keep? Requests that wait too long time out and are tried again, which
// adds to the load just when it is highest, and a new server takes a while to start. Times are in seconds.
// Run it with `monro trace web-service.ts` and `monro tune web-service.ts`.
import { defineModel, pooled, Simulation } from "monro";

export default defineModel({
  parameters: {
    spare: { start: 1, min: 0, max: 10, integer: true },
    tries: 3,
    requestsPerSecond: [1, 3, 1.5],
    service: 1.5,
    timeout: 1,
    backoff: 1,
    startUp: 10,
    serverCost: 1,
    failureCost: 200,
    latencyCost: 2,
  },
  simulate(p, random) {
    const sim = new Simulation();
    const servers = sim.resource(2 + p.spare, "servers");
    const latencies: number[] = [];
    const failures: number[] = [];
    let serverSeconds = 0;

    function* request() {
      const [sent, work, jitter] = [sim.now, random.exponential(p.service), random.uniform(0.5, 1.5)];
      for (let attempt = 0; attempt < p.tries; attempt++) {
        if (attempt > 0) yield* sim.wait(p.backoff * jitter * 2 ** (attempt - 1));
        if (!(yield* servers.acquire({ patience: p.timeout }))) continue;
        yield* sim.wait(work);
        servers.release();
        latencies.push(sim.now - sent);
        failures.push(0);
        sim.record("latency", sim.now - sent);
        return;
      }
      failures.push(1);
    }

    // What it decides now takes effect one start-up later.
    function* autoscaler() {
      for (;;) {
        const wanted = Math.max(1, servers.busy + servers.waiting + p.spare);
        serverSeconds += Math.max(wanted, servers.capacity) * p.startUp;
        yield* sim.wait(p.startUp);
        servers.setCapacity(wanted);
      }
    }

    sim.arrivals(random.stream("requests"), { rates: p.requestsPerSecond, period: 20 }, request);
    sim.start(autoscaler());
    sim.run(20 * p.requestsPerSecond.length);
    return { servers: serverSeconds / sim.now, latency: pooled(latencies), failed: pooled(failures) };
  },
  objective: (mean, p) => p.serverCost * mean.servers + p.failureCost * mean.failed + p.latencyCost * mean.latency,
});
