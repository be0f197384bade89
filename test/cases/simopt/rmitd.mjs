// RMITD-1 as defined by SimOpt (commit a20980b): buy seats once, then sell them in three periods at rising prices,
// holding some back for the later ones. One common factor scales the demand of all three.
export default {
  parameters: {
    seats: { start: 100, min: 0, integer: true },
    heldForSecond: { start: 50, min: 0, integer: true },
    heldForThird: { start: 30, min: 0, integer: true },
  },
  goal: "maximize",
  simulate(p, random) {
    const market = random.exponential(1);
    const held = [p.heldForSecond, p.heldForThird, 0];
    const demand = [50, 20, 30];
    const price = [100, 300, 400];
    let left = p.seats;
    let profit = -80 * p.seats;
    for (let period = 0; period < 3; period++) {
      const sold = Math.min(Math.max(0, left - held[period]), market * random.exponential(demand[period]));
      left -= sold;
      profit += sold * price[period];
    }
    return profit;
  },
  constraints: (_mean, p) => ({ first: p.heldForSecond - p.seats, second: p.heldForThird - p.heldForSecond }),
};

export const reference = {
  simopt: "RMITD-1",
  budget: 10000,
  start: 5023,
  best: 5905,
  peerGap: 2040,
  method:
    "Best: compass search on a million samples, at (76, 70, 17), standard error 3. Peer: random search, the final points of SimOpt's 10 stored runs, judged with this model on common random numbers.",
};
