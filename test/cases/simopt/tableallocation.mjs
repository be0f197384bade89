// TABLEALLOCATION-1 as defined by SimOpt (commit a20980b): furnish 80 seats with tables for 2, 4, 6 and 8.
// A party takes the smallest free table that fits it, or leaves.
const PARTIES_PER_HOUR = [3, 6, 3, 3, 2, 4 / 3, 6 / 5, 1];
const MINUTES = [20, 25, 30, 35, 40, 45, 50, 60];

export default {
  parameters: { tables: { start: [10, 5, 4, 2], min: 0, integer: true } },
  goal: "maximize",
  simulate(p, random) {
    const freeAt = p.tables.map((count) => new Array(count).fill(0));
    const gap = 300 / 103;
    let revenue = 0;
    for (let now = random.exponential(gap); now < 300; now += random.exponential(gap)) {
      const size = 1 + random.categorical(PARTIES_PER_HOUR);
      const stay = random.exponential(MINUTES[size - 1]);
      for (let kind = Math.ceil(size / 2) - 1; kind < 4; kind++) {
        const table = freeAt[kind].findIndex((time) => time <= now);
        if (table < 0) continue;
        freeAt[kind][table] = now + stay;
        revenue += 15 * size;
        break;
      }
    }
    return revenue;
  },
  constraints: (_mean, p) => ({ seats: p.tables.reduce((sum, count, kind) => sum + 2 * (kind + 1) * count, -80) }),
};

export const reference = {
  simopt: "TABLEALLOCATION-1",
  budget: 1000,
  start: 4669,
  best: 4948,
  peerGap: 10.5,
  method:
    "Best: a race among all 632 layouts of exactly 80 seats, at (5, 5, 3, 4), standard error 2. Peer: random search, the final points of SimOpt's 10 stored runs, judged with this model on common random numbers.",
};
