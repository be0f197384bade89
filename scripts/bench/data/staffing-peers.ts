// A replay and the formulas of queueing theory, written apart from monro's own so that they can check it.

/** Jobs in order of arrival, with times in seconds from a midnight that begins a Monday. */
export interface Job {
  readonly arrival: number;
  readonly duration: number;
  readonly size?: number;
}

/** Each job's wait under a schedule of hours, which starts again after its last. */
export function waitsUnder(jobs: readonly Job[], schedule: readonly number[]): number[] {
  let running: { end: number; size: number }[] = [];
  let now = 0;
  return jobs.map(({ arrival, duration, size = 1 }) => {
    if (size > Math.max(...schedule)) now = Infinity;
    for (now = Math.max(now, arrival); now < Infinity; ) {
      running = running.filter(({ end }) => end > now);
      const hour = Math.floor(now / 3600);
      if (running.reduce((busy, other) => busy + other.size, size) <= schedule[hour % schedule.length]!) break;
      now = Math.min(3600 * (hour + 1), ...running.map(({ end }) => end));
    }
    running.push({ end: now + duration, size });
    return now - arrival;
  });
}

/** Whether every job is served, and in every period at least `share` of the arrivals wait no longer than `limit`. */
export function meets(jobs: readonly Job[], schedule: readonly number[], share: number, limit: number): boolean {
  const spare = schedule.map(() => 1e-9);
  const waits = waitsUnder(jobs, schedule);
  waits.forEach((wait, job) => {
    spare[Math.floor(jobs[job]!.arrival / 3600) % schedule.length]! += Number(wait <= limit + 1e-6) - share;
  });
  return waits.at(-1)! < Infinity && spare.every((count) => count >= 0);
}

/** The periods in which a schedule would still meet its target with one server less. */
export function sparePeriods(
  jobs: readonly Job[],
  schedule: readonly number[],
  share: number,
  limit: number,
): number[] {
  return [...schedule.keys()].filter(
    (period) => schedule[period]! > 0 && meets(jobs, schedule.with(period, schedule[period]! - 1), share, limit),
  );
}

/**
 * The share of all callers who are answered within `limit` in a steady M/M/c+M queue (Erlang A), with times in mean
 * durations. With a `patience` of Infinity it is Erlang C. It integrates the density of the offered wait, which is
 * proportional to exp(load × ∫P(patience > u) du − servers × x) (Baccelli and Hébuterne, 1981).
 */
export function answeredWithin(servers: number, load: number, limit: number, patience = Infinity): number {
  if (patience === Infinity && load >= servers) return 0;
  let atOnce = 1;
  for (let server = 1; server < servers; server++) atOnce = 1 + (server / load) * atOnce;
  let [waiting, answered] = [0, 0];
  const step = limit / 200;
  for (let x = step / 2, density = 1; density > 1e-14 * waiting; x += step) {
    const stayed = patience === Infinity ? x : -patience * Math.expm1(-x / patience);
    density = load * Math.exp(load * stayed - servers * x) * step;
    waiting += density;
    if (x < limit) answered += density * Math.exp(-x / patience);
  }
  return (atOnce + answered) / (atOnce + waiting);
}

/** Poisson arrivals at `rateAt(second)`, which is at most `peak`, with exponential durations. */
export function poissonJobs(
  uniform: () => number,
  seconds: number,
  meanDuration: number,
  peak: number,
  rateAt = (_second: number) => peak,
): Job[] {
  const jobs: Job[] = [];
  const gap = (): number => -Math.log(uniform()) / peak;
  for (let time = gap(); time < seconds; time += gap()) {
    if (uniform() * peak < rateAt(time)) jobs.push({ arrival: time, duration: -meanDuration * Math.log(uniform()) });
  }
  return jobs;
}

/** Jobs as the text of a log. */
export function logOf(jobs: readonly Job[]): Blob {
  const hasSizes = jobs.some(({ size }) => size !== undefined);
  const rows = jobs.map(({ arrival, duration, size }) => `${arrival},${duration}${hasSizes ? `,${size}` : ""}\n`);
  return new Blob([`arrival_s,duration_s${hasSizes ? ",cores" : ""}\n${rows.join("")}`]);
}
