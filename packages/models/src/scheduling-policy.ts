import { defineModel } from "@monro/simulation";

/**
 * One server attends three queues, and loses time whenever it turns to another. After each job, the policy picks the next
 * queue by a softmax of how long each is and where the server stands. A step is one event of the uniformised chain.
 */
export const schedulingPolicy = defineModel({
  parameters: {
    stayWeights: { start: [0, 0, 0] },
    lengthWeights: { start: [0, 0, 0] },
    emptyWeights: { start: [0, 0, 0] },
    arrivalRates: [0.1, 0.15, 0.2],
    holdingCosts: [4, 2, 1],
    serviceRate: 1,
    turnRate: 2,
  },
  initial: () => ({ jobs: [0, 0, 0], at: [1, 0, 0], isTurning: false }),
  step(server, p, random) {
    const { jobs, at } = server;
    const fastest = Math.max(p.serviceRate, p.turnRate);
    const own = server.isTurning ? p.turnRate : p.serviceRate;
    const event = random.categorical([own, fastest - own, ...p.arrivalRates]);
    if (event >= 2) jobs[event - 2]!++;
    if (event === 0) {
      for (let k = 0; k < jobs.length; k++) if (!server.isTurning && at[k] === 1 && jobs[k]! > 0) jobs[k]!--;
      const odds = jobs.map((count, k) =>
        Math.exp(
          p.stayWeights[k]! * at[k]! + (count > 0 ? p.lengthWeights[k]! * Math.log1p(count) : p.emptyWeights[k]!),
        ),
      );
      const next = random.stream("policy").categorical(odds);
      server.isTurning = at[next] === 0;
      for (let k = 0; k < at.length; k++) at[k] = k === next ? 1 : 0;
    }
    return jobs.reduce((cost, count, k) => cost + p.holdingCosts[k]! * count, 0);
  },
});
