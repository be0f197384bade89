import { Interrupted, type Sampler } from "@monro/estimators";
import type { Stopped } from "../run/run-contract.ts";

/** How much a series of rounds may spend, and when it may stop. */
export interface Allowance {
  /** The sampler's work at which the rounds must end. */
  readonly until: number;
  /** The work of the smallest useful round. */
  readonly first: number;
  /** Whether a precision may end them early. They then grow more slowly, so as to overshoot it less. */
  readonly mayStop: boolean;
}

/** The work of the next round. Each is a fixed multiple of all before it, and the last, the largest, ends on the limit. */
function roundWork(spent: number, left: number, { first, mayStop }: Allowance): number {
  const growth = mayStop ? 2 : 5;
  let total = spent + left;
  while (total / growth - spent >= Math.max(first, spent / 2)) total /= growth;
  return Math.floor(total - spent);
}

/**
 * Does ever larger rounds, so that there is a result at any moment. `round` spends at most the work that it is given,
 * and says whether the result is precise enough.
 */
export async function inRounds(
  sampler: Sampler,
  allowance: Allowance,
  round: (work: number, index: number) => Promise<boolean>,
): Promise<Stopped> {
  const before = sampler.work;
  try {
    for (let index = 0; ; index++) {
      const left = allowance.until - sampler.work;
      const work = roundWork(sampler.work - before, left, allowance);
      const precise = await round(work, index);
      if (precise && allowance.mayStop) return "precision";
      if (work >= left) return "budget";
    }
  } catch (thrown) {
    if (thrown instanceof Interrupted) return "interrupted";
    throw thrown;
  }
}
