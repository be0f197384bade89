// An economist's second-price auction: sort, filter and array destructuring.
export default {
  parameters: { reserve: { start: 0.35, min: 0, max: 1 }, bidders: 3 },
  goal: "maximize",
  simulate(p, random) {
    const bids = Array.from({ length: p.bidders }, () => random.uniform());
    const [winner, second = p.reserve] = bids.filter((bid) => bid >= p.reserve).sort((a, b) => b - a);
    return winner === undefined ? 0 : second;
  },
};
