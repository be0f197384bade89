import { defineModel } from "@monro/simulation";

const logistic = (x: number): number => 1 / (1 + Math.exp(-x));

/**
 * Condition-based replacement. Parts wear at random, and one whose wear reaches 1 has failed and forces a visit. After
 * each period's inspection, the policy decides whether to pay for a visit anyway, and which parts a visit replaces.
 */
export const replacementPolicy = defineModel({
  parameters: {
    visitBias: { start: 0 },
    visitWeights: { start: [0, 0, 0, 0, 0] },
    partBias: { start: [0, 0, 0, 0, 0] },
    partWeights: { start: [0, 0, 0, 0, 0] },
    meanWear: [0.05, 0.07, 0.09, 0.12, 0.15],
    partCost: [5, 4, 3, 2, 2],
    visitCost: 10,
    failureCost: 25,
  },
  initial: () => ({ wear: [0, 0, 0, 0, 0] }),
  step({ wear }, p, random) {
    const choices = random.stream("policy");
    let [urge, hasFailure] = [p.visitBias, false];
    for (let i = 0; i < wear.length; i++) {
      urge += p.visitWeights[i]! * wear[i]! ** 4;
      hasFailure ||= wear[i]! >= 1;
    }
    const visits = choices.bernoulli(logistic(urge)) || hasFailure;
    let cost = visits ? p.visitCost : 0;
    for (let i = 0; i < wear.length; i++) {
      const failed = wear[i]! >= 1;
      if (visits && (failed || choices.bernoulli(logistic(p.partBias[i]! + p.partWeights[i]! * (2 * wear[i]! - 1))))) {
        cost += p.partCost[i]! + (failed ? p.failureCost : 0);
        wear[i] = 0;
      }
      wear[i] = Math.min(1, wear[i]! + random.exponential(p.meanWear[i]!));
    }
    return cost;
  },
});
