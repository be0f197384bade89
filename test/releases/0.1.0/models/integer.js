// The best point is x = 2 and k = 4.
export default {
  parameters: { x: { start: 5, min: 0 }, k: { start: 1, min: 0, max: 9, integer: true } },
  simulate: (p, random) => (p.x - random.exponential(2)) ** 2 + (p.k - random.normal(4, 1)) ** 2,
};
