// The best stock is the mean demand, 2.
exports.shop = {
  parameters: { stock: { start: 5, min: 0 } },
  simulate(p, random) {
    const gap = p.stock - random.exponential(2);
    return gap > 0 ? gap ** 2 : gap * gap;
  },
};
