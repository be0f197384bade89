// The best point is the pair of means, (2, 1).
export default {
  parameters: { x: { start: 5, min: 0 }, y: { start: -1 } },
  simulate: (p, random) => (p.x - random.exponential(2)) ** 2 + (p.y - random.normal(1, 1)) ** 2,
};
