// A finance team's bill: hours rounded up, tiers, and records by key.
const TIERS = [
  [4, 1],
  [8, 0.7],
  [Number.POSITIVE_INFINITY, 0.5],
];
const JOBS = { nightly: 5, reports: 3 };

export default {
  parameters: { speed: { start: 1.3, min: 0.5, max: 4 } },
  simulate(p, random) {
    const hours = Object.fromEntries(
      Object.entries(JOBS).map(([name, work]) => [name, Math.ceil(random.gamma(4, work / 4) / p.speed)]),
    );
    let bill = 0;
    for (const name in hours) {
      const [, rate] = TIERS.find(([upTo]) => hours[name] <= upTo);
      bill += hours[name] * rate * (1 + 0.2 * p.speed);
    }
    return bill;
  },
};
