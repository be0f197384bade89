// Three stages in series under echelon base stocks. `short` is only reported, so it must not change the estimator. Best: near (6.5, 12.0, 22.7).
import { defineModel } from "monro";

const LEAD = [1, 1, 2],
  HOLD = [7, 4, 2];
export default defineModel({
  parameters: { S: { start: [10, 20, 30], min: 0, max: 100 }, stockout: 37.12 },
  initial: () => ({ level: [0, 0, 0], pipe: LEAD.map((l) => new Array(l - 1).fill(0)) }),
  step({ level, pipe }, p, random) {
    let position = 0;
    const want = [];
    for (let j = 0; j < 3; j++) {
      position += level[j] + pipe[j].reduce((a, b) => a + b, 0);
      want.push(Math.max(0, p.S[j] - position));
    }
    let cost = 0;
    for (let j = 0; j < 3; j++) {
      const ship = j === 2 ? want[j] : Math.min(want[j], level[j + 1]);
      if (j < 2) level[j + 1] -= ship;
      pipe[j].push(ship);
    }
    level[0] -= random.normal(5, 1);
    for (let j = 1; j < 3; j++) cost += HOLD[j] * pipe[j - 1].reduce((a, b) => a + b, 0);
    for (let j = 0; j < 3; j++) level[j] += pipe[j].shift();
    for (let j = 0; j < 3; j++) cost += HOLD[j] * Math.max(0, level[j]);
    return { cost: cost + p.stockout * Math.max(0, -level[0]), short: level[0] < 0 ? 1 : 0 };
  },
  objective: (m) => m.cost,
});
