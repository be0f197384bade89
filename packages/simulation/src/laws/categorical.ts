import type { DiscreteLaw, LawArguments } from "./law.ts";
import { isCount } from "./log-terms.ts";
import { demand, unlessNonNegative } from "./requirements.ts";

function sumOfFirst(count: number, weights: LawArguments): number {
  let sum = 0;
  for (let i = 0; i < count && i < weights.length; i++) sum += weights[i]!;
  return sum;
}

const totalOf = (weights: LawArguments): number => sumOfFirst(weights.length, weights);

/** Arguments: the weights, which need not add up to 1. The value is an index. */
export const categorical: DiscreteLaw = {
  name: "categorical",
  arity: Infinity,
  discrete: true,
  objection(weights) {
    for (let i = 0; i < weights.length; i++) {
      const weight = weights[i]!;
      if (!(Number.isFinite(weight) && weight >= 0)) return unlessNonNegative(`weights[${i}]`, weight);
    }
    const total = totalOf(weights);
    return total > 0 && total < Infinity ? undefined : demand("weights", "a list with a finite sum above 0", weights);
  },
  quantile(u, weights) {
    const target = u * totalOf(weights);
    let sum = 0;
    for (let i = 0; i < weights.length - 1; i++) {
      sum += weights[i]!;
      if (sum >= target && sum > 0) return i;
    }
    return weights.length - 1;
  },
  cdf: (value, weights) => sumOfFirst(Math.floor(value) + 1, weights) / totalOf(weights),
  logDensity: (value, weights) =>
    isCount(value) && value < weights.length ? Math.log(weights[value]! / totalOf(weights)) : -Infinity,
  score(value, weights, into) {
    into.fill(-1 / totalOf(weights), 0, weights.length);
    into[value]! += 1 / weights[value]!;
  },
  supportMoves: (weights, argument) => weights[argument] === 0,
  largest: (weights) => weights.length - 1,
  cdfSlopes(value, weights, into) {
    const total = totalOf(weights);
    const share = sumOfFirst(Math.floor(value) + 1, weights) / total;
    for (let i = 0; i < weights.length; i++) into[i] = ((i <= value ? 1 : 0) - share) / total;
  },
};
