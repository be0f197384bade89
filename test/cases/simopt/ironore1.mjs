// IRONORE-1 as defined by SimOpt (commit a20980b): a mine watches a mean-reverting price, with three price thresholds
// and a whole-number size of the pile at which digging stops.
export default {
  parameters: {
    startPrice: { start: 80, min: 0 },
    fullPile: { start: 7000, min: 0, integer: true },
    stopPrice: { start: 40, min: 0 },
    sellPrice: { start: 100, min: 0 },
  },
  goal: "maximize",
  simulate(p, random) {
    let price = 100;
    let pile = 0;
    let digging = false;
    let profit = 0;
    for (let day = 0; day < 364; day++) {
      const pull = Math.sign(100 - price) * Math.abs(100 - price) ** 0.25;
      price = Math.min(200, Math.max(0, price + random.normal(pull, 7.5)));
      digging = pile < Math.min(p.fullPile, 10000) && price >= (digging ? p.stopPrice : p.startPrice);
      if (digging) {
        pile += 100;
        profit -= 100 * 100;
      }
      if (price >= p.sellPrice) {
        profit += pile * price;
        pile = 0;
      }
      profit -= pile;
    }
    return profit;
  },
};

export const reference = {
  simopt: "IRONORE-1",
  budget: 1000,
  start: 133300,
  best: 251400,
  peerGap: 74300,
  method:
    "Best: compass search, at (98.5, 7000, 98.5, 100), standard error 340. Peer: random search, the final points of SimOpt's 10 stored runs, judged with this model on common random numbers.",
};
