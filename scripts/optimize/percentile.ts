// The slowest service at which 99% of jobs take at most 10. A job is three stages in a row, each taking an exponential
// time. With a mean of 1 the 99th percentile is 8.406, so the exact answer is 10 / 8.406 = 1.190.
import { defineModel, tune } from "monro";

const jobs = defineModel({
  parameters: { stage: { start: 1, min: 0.1, max: 5 } },
  simulate: (p, random) => random.exponential(p.stage) + random.exponential(p.stage) + random.exponential(p.stage),
  objective: (_mean, p) => 1 / p.stage,
  constraints: (_mean, _p, law) => ({ p99: law.quantile(0.99) - 10 }),
});

const { optimum, constraints } = await tune(jobs);
console.log("mean time of a stage, erring on the safe side", optimum.stage);
console.log("99th percentile, less 10", constraints.p99);
