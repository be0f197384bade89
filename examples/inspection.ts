// How often should a wearing part be inspected, and at how much wear should it be replaced? Wear grows as a gamma
// process, and the part fails at a wear of 10, which shows only at the next inspection. Times are in weeks.
// Run it with `monro tune inspection.ts`.
import { defineModel } from "monro";

export default defineModel({
  parameters: {
    interval: { start: 4, min: 0.5, max: 12 },
    threshold: { start: 5, min: 1, max: 10 },
    failsAt: 10,
    wearPerWeek: 0.5,
    inspectionCost: 1,
    replacementCost: 10,
    failureCost: 60,
  },
  // The life of one part.
  simulate(p, random) {
    let [wear, inspections] = [0, 0];
    while (wear < p.threshold) {
      wear += random.gamma(p.interval, p.wearPerWeek);
      inspections++;
    }
    const failed = wear >= p.failsAt ? 1 : 0;
    const cost = inspections * p.inspectionCost + (failed ? p.failureCost : p.replacementCost);
    return { cost, weeks: inspections * p.interval, failed };
  },
  objective: (mean) => mean.cost / mean.weeks,
});
