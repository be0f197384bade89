import { defineGsmp } from "@monro/simulation";

/** Machines that fail at random and wait for one of a few repairers. Quicker repairs cost more, and save downtime. */
export const machineRepair = defineGsmp({
  parameters: {
    repair: { start: 2, min: 0.1, max: 5 },
    machines: 8,
    repairers: 2,
    meanLife: 10,
    downtimeCost: 5,
    price: 2,
  },
  initial: () => ({ down: 0 }),
  // With exponential times, n clocks that race are one clock that runs n times as fast.
  events: {
    failure: {
      clock: (_shop, p, random) => random.exponential(p.meanLife),
      rate: (shop, p) => p.machines - shop.down,
      happen: (shop) => shop.down++,
    },
    repair: {
      active: (shop) => shop.down > 0,
      clock: (_shop, p, random) => random.exponential(p.repair),
      rate: (shop, p) => Math.min(shop.down, p.repairers),
      happen: (shop) => shop.down--,
    },
  },
  measure: (shop, time) => ({ downtime: shop.down * time, time }),
  regenerates: (shop) => shop.down === 1,
  objective: (mean, p) => (p.downtimeCost * mean.downtime) / mean.time + (p.price * p.repairers) / p.repair,
});
