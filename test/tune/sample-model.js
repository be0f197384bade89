export default {
  parameters: { x: { start: 5, min: 0 } },
  simulate: (p, random) => (p.x - random.exponential(2)) ** 2,
};
