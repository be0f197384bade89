// A quant's pricer: typed arrays, Math destructured, an early exit.
const { exp, sqrt, max } = Math;
const STEPS = 6;

export default {
  parameters: { volatility: { start: 0.3, min: 0.05, max: 1 }, barrier: { start: 135, min: 101 }, strike: 100 },
  simulate({ volatility, barrier, strike }, random) {
    const dt = 1 / STEPS;
    const path = new Float64Array(STEPS + 1);
    path[0] = 100;
    for (let t = 1; t <= STEPS; ++t) {
      path[t] = path[t - 1] * exp((0.02 - volatility ** 2 / 2) * dt + volatility * sqrt(dt) * random.normal(0, 1));
      if (path[t] >= barrier) return 0;
    }
    const average = path.subarray(1).reduce((a, b) => a + b) / STEPS;
    return exp(-0.02) * max(average - strike, 0);
  },
};
