// A 99th percentile: the least limit that at most 1% of jobs exceed. A job is three stages in a row, each taking an
// exponential time with mean 1, so the exact answer is 8.406.
import { defineModel, tune } from "monro";

const jobs = defineModel({
  parameters: { limit: { start: 3, min: 0 } },
  simulate(p, random) {
    const time = random.exponential(1) + random.exponential(1) + random.exponential(1);
    return { late: time > p.limit ? 1 : 0 };
  },
  objective: (_mean, p) => p.limit,
  constraints: (mean) => ({ lateShare: mean.late - 0.01 }),
});

const { optimum, constraints } = await tune(jobs);
console.log("99th percentile, erring on the high side", optimum.limit);
console.log("share of late jobs, less 1%", constraints.lateShare);
