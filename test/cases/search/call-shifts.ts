// A call centre with nine four-hour shifts. In each of 12 hours, 80% of calls must be answered in 20 s. Best known: 32 agents, (5, 3, 4, 2, 6, 2, 3, 2, 5).
import { defineModel } from "monro";
export const RATE = [40, 70, 110, 140, 150, 130, 120, 130, 110, 80, 55, 35]; // calls an hour
export default defineModel({
  parameters: { shift: { start: [8, 8, 8, 8, 8, 8, 8, 8, 8], min: 0, max: 25, integer: true } },
  simulate(p, random) {
    const free = [],
      ends = [];
    p.shift.forEach((n, s) => {
      for (let i = 0; i < n; i++) {
        free.push(60 * s);
        ends.push(60 * (s + 4));
      }
    });
    const calls = RATE.map(() => 0),
      prompt = RATE.map(() => 0);
    for (let h = 0; h < 12; h++) {
      for (let t = 60 * h + random.exponential(60 / RATE[h]); t < 60 * (h + 1); t += random.exponential(60 / RATE[h])) {
        const talk = random.exponential(5),
          patience = random.exponential(4);
        let best = -1,
          at = Infinity;
        for (let a = 0; a < free.length; a++) {
          const s = Math.max(t, free[a]);
          if (s < ends[a] && s < at) {
            at = s;
            best = a;
          }
        }
        calls[h]++;
        if (at - t <= patience) {
          free[best] = at + talk;
          if (at - t <= 1 / 3) prompt[h]++;
        }
      }
    }
    return Object.fromEntries(
      RATE.flatMap((_, h) => [
        [`calls${h}`, calls[h]],
        [`prompt${h}`, prompt[h]],
      ]),
    );
  },
  objective: (_m, p) => p.shift.reduce((a, b) => a + b, 0),
  constraints: (m) => Object.fromEntries(RATE.map((_, h) => [`hour${h}`, 0.8 - m[`prompt${h}`] / m[`calls${h}`]])),
});
