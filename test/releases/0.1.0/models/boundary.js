// The cost jumps with the age. The best age is 0.5107.
export default {
  parameters: { age: { start: 1, min: 0.05, max: 3 }, failureCost: 5 },
  simulate(p, random) {
    const life = random.weibull(2, 1);
    return life < p.age ? { cost: p.failureCost, time: life } : { cost: 1, time: p.age };
  },
  objective: (mean) => mean.cost / mean.time,
};
