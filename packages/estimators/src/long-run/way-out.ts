import { finiteDifferenceMethod } from "../differences/finite-difference.ts";
import type { Method } from "../method.ts";

/**
 * Where a chain drifts, the outputs that a score is credited with grow without bound and drown it. So after a probe
 * that did not settle, rough probes take their direction from differences with common numbers, until one settles.
 */
export function withWayOut(design: Method["design"]): Method["design"] {
  return (context, probe) => {
    const plain = { ...context, options: {} };
    const lost =
      probe.rough && context.memory.adrift !== false && probe.work >= finiteDifferenceMethod.leastWork(plain);
    const { jobs, conclude } = lost ? finiteDifferenceMethod.design(plain, probe) : design(context, probe);
    return {
      jobs,
      conclude(tallies) {
        const measurement = conclude(tallies);
        return { ...measurement, learned: { ...measurement.learned, adrift: measurement.settled === false } };
      },
    };
  };
}
