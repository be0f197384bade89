// A data scientist's matrices: nested arrays, flatMap and a quantile by sorting.
const CHOLESKY = [
  [0.2, 0, 0],
  [0.05, 0.1, 0],
  [0.02, 0.03, 0.15],
];
const DRIFT = [0.08, 0.04, 0.06];
const dot = (a, b) => a.map((x, i) => x * b[i]).reduce((x, y) => x + y);
const range = (n) => [...new Array(n)].map((_, i) => i);

export default {
  parameters: { weights: { start: [0.5, 0.3, 0.2], min: 0, max: 1 } },
  simulate(p, random) {
    const losses = range(5).flatMap(() => {
      const shocks = range(3).map(() => random.normal(0, 1));
      const returns = CHOLESKY.map((row, i) => DRIFT[i] + dot(row, shocks));
      return [-dot(p.weights, returns)];
    });
    const worst = Float64Array.from(losses).sort().slice(-2);
    return (worst[0] + worst[1]) / 2;
  },
};
