// The start lies in the shallower of two wells. The deeper one is at the lowest root of 4x³ − 4x + 0.5, −1.0575.
export default {
  parameters: { x: { start: 1, min: -2, max: 2 } },
  simulate: (p, random) => (p.x ** 2 - 1) ** 2 + p.x * random.normal(0.5, 1),
};
