// Crash a two-path project to meet a deadline; a fixed penalty if the longer path is late.
export default {
  parameters: { a: { start: 5, min: 1, max: 10 }, b: { start: 5, min: 1, max: 10 } },
  simulate(p, random) {
    const end = Math.max(random.uniform(p.a, 2 * p.a), random.triangular(p.b, p.b + 1, p.b + 4));
    return 20 / p.a + 30 / p.b + (end > 8 ? 10 : 0);
  },
};

export const reference = {
  value: 14.5,
  gradient: { a: 2.133333, b: -0.2 },
  optimum: { a: 4, b: 4.78587 },
  best: 11.7831125,
  method: "closed form",
};
