import { isModelFailure } from "@monro/engines";
import type { Observation, Probe } from "@monro/statistics";
import { UndefinedObjective } from "../objective/chain-rule.ts";
import type { Steps } from "../steps.ts";

/**
 * Observes probes, and answers a tentative one at which the model or its objective fails with that `failure`. Probes
 * that ran beside it are observed again, each alone. `charge` is told of the work of a probe that failed.
 */
export function* observeTentatively(
  probes: readonly Probe[],
  observe: (probes: readonly Probe[]) => Steps<Observation[]>,
  charge: (work: number) => void,
): Steps<Observation[]> {
  try {
    return yield* observe(probes);
  } catch (thrown) {
    const isOwn = isModelFailure(thrown) || thrown instanceof UndefinedObjective;
    if (!isOwn || !probes.some(({ tentative }) => tentative)) throw thrown;
    if (probes.length === 1) {
      const { work } = probes[0]!;
      charge(work);
      const estimate = { value: [], errors: [], freedom: 0, bias: [] };
      return [{ work, quantities: 0, estimate, settled: false, failure: (thrown as Error).message }];
    }
  }
  const observations: Observation[] = [];
  for (const probe of probes) observations.push(...(yield* observeTentatively([probe], observe, charge)));
  return observations;
}
