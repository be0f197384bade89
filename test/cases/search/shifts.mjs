// Nine four-hour shifts must cover each hour's noisy demand on average.
const NEED = [5, 8, 11, 14, 15, 13, 12, 13, 11, 9, 6, 5];
export default {
  parameters: { shift: { start: [8, 8, 8, 8, 8, 8, 8, 8, 8], min: 0, max: 25, integer: true } },
  simulate(p, random) {
    const out = {};
    for (let h = 0; h < 12; h++) {
      let staff = 0;
      for (let s = Math.max(0, h - 3); s <= Math.min(8, h); s++) staff += p.shift[s];
      out[`h${h}`] = random.normal(NEED[h] - 0.5, 0.5) - staff;
    }
    return out;
  },
  objective: (_m, p) => p.shift.reduce((a, b) => a + b, 0),
  constraints: (m) => ({ ...m }),
};

export const reference = {
  best: 32,
  method: "hours 3, 7 and 11 share no shift and need 14 + 13 + 5; (5, 3, 4, 2, 6, 2, 3, 2, 5) is feasible",
};
