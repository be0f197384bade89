// An up-and-out call watched on 50 dates: delta, vega and the slope in the barrier.
export default {
  parameters: {
    spot: { start: 100, min: 80, max: 115 },
    vol: { start: 0.2, min: 0.05, max: 1 },
    barrier: { start: 125, min: 116, max: 200 },
  },
  simulate(p, random) {
    const dt = 1 / 50;
    let price = p.spot;
    let highest = price;
    for (let i = 0; i < 50; i++) {
      price *= Math.exp((-(p.vol ** 2) / 2) * dt + p.vol * Math.sqrt(dt) * random.normal(0, 1));
      highest = Math.max(highest, price);
    }
    return highest < p.barrier ? Math.max(price - 100, 0) : 0;
  },
};

export const reference = {
  value: 2.35444475,
  gradient: { spot: 0.0365615, vol: -16.27002, barrier: 0.200352 },
  method: "backward quadrature",
};
