// Yearly running cost, and a fire of chance 1 in 5,000 written as a test of a uniform; sprinklers lessen the loss.
export default {
  parameters: { sprinklers: { start: 1, min: 0, max: 10 } },
  simulate(p, random) {
    const routine = random.normal(10, 2) + p.sprinklers;
    return random.uniform() < 2e-4 ? routine + 5e4 * Math.exp(-p.sprinklers) : routine;
  },
};

export const reference = {
  value: 14.6787944,
  gradient: { sprinklers: -2.678794 },
  optimum: { sprinklers: Math.LN10 },
  best: 13.3025851,
  method: "closed form",
};
