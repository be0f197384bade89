import { defineModel, type Random } from "@monro/simulation";

function nextState(state: number, theta: number, random: Random): number {
  if (state === 0) return random.categorical([1 - theta, theta, 0]);
  if (state === 1) return random.categorical([0.8 * (1 - theta), 0.2, 0.8 * theta]);
  return random.categorical([0.3, 0.7 * (1 - theta), 0.7 * theta]);
}

const costOf = (state: number, theta: number): number => state * state + theta * (state + 1);

const theta = { start: 0.5, min: 0.01, max: 0.99 };

/** The long-run cost per step of a chain on three states, whose transitions and costs both move (Glynn 1987, §4–5). */
export const markovChain = defineModel({
  parameters: { theta },
  initial: () => ({ at: 0 }),
  step(state, p, random) {
    state.at = nextState(state.at, p.theta, random);
    return costOf(state.at, p.theta);
  },
  regenerates: (state) => state.at === 0,
});

/** That chain's total cost over its first `steps` states, from a random start (Glynn 1987, §3). */
export const markovChainHorizon = defineModel({
  parameters: { theta, steps: 10 },
  simulate(p, random) {
    let state = 0;
    let cost = 0;
    for (let step = 0; step < p.steps; step++) {
      state = nextState(state, p.theta, random);
      cost += costOf(state, p.theta);
    }
    return cost;
  },
});

/** That chain from state 0 until it returns there, a stopping time (Glynn 1987, §4). The objective is the cycle's cost. */
export const markovChainCycle = defineModel({
  parameters: { theta },
  simulate(p, random) {
    let state = 0;
    let cost = 0;
    let length = 0;
    do {
      cost += costOf(state, p.theta);
      length++;
      state = nextState(state, p.theta, random);
    } while (state !== 0);
    return { cost, length };
  },
  objective: (mean) => mean.cost,
});
