// How many workers does a service need, and when should it give up on a try and start again, if 99% of requests must
// be answered within 8 seconds? The load is a request log, which this project generated. One try in 30 stalls.
// Run it with `monro tune worker-pool.ts`.
import { defineModel, readLog } from "monro";

const { gaps, durations } = await readLog(new URL("./data/requests.csv", import.meta.url));

export default defineModel({
  parameters: {
    workers: { start: 12, min: 4, max: 30, integer: true },
    timeout: { start: 6, min: 2, max: 20 },
    limit: 8,
    stallChance: 1 / 30,
    retryCost: 5,
  },
  // The next row of the log, and how long after that request arrives each worker comes free.
  initial: (p) => ({ row: 0, busyFor: new Array<number>(p.workers).fill(0) }),
  // One request. Arrivals follow the log over and over, rush included, and durations are drawn from it.
  step(pool, p, random) {
    let [work, retries] = [0, 0];
    for (;;) {
      // A little noise keeps the log's few distinct durations from making stairs in the timeout.
      const duration = random.empirical(durations) * random.lognormal(0, 0.05);
      const stalls = random.bernoulli(p.stallChance);
      work += stalls ? p.timeout : Math.min(duration, p.timeout);
      if (!stalls && duration < p.timeout) break;
      retries++;
    }
    const wait = Math.min(...pool.busyFor);
    pool.busyFor[pool.busyFor.indexOf(wait)] = wait + work;
    pool.busyFor = pool.busyFor.map((time) => Math.max(0, time - gaps[pool.row]!));
    pool.row = (pool.row + 1) % gaps.length;
    return { late: wait + work > p.limit ? 1 : 0, retries };
  },
  objective: (mean, p) => p.workers + p.retryCost * mean.retries,
  constraints: (mean) => ({ p99: mean.late - 0.01 }),
});
