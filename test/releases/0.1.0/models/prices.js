// Each of four goods sells with a chance that falls with its price. Every price is best at 2.
const sale = (price, random) => (random.bernoulli(1 / (1 + Math.exp(price - 2))) ? price : 0);

export default {
  goal: "maximize",
  parameters: { a: { start: 1 }, b: { start: 1 }, c: { start: 3 }, d: { start: 3 } },
  simulate: (p, random) => sale(p.a, random) + sale(p.b, random) + sale(p.c, random) + sale(p.d, random),
};
