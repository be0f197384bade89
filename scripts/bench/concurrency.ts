// An outside simulator that takes half a second a call, and fails once in fifty, with 1 and with 16 calls in flight.
// One call at a time takes about ten minutes. MONRO_BUDGET sets a budget in place of the default.
import { tune } from "monro";
import { printTable, printTarget } from "./support/report.ts";

const model = new URL("../../test/cases/running/outside.mjs", import.meta.url);
const budget = process.env.MONRO_BUDGET ? Number(process.env.MONRO_BUDGET) : undefined;

async function timed(concurrency: number) {
  const start = performance.now();
  const result = await tune(model, { concurrency, ...(budget && { budget }) });
  return { concurrency, seconds: (performance.now() - start) / 1e3, result };
}

// Both only wait, so they do not slow each other.
const [alone, many] = await Promise.all([timed(1), timed(16)]);
printTable(
  "tune outside.mjs",
  [alone, many].map(({ concurrency, seconds, result }) => ({ concurrency, calls: result.work, seconds })),
);
console.log(many.result.optimum);
printTarget("speed-up of 16 calls in flight", alone.seconds / many.seconds, { atLeast: 12 });
printTarget("results with the same bits", Number(JSON.stringify(alone.result) === JSON.stringify(many.result)), {
  atLeast: 1,
});
