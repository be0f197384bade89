// Generators as streams of arrivals, as a user of Python would write.
function* arrivals(random, rate) {
  let time = 0;
  while (true) {
    time += random.exponential(1 / rate);
    yield time;
  }
}

function* until(limit, times) {
  for (const time of times) {
    if (time > limit) return;
    yield time;
  }
}

export default {
  parameters: { headway: { start: 2, min: 0.5, max: 6 }, rate: { start: 1.5, min: 0.5, max: 3 } },
  simulate(p, random) {
    const riders = [...until(p.headway, arrivals(random, p.rate))];
    const waiting = riders.reduce((total, time) => total + p.headway - time, 0);
    return waiting - 2 * riders.length + 5 / p.headway;
  },
};
