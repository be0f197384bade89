// M/D/1 processor sharing with a list of remaining work.
export default {
  parameters: { speed: { start: 1.5, min: 1.05, max: 5 } },
  initial: () => ({ jobs: [] }),
  step(s, p, random) {
    const n = s.jobs.length;
    const arrival = random.exponential(1);
    const departure = n > 0 ? (Math.min(...s.jobs) * n) / p.speed : Infinity;
    const time = Math.min(arrival, departure);
    s.jobs = s.jobs.map((left) => left - (time * p.speed) / n).filter((left) => left > 1e-9);
    if (arrival < departure) s.jobs.push(1);
    return { area: n * time, time };
  },
  objective: (mean, p) => mean.area / mean.time + p.speed,
};

export const reference = {
  value: 3.5,
  gradient: { speed: -3 },
  optimum: { speed: 2 },
  best: 3,
  method: "insensitivity",
};
