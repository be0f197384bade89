import { isPromise, ModelCopy, readFirstOutputs } from "@monro/engines";
import { DeadlockWatcher, type Warning, watch } from "@monro/simulation";
import type { Setup, Tally } from "../job.ts";
import type { Kernel } from "../method.ts";
import { watchState } from "./idle-state.ts";

/** What one call shows of a model. */
export interface FirstLook extends Pick<Setup, "outputs" | "shape" | "outside"> {
  readonly draws: number;
  readonly randomStart: boolean;
  /** Whether it runs a `Simulation`. */
  readonly processes: boolean;
  readonly deadlock?: Warning | undefined;
  /** Set where `step` never changes its state. */
  readonly idleState?: Warning | undefined;
}

export interface FirstLookDetail {
  /** The most steps to wait for a chain's state to change. They are beside the job's work. */
  readonly steps: number;
}

/** The calls by processes after which the search for a deadlock ends. They take some tens of milliseconds. */
const MOST_WATCHED_CALLS = 1e5;

/** Goes on calling a model that has just been called, as a deadlock may come in only some of its runs. */
function seekDeadlock(copy: ModelCopy, watcher: DeadlockWatcher, most: number): { work: number; deadlock?: Warning } {
  for (let work = 1; ; work++) {
    const deadlock = copy.doer === "step" ? watcher.afterStep() : watcher.afterReplication();
    if (deadlock) return { work, deadlock };
    if (work >= most || watcher.calls > MOST_WATCHED_CALLS) return { work };
    watch(watcher, () => copy.call());
  }
}

/**
 * Calls the model once, before anything is known of what it returns. The tally's block holds its outputs. A model with
 * processes may be called as often as the job's work allows.
 */
export const firstLookKernel: Kernel<FirstLookDetail, FirstLook> = {
  name: "first-look",
  run(compiled, { theta, batch, first, work: most, detail }) {
    const copy = new ModelCopy(compiled, { theta, key: compiled.keyOf(batch), first });
    const watcher = new DeadlockWatcher();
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
          processes: watcher.calls > 0,
        };
        return { work: 1, operations: 1, blocks: [{ count: 1, sums: values }], discontinuities: [], notes };
      } catch (thrown) {
        throw copy.failure(thrown);
      }
    };
    const result = watch(watcher, () => copy.call());
    if (isPromise(result)) return copy.settle(result).then((settled) => tallyOf(settled, true));
    const tally = tallyOf(result, false);
    if (watcher.calls === 0 && (copy.doer !== "step" || tally.notes!.outside)) return tally;
    const { work, ...found } = watcher.calls > 0 ? seekDeadlock(copy, watcher, most) : watchState(copy, detail.steps);
    return { ...tally, work, operations: work, notes: { ...tally.notes!, ...found } };
  },
};
