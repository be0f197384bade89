import { ModelCopy } from "@monro/engines";
import type { Job, Tally } from "../job.ts";
import type { CompiledModel, Kernel } from "../method.ts";

/** The first pair of results that differ although their random numbers were the same. */
export type Mismatch = readonly [first: readonly number[], second: readonly number[]] | null;

async function resultsOf(compiled: CompiledModel, { theta, batch, first }: Job, calls: number): Promise<number[][]> {
  const copy = new ModelCopy(compiled, { theta, key: compiled.keyOf(batch), first });
  const results: number[][] = [];
  while (results.length < calls) {
    copy.read(await copy.settle(copy.call()));
    results.push([...copy.outputs]);
  }
  return results;
}

/** Makes the same calls twice over, to catch `Math.random`, the clock and state kept between calls. */
export const repeatKernel: Kernel<null, Mismatch> = {
  name: "repeat",
  async run(compiled, job): Promise<Tally<Mismatch>> {
    const calls = Math.floor(job.work / 2);
    const first = await resultsOf(compiled, job, calls);
    await new Promise((resolve) => setTimeout(resolve, 2)); // so that a clock has moved on
    const second = await resultsOf(compiled, job, calls);
    const at = first.findIndex((result, call) => result.some((value, output) => value !== second[call]![output]));
    const notes: Mismatch = at < 0 ? null : [first[at]!, second[at]!];
    return { work: 2 * calls, operations: 2 * calls, blocks: [], discontinuities: [], notes };
  },
};
