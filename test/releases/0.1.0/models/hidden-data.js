// It holds data where the fingerprint of 0.1.0 did not look, and the constraint binds at x = 2.5.
class Demand {
  #mean = 2;
  draw(random) {
    return random.normal(this.#mean, 1);
  }
}
const demand = new Demand();
const scaled = ((factor, value) => factor * value).bind(null, 2);

export default {
  parameters: { x: { start: 5, min: 0, max: 10 } },
  simulate(p, random) {
    const gap = p.x - demand.draw(random);
    return { cost: scaled(gap ** 2) + Number(process.env.MONRO_TEST_OFFSET ?? 0), gap };
  },
  objective: (mean) => mean.cost,
  constraints: (mean) => ({ margin: 0.5 - mean.gap }),
};
