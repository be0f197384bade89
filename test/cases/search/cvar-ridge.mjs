// A newsvendor who minimises the mean of the worst 5% of losses, through an extra parameter. Convex, with the optimum on a ridge.
export default {
  parameters: { q: { start: 80, min: 0, max: 400 }, v: { start: 0 } },
  simulate(p, random) {
    const loss = 4 * p.q - 10 * Math.min(p.q, random.lognormal(Math.log(100), 0.4));
    return p.v + Math.max(0, loss - p.v) / 0.05;
  },
};

export const reference = { optimum: { q: 47.127, v: -282.76 }, best: -244.4, method: "closed form" };
