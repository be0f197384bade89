import { defineModel, type Random } from "monro";

// Estimators as the papers print them, written out by hand. Each model's mean is that estimator's limit.

/** L'Ecuyer (1990), §4.1: h·S′ for the second derivative, without the h·S² of equation (10). */
export const printedHessian = defineModel({
  parameters: { theta: 0.5 },
  simulate({ theta }, random) {
    let [sojourn, total, scoreSlope] = [0, 0, 0];
    for (let customer = 0; customer < 10; customer++) {
      const service = random.exponential(theta);
      sojourn = Math.max(sojourn - random.exponential(1), 0) + service;
      total += sojourn;
      scoreSlope += (theta - 2 * service) / theta ** 3;
    }
    return (total / 10) * scoreSlope;
  },
});

/** One transition of the chain of `markov-chain`, and its score. */
function transition(from: number, theta: number, random: Random): { to: number; score: number } {
  const rows = [
    [1 - theta, theta, 0],
    [0.8 * (1 - theta), 0.2, 0.8 * theta],
    [0.3, 0.7 * (1 - theta), 0.7 * theta],
  ];
  const slopes = [
    [-1, 1, 0],
    [-0.8, 0, 0.8],
    [0, -0.7, 0.7],
  ];
  const to = random.categorical(rows[from]!);
  return { to, score: slopes[from]![to]! / rows[from]![to]! };
}

const costOf = (state: number, theta: number): number => state * state + theta * (state + 1);

/** Glynn (1987), equation (4.5), whose sums run to T where the cost's run to T − 1. */
export const printedStoppingTime = defineModel({
  parameters: { theta: 0.5 },
  simulate({ theta }, random) {
    let [state, score, estimate] = [0, 0, 1];
    do {
      const step = transition(state, theta, random);
      state = step.to;
      score += step.score;
      estimate += state + 1 + costOf(state, theta) * score;
    } while (state !== 0);
    return estimate;
  },
});

/** Glynn's Algorithm A on the path X₀ … X_{T−1} alone, so without the score of the transition that ends the cycle. */
export const algorithmAWithoutLastScore = defineModel({
  parameters: { theta: 0.5 },
  simulate({ theta }, random) {
    let [state, length, cost, slope, score] = [0, 0, 0, 0, 0];
    do {
      length++;
      cost += costOf(state, theta);
      slope += state + 1;
      const step = transition(state, theta, random);
      state = step.to;
      if (state !== 0) score += step.score;
    } while (state !== 0);
    return { length, cost, slope, scoredLength: score * length, scoredCost: score * cost };
  },
  objective: (mean) => (mean.slope + mean.scoredCost - (mean.cost * mean.scoredLength) / mean.length) / mean.length,
});
