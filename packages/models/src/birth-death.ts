import { defineModel } from "@monro/simulation";

/**
 * A population that rises from n at `birthRate` and falls from n at `deathRates[n - 1]`, up to one member for each of
 * those rates. Per unit of time, each member costs 1, a death rate r costs `price`·r², and being full costs `fullCost`.
 */
export const birthDeath = defineModel({
  parameters: {
    deathRates: { start: [2, 2, 2, 2], min: 0.2, max: 8 },
    birthRate: 1,
    price: 0.5,
    fullCost: 10,
  },
  initial: () => ({ size: 0 }),
  step(population, p, random) {
    const { size } = population;
    const isFull = size === p.deathRates.length;
    const up = isFull ? 0 : p.birthRate;
    const down = size === 0 ? 0 : p.deathRates[size - 1]!;
    const time = random.exponential(1 / (up + down));
    if (size === 0) population.size++;
    else if (isFull) population.size--;
    else population.size += random.bernoulli(up / (up + down)) ? 1 : -1;
    return { cost: (size + p.price * down * down + (isFull ? p.fullCost : 0)) * time, time };
  },
  regenerates: (population) => population.size === 0,
  objective: (mean) => mean.cost / mean.time,
});
