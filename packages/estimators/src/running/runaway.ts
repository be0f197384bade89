import { ModelCopy } from "@monro/engines";
import type { Job, Tally } from "../job.ts";
import type { Kernel } from "../method.ts";

/** A state that grows in proportion to the run is at least so many times as large at its end as after its first quarter. */
const GROWTH = 2.5;

/** The sum of the sizes of the finite numbers in a state, and of its lists' lengths. */
function sizeOf(value: unknown, seen = new Set<unknown>()): number {
  if (typeof value === "number") return Number.isFinite(value) ? Math.abs(value) : 0;
  if (typeof value !== "object" || value === null || seen.has(value)) return 0;
  seen.add(value);
  const parts = value instanceof Map || value instanceof Set ? [...value.values()] : Object.values(value);
  return parts.reduce((total: number, part) => total + 1 + sizeOf(part, seen), 0);
}

/**
 * Whether a chain runs away behind an output that has hit its ceiling, such as the share of late customers. That output
 * varies at first and then never again, while the chain stops regenerating. Without `regenerates` the state must grow
 * and, as a clock grows too, every output must have stopped.
 */
export const runawayKernel: Kernel<null, boolean> = {
  name: "runaway",
  run(compiled, { theta, batch, first, work }): Tally<boolean> {
    const copy = new ModelCopy(compiled, { theta, key: compiled.keyOf(batch), first });
    const previous = new Float64Array(compiled.width);
    const lastChanges = new Array<number>(compiled.width).fill(0);
    const quarter = Math.floor(work / 4);
    let [lastRegeneration, earlySize] = [0, 0];
    for (let step = 0; step < work; step++) {
      copy.read(copy.call());
      for (const [output, value] of copy.outputs.entries()) if (value !== previous[output]) lastChanges[output] = step;
      previous.set(copy.outputs);
      if (copy.regenerates()) lastRegeneration = step;
      if (step === quarter) earlySize = sizeOf(copy.state);
    }
    const hasStopped = compiled.problem.model.regenerates
      ? lastRegeneration < quarter && lastChanges.some((step) => step > 0 && step < quarter)
      : sizeOf(copy.state) > GROWTH * earlySize && Math.max(...lastChanges) < quarter && previous.some(Boolean);
    return { work, operations: work, blocks: [], discontinuities: [], notes: hasStopped };
  },
};

export function runawayJob(theta: readonly number[], batch: number, work: number): Job<null> {
  return { kernel: runawayKernel.name, theta, batch, first: 0, work, detail: null };
}
