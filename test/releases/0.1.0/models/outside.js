// It stands for an outside program, of which monro sees only the seed. The best point is 3.
export default {
  parameters: { x: { start: 1, min: 0, max: 10 } },
  simulate: async (p, random) => (p.x - 3 - 3 * (random.seed() / 2 ** 31 - 0.5)) ** 2,
};
