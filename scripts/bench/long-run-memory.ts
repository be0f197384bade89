// The peak memory of the long-run estimators, as a run grows tenfold.
import { gradient } from "monro";
import { mm1 } from "monro/models";
import { printTable, printTarget } from "./support/report.ts";

const rows = [];
for (const budget of [1e7, 1e8]) {
  for (const estimator of ["regenerative", "lag-window", "truncated-horizon"]) {
    await gradient(mm1, { estimator, set: { service: 0.5 }, budget });
    rows.push({ estimator, steps: budget, "peak so far, MB": process.resourceUsage().maxRSS / 1024 });
  }
}
printTable("Peak memory of one process", rows);
printTarget("peak after 10^8 steps over that after 10^7", rows[5]!["peak so far, MB"] / rows[2]!["peak so far, MB"], {
  atMost: 1.25,
});
