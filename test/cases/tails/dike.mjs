// Van Dantzig's dike: building costs against a flood whose chance is 1 in 22,000 at the best height.
export default {
  parameters: { height: { start: 4, min: 2, max: 8 } },
  simulate(p, random) {
    const level = 2 + random.exponential(0.3);
    return 150 * p.height + (level > p.height ? 1e6 : 0);
  },
};

export const reference = {
  value: 1872.6338,
  gradient: { height: -4092.113 },
  optimum: { height: 5.002654 },
  best: 795.398163,
  method: "closed form",
};
