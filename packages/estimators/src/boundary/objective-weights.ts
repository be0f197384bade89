import type { Subject } from "@monro/engines";
import { applyObjective, UndefinedObjective } from "../objective/chain-rule.ts";
import { Quantities } from "../objective/quantities.ts";

/** `[quantity][output]`: how the objective and each constraint weigh a jump of the outputs, free of units. */
export type ObjectiveWeights = readonly (readonly number[])[];

/**
 * Each quantity's derivatives in the means, divided by how far it moves when each mean moves by its own size. Where
 * they do not exist at these means, all outputs count alike.
 */
export function objectiveWeightsAt(
  subject: Subject,
  theta: readonly number[],
  means: readonly number[],
): ObjectiveWeights {
  const sizes = means.map((mean) => Math.abs(mean) || 1);
  const moves = sizes.map((size, output) => sizes.map((_, other) => (other === output ? size : 0)));
  try {
    const quantities = new Quantities(subject, means);
    const moved = applyObjective(quantities, theta, { value: means, errors: moves, freedom: 0, bias: sizes }).errors;
    return Array.from({ length: 1 + quantities.constraintNames.length }, (_, quantity) => {
      const whole = moved.reduce((sum, change) => sum + Math.abs(change[quantity]!), 0) || 1;
      return moved.map((change, output) => change[quantity]! / sizes[output]! / whole);
    });
  } catch (thrown) {
    if (thrown instanceof UndefinedObjective) return [sizes.map((size) => 1 / size)];
    throw thrown;
  }
}
