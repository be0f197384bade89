import { isPromise, ModelCopy } from "@monro/engines";
import type { Job, Tally } from "../job.ts";
import type { Kernel } from "../method.ts";

/** More calls catch rarer differences between two copies of a model, and delay the start of each copy. */
const CALLS = { replications: 8, chain: 200, outside: 2 };

function sumOfNumbers(result: unknown): number {
  if (typeof result !== "object" || result === null) return Number(result);
  return Object.values(result).reduce<number>(
    (sum, part, at) => sum + Math.sqrt(at + 2) * (sumOfNumbers(part) || 0),
    0,
  );
}

/** Makes a few calls, and notes one number for each that changes with any of its results. */
export const seededCallsKernel: Kernel<null, number[]> = {
  name: "seeded-calls",
  async run(compiled, { theta, batch, first, work }): Promise<Tally<number[]>> {
    const copy = new ModelCopy(compiled, { theta, key: compiled.keyOf(batch), first });
    const notes: number[] = [];
    for (let calls = work; notes.length < calls; ) {
      const result = copy.call();
      if (isPromise(result) || copy.random.seedCalled) calls = CALLS.outside;
      notes.push(sumOfNumbers(await copy.settle(result)) || 0);
    }
    return { work: notes.length, operations: notes.length, blocks: [], discontinuities: [], notes };
  },
};

export function seededCallsJob(theta: readonly number[], longRun: boolean): Job<null> {
  const work = CALLS[longRun ? "chain" : "replications"];
  return { kernel: seededCallsKernel.name, theta, batch: 0, first: 0, work, detail: null };
}
