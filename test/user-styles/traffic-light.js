// A traffic engineer's signal: the phase by remainder.
// biome-ignore-all lint/complexity/useMathMinMax: the style is the point
const CYCLE = 60;
const clamp = (x, low, high) => (x < low ? low : x > high ? high : x);

export default {
  parameters: { green: { start: 25, min: 5, max: 55 }, offset: { start: 10, min: 0, max: 60 } },
  simulate(p, random) {
    let delay = 0;
    for (let car = 0; car < 3; car += 1) {
      const speed = clamp(random.normal(14, 3), 6, 20);
      const phase = (900 / speed + p.offset) % CYCLE;
      delay += phase < p.green ? 0 : CYCLE - phase;
    }
    return delay + 0.02 * p.green ** 2;
  },
};
