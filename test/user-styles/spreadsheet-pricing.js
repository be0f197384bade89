// Ported from a spreadsheet: a lookup table, and prices cut to one decimal with toFixed.
const SEASON = [0.8, 1, 1.3, 0.9];

export default {
  parameters: { markup: { start: 1.5, min: 1, max: 3 } },
  goal: "maximize",
  simulate(p, random) {
    const rows = SEASON.map((factor) => {
      const cost = random.uniform(4, 6);
      const price = Number.parseFloat((cost * p.markup).toFixed(1));
      const units = 100 * factor * Math.exp(-price / 6);
      return { cost, price, units };
    });
    return rows.reduce((profit, row) => profit + (row.price - row.cost) * row.units, 0);
  },
};
