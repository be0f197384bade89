import { expect, test } from "vitest";
import { openSampler, runJob } from "../index.ts";
import { adaptationOf } from "./adaptation.ts";

/** A chain with a large state, so that it is not copied at every step. */
const shelves = {
  parameters: { level: { start: 1, min: 0.1 } },
  initial: () => ({ next: 0, sold: new Array(150).fill(0) }),
  step(shop, p, random) {
    shop.next = (shop.next + 1) % 3;
    shop.sold[shop.next] += random.exponential(0.5);
    if (shop.sold[shop.next] < p.level) return 0;
    shop.sold[shop.next] = 0;
    return 1;
  },
};

const renewals = {
  parameters: { horizon: { start: 2, min: 0.1 } },
  simulate(p, random) {
    let count = 0;
    for (let time = random.exponential(1); time < p.horizon; time += random.exponential(1)) count++;
    return count;
  },
};

async function observe(model, works, setupOf = (setup) => setup) {
  const runJobs = (setup, jobs) => Promise.all(jobs.map((job) => runJob(model, setupOf(setup, job), job)));
  const sampler = await openSampler({
    model,
    runJobs,
    seed: 1,
    estimator: "boundary",
    budget: 1e6,
    wants: "gradients",
  });
  const theta = sampler.problem.coordinates.map(({ start }) => start);
  const observations = [];
  for (const [batch, work] of works(sampler.leastWork("gradients")).entries()) {
    observations.push({ asked: work, ...(await sampler.observe([{ theta, work, batch, wants: "gradients" }]))[0] });
  }
  return observations;
}

test.each([shelves, renewals])("a job gives the same bits whatever its thread ran before (%#)", async (model) => {
  const works = () => [2000, 2000];
  const afresh = (setup, { kernel }) => (kernel === "boundary" ? { ...setup } : setup);
  expect(await observe(model, works, afresh)).toEqual(await observe(model, works));
});

test.each([shelves, renewals])("the smallest probes give a number, within their work (%#)", async (model) => {
  for (const { asked, work, estimate } of await observe(model, (least) =>
    [0, 1, 2, 7, 50].map((more) => least + more),
  )) {
    expect(work).toBeLessThanOrEqual(asked);
    expect(estimate.value.every(Number.isFinite)).toBe(true);
  }
});

test("a short run of a busy queue follows its pairs through the long busy periods, which carry the term", async () => {
  const queue = {
    parameters: { rate: { start: 1.4, min: 1.1 } },
    initial: () => ({ present: 0 }),
    step(state, p, random) {
      const { present } = state;
      state.present = Math.max(0, present + (random.uniform() < 1 / (1 + p.rate) ? 1 : -1));
      // The noise hides that differences persist.
      return present + (present === 0 ? 30 : 0);
    },
  };
  const runJobs = (setup, jobs) => Promise.all(jobs.map((job) => runJob(queue, setup, job)));
  const horizons = [];
  for (let seed = 1; seed <= 7; seed++) {
    const sampler = await openSampler({
      model: queue,
      runJobs,
      seed,
      estimator: "boundary",
      budget: 1e6,
      wants: "gradients",
    });
    await sampler.observe([{ theta: [1.4], work: 40_000, batch: 0, wants: "gradients" }]);
    horizons.push(adaptationOf(sampler.memory).pairs.horizon.steps);
  }
  expect(horizons.filter((steps) => steps >= 64).length, String(horizons)).toBeGreaterThanOrEqual(4);
});
