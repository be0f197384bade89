/** The runs whose checkpoints are stored. Each was interrupted once its work had reached `stop`. */
export const runs = {
  smooth: { model: "smooth.js", options: { seed: 7, budget: 4000 }, stop: 1200, best: { x: 2, y: 1 } },
  early: { model: "smooth.js", options: { budget: 4000 }, stop: 150, best: { x: 2, y: 1 } },
  classical: { model: "smooth.js", options: { budget: 3000, gain: 0.5 }, stop: 900, best: { x: 2, y: 1 } },
  boundary: { model: "boundary.js", options: { budget: 20_000 }, stop: 6000, best: { age: 0.5107 } },
  integer: { model: "integer.js", options: { budget: 8000 }, stop: 2500, best: { x: 2, k: 4 } },
  starts: { model: "two-wells.js", options: { budget: 8000, starts: 3 }, stop: 2000, best: { x: -1.0575 } },
  constrained: { model: "hidden-data.js", options: { budget: 4000 }, stop: 1200, best: { x: 2.5 } },
  outside: { model: "outside.js", options: { budget: 2000 }, stop: 600, best: { x: 3 } },
  // Later releases first take this model for a policy.
  prices: { model: "prices.js", options: { budget: 40_000 }, stop: 8000, best: { a: 2, b: 2, c: 2, d: 2 } },
  "built-in": { model: "mm1", options: { budget: 200_000 }, stop: 60_000, best: { service: 0.5 } },
};

export function modelOf({ model }, builtIn) {
  return builtIn[model] ?? new URL(`models/${model}`, import.meta.url);
}
