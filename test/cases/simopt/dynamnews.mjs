// DYNAMNEWS-1 as defined by SimOpt (commit a20980b): stock ten products for 30 customers, who each take the one they
// like best of those left. SimOpt lets stock be fractional and sells a whole unit from any positive remainder.
export default {
  parameters: { stock: { start: [3, 3, 3, 3, 3, 3, 3, 3, 3, 3], min: 0 } },
  goal: "maximize",
  simulate(p, random) {
    const left = [...p.stock];
    let profit = -5 * left.reduce((a, b) => a + b, 0);
    for (let customer = 0; customer < 30; customer++) {
      let choice = -1;
      let most = -Infinity;
      for (let product = 0; product < 10; product++) {
        const liking = product - Math.log(random.exponential(1));
        if (left[product] > 0 && liking > most) {
          most = liking;
          choice = product;
        }
      }
      if (choice < 0) continue;
      left[choice] -= 1;
      profit += 9;
    }
    return profit;
  },
};

export const reference = {
  simopt: "DYNAMNEWS-1",
  budget: 1000,
  start: 120,
  best: 170,
  peerGap: 7.77,
  method:
    "Best: exact, a supremum approached as every stock falls to 2 from above. Peer: ASTRO-DF, the final points of SimOpt's 10 stored runs, judged with this model on common random numbers.",
};
