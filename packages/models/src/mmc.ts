import { defineModel } from "@monro/simulation";

/** Several identical servers that share one line, with Poisson arrivals and exponential service. */
export const mmc = defineModel({
  parameters: {
    service: { start: 1.25, min: 0.1, max: 1.4 },
    servers: 3,
    arrivalRate: 2,
    price: 2,
  },
  // How long after the next arrival each server comes free, soonest first.
  initial: (p) => ({ busyFor: new Array<number>(p.servers).fill(0) }),
  // One customer, by the recursion of Kiefer and Wolfowitz.
  step({ busyFor }, p, random) {
    const sojourn = busyFor[0]! + random.exponential(p.service);
    const gap = random.exponential(1 / p.arrivalRate);
    let latest = sojourn;
    for (let i = 1; i < p.servers; i++) {
      busyFor[i - 1] = Math.max(0, Math.min(latest, busyFor[i]!) - gap);
      latest = Math.max(latest, busyFor[i]!);
    }
    busyFor[p.servers - 1] = Math.max(0, latest - gap);
    return sojourn;
  },
  regenerates: ({ busyFor }) => busyFor[busyFor.length - 1] === 0,
  objective: (sojourn, p) => sojourn + p.price / p.service,
});
