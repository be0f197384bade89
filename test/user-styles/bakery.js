// Functional style: no loops and no assignments.
const sum = (xs) => xs.reduce((a, b) => a + b, 0);
const pipe =
  (...steps) =>
  (x) =>
    steps.reduce((value, step) => step(value), x);
const products = [
  { name: "rye", price: 4, cost: 1.5, demand: 30 },
  { name: "wheat", price: 3, cost: 1, demand: 50 },
];

export default {
  parameters: { bake: { start: [28, 55], min: 0, max: 100 } },
  goal: "maximize",
  simulate: (p, random) =>
    pipe(
      (items) => items.map((item, i) => ({ ...item, baked: p.bake[i], wanted: random.gamma(9, item.demand / 9) })),
      (items) => items.map(({ price, cost, baked, wanted }) => price * Math.min(baked, wanted) - cost * baked),
      sum,
    )(products),
};
