import { finiteDifferenceMethod } from "../differences/finite-difference.ts";
import { spsaMethod } from "../differences/spsa.ts";
import type { Context, Method } from "../method.ts";
import { leastCalls } from "../sampling/shares.ts";

/** The least work for a short chain, at so much a step, that also holds one difference. */
export function leastChainWork(context: Context, workPerStep: number): number {
  return Math.max(leastCalls(context) * workPerStep, spsaMethod.leastWork(context));
}

/**
 * Where a chain drifts, the outputs that a score is credited with grow without bound and drown it. So a search, which
 * shows itself by a rough probe, takes differences with common numbers at first and after each probe that did not
 * settle, until one does.
 */
export function withWayOut(design: Method["design"]): Method["design"] {
  return (context, probe) => {
    const adrift = (context.memory.adrift as boolean | undefined) ?? (probe.rough ? true : undefined);
    if (adrift === undefined) return design(context, probe);
    const plain = { ...context, options: {} };
    const differences = [finiteDifferenceMethod, spsaMethod].find((method) => method.leastWork(plain) <= probe.work);
    const { jobs, conclude } = adrift && differences ? differences.design(plain, probe) : design(context, probe);
    return {
      jobs,
      conclude(tallies) {
        const measurement = conclude(tallies);
        return { ...measurement, learned: { ...measurement.learned, adrift: measurement.settled === false } };
      },
    };
  };
}
