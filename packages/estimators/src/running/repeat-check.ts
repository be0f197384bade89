import { isPromise, ModelCopy } from "@monro/engines";
import type { Job, Tally } from "../job.ts";
import type { CompiledModel, Kernel } from "../method.ts";
import { perform, type Steps, waitFor } from "../steps.ts";

/** The first pair of results that differ although their random numbers were the same. */
export type Mismatch = readonly [first: readonly number[], second: readonly number[]] | null;

function* resultsOf(compiled: CompiledModel, { theta, batch, first }: Job, calls: number): Steps<number[][]> {
  const copy = new ModelCopy(compiled, { theta, key: compiled.keyOf(batch), first });
  const results: number[][] = [];
  while (results.length < calls) {
    const result = copy.call();
    copy.read(isPromise(result) ? yield* waitFor(copy.settle(result)) : result);
    results.push([...copy.outputs]);
  }
  return results;
}

export function mismatchOf(first: readonly (readonly number[])[], second: readonly (readonly number[])[]): Mismatch {
  const at = first.findIndex((result, call) => result.some((value, output) => value !== second[call]![output]));
  return at < 0 ? null : [first[at]!, second[at]!];
}

function* compareRepeats(compiled: CompiledModel, job: Job): Steps<Tally<Mismatch>> {
  const calls = Math.floor(job.work / 2);
  const first = yield* resultsOf(compiled, job, calls);
  // A model that reads the clock must see another time. The wait is at most a millisecond, and ends on a frozen clock too.
  for (let now = Date.now(), looks = 0; Date.now() === now && looks < 1e5; looks++);
  const second = yield* resultsOf(compiled, job, calls);
  return { work: 2 * calls, operations: 2 * calls, blocks: [], discontinuities: [], notes: mismatchOf(first, second) };
}

/** Makes the same calls twice over, to catch `Math.random`, the clock and state kept between calls. */
export const repeatKernel: Kernel<null, Mismatch> = {
  name: "repeat",
  run: (compiled, job) => perform(compareRepeats(compiled, job)),
};
