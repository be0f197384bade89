// Age replacement with lives drawn from twelve recorded failures.
export default {
  parameters: {
    age: { start: 6, min: 0.5, max: 15 },
    lives: [2.1, 4.4, 5.2, 5.9, 6.3, 7.1, 7.7, 8.2, 8.8, 9.6, 10.9, 12.5],
  },
  simulate(p, random) {
    const life = random.empirical(p.lives);
    return life < p.age ? { cost: 5, time: life } : { cost: 1, time: p.age };
  },
  objective: (mean) => mean.cost / mean.time,
};

export const reference = {
  value: 0.426829268,
  gradient: { age: -0.05205235 },
  optimum: { age: 4.4 },
  best: 0.316831683,
  method: "finite sum",
};
