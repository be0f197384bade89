import { defineModel, type Random } from "@monro/simulation";

interface Network {
  readonly routing: number;
  readonly rate0: number;
  readonly rate1: number;
  readonly rate2: number;
}

/**
 * One transition of the network's continuous-time Markov chain. The holding time is replaced by its mean, which is the
 * discrete-time conversion of L'Ecuyer (1990), equation (15).
 */
function moveCustomer(
  counts: number[],
  p: Network,
  random: Random,
): { completions: number; area: number; time: number } {
  const rates = [counts[0]! > 0 ? p.rate0 : 0, counts[1]! > 0 ? p.rate1 : 0, counts[2]! > 0 ? p.rate2 : 0];
  const time = 1 / (rates[0]! + rates[1]! + rates[2]!);
  const area = counts[1]! * time;
  const from = random.categorical(rates);
  let to = 0;
  if (from === 0) to = random.bernoulli(p.routing) ? 1 : 2;
  counts[from]!--;
  counts[to]!++;
  return { completions: from === 0 ? 1 : 0, area, time };
}

const parameters = {
  routing: { start: 0.3, min: 0.01, max: 0.99 },
  rate1: { start: 1, min: 0.1, max: 3 },
  rate0: 2,
  rate2: 1.5,
  customers: 4,
};

/**
 * The throughput of a closed network of three exponential servers (L'Ecuyer 1990, §4.8). Node 0 sends a customer to node
 * 1 with probability `routing`, otherwise to node 2; both send it back. `area` / `time` is the mean number at node 1.
 */
export const closedJackson = defineModel({
  parameters,
  initial: (p) => ({ counts: [p.customers, 0, 0] }),
  step: (state, p, random) => moveCustomer(state.counts, p, random),
  regenerates: (state) => state.counts[1] === 0 && state.counts[2] === 0,
  objective: (mean) => mean.completions / mean.time,
  goal: "maximize",
});

/** The customer-time spent at node 1 of that network over its first `transitions`, with everyone at node 0 at first. */
export const closedJacksonTransient = defineModel({
  parameters: { ...parameters, transitions: 10 },
  simulate(p, random) {
    const counts = [p.customers, 0, 0];
    let area = 0;
    for (let transition = 0; transition < p.transitions; transition++) area += moveCustomer(counts, p, random).area;
    return area;
  },
});
