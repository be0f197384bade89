// HOTEL-1 as defined by SimOpt (commit a20980b): booking limits for 56 products, each a run of nights in one week at
// the full or the reduced rate. A sale takes one off the limit of every product that shares a night with it.
const WEEKLY_REQUESTS = [1, 2, 3, 2, 1, 0.5, 0.25]; // by the length of the stay
const CLOSES = [27, 51, 75, 99, 123, 144, 168]; // by the first night, in hours; sales open at -168
const PRODUCTS = [];
for (let first = 0; first < 7; first++)
  for (let last = first; last < 7; last++)
    for (const rate of [200, 100]) {
      const nights = last - first + 1;
      PRODUCTS.push({
        first,
        last,
        price: rate * nights,
        perHour: WEEKLY_REQUESTS[nights - 1] / 168,
        closes: CLOSES[first],
      });
    }

export default {
  parameters: { limits: { start: new Array(56).fill(0), min: 0, max: 100, integer: true } },
  goal: "maximize",
  simulate(p, random) {
    const requests = [];
    PRODUCTS.forEach(({ perHour, closes }, product) => {
      for (let at = -168 + random.exponential(1 / perHour); at <= closes; at += random.exponential(1 / perHour))
        requests.push({ at, product });
    });
    requests.sort((a, b) => a.at - b.at);
    const left = [...p.limits];
    let revenue = 0;
    for (const { product } of requests) {
      if (left[product] <= 0) continue;
      const sold = PRODUCTS[product];
      revenue += sold.price;
      for (let i = 0; i < 56; i++) if (PRODUCTS[i].first <= sold.last && sold.first <= PRODUCTS[i].last) left[i]--;
    }
    return revenue;
  },
};

export const reference = {
  simopt: "HOTEL-1",
  budget: 100,
  start: 0,
  best: 53100,
  peerGap: 14300,
  method:
    "Best: every limit at 100, standard error 31; lowering reduced-rate limits by 10 or 30 found nothing better. Peer: random search, the final points of SimOpt's 10 stored runs, judged with this model on common random numbers.",
};
