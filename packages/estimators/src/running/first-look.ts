import { isPromise, ModelCopy, readFirstOutputs } from "@monro/engines";
import type { Setup, Tally } from "../job.ts";
import type { Kernel } from "../method.ts";
import { RareDraws } from "./rare-draws.ts";

/** What one call shows of a model. */
export interface FirstLook extends Pick<Setup, "outputs" | "shape" | "outside"> {
  readonly draws: number;
  readonly randomStart: boolean;
  readonly rareDraws: boolean;
}

/** Calls the model once, before anything is known of what it returns. The tally's block holds its outputs. */
export const firstLookKernel: Kernel<null, FirstLook> = {
  name: "first-look",
  run(compiled, { theta, batch, first }) {
    const copy = new ModelCopy(compiled, { theta, key: compiled.keyOf(batch), first });
    const rare = new RareDraws();
    rare.watch(copy.random);
    const tallyOf = (result: unknown, waited: boolean): Tally<FirstLook> => {
      try {
        const { outputs, shape, values } = readFirstOutputs(result, copy.doer);
        const draws = copy.random.draws;
        const notes = {
          outputs,
          shape,
          outside: waited || copy.random.seedCalled,
          draws,
          randomStart: copy.startedAtRandom,
          rareDraws: rare.seen.size > 0,
        };
        return { work: 1, operations: 1, blocks: [{ count: 1, sums: values }], discontinuities: [], notes };
      } catch (thrown) {
        throw copy.failure(thrown);
      }
    };
    const result = copy.call();
    return isPromise(result) ? copy.settle(result).then((settled) => tallyOf(settled, true)) : tallyOf(result, false);
  },
};
