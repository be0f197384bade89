import { NotCompilable } from "@monro/engines";
import { EndlessCall, MissingCdf, placingMisuse } from "@monro/simulation";
import type { Job, Setup, Tally } from "../job.ts";
import type { Kernel } from "../method.ts";
import { type MeansDetail, meansKernel } from "../sampling/means-kernel.ts";
import { compiledModelUser } from "./compiled-model.ts";

function refused(reason: string, place: string): Tally {
  return { work: 0, operations: 0, blocks: [], discontinuities: [], refusal: { reason, place } };
}

function isAllFinite({ blocks }: Tally): boolean {
  return blocks.every(({ sums }) => sums.every(Number.isFinite));
}

/** Compiled code knows nothing of the user's lines. If the model is at fault, its own functions now throw to say so. */
function repeatPlainly(model: unknown, setup: Setup, job: Job): void {
  const mostDraws = (job.detail as Partial<MeansDetail> | null)?.mostDraws;
  const plain = { ...job, detail: { blocks: 1, warmUp: 0, mostDraws } };
  // A model that was compiled is never asynchronous, so this ends at once.
  void runGuarded(model, { ...setup, engine: "replay" }, meansKernel as Kernel, plain);
}

/** Runs a job. What goes wrong in compiled code ends as the model's own error or else as a refusal, never as a number. */
export function runGuarded(model: unknown, setup: Setup, kernel: Kernel, job: Job): Tally | Promise<Tally> {
  const run = (): Tally | Promise<Tally> =>
    compiledModelUser(
      model,
      setup,
    )((compiled, detour) => {
      const tally = kernel.run(compiled, job);
      return detour && !(tally instanceof Promise)
        ? { ...tally, detour: { reason: detour.message, place: detour.place } }
        : tally;
    });
  let reason = "a derivative is not a finite number";
  try {
    const tally = run();
    if (setup.engine === "replay" || tally instanceof Promise || isAllFinite(tally)) return tally;
  } catch (thrown) {
    if (thrown instanceof NotCompilable) return refused(thrown.message, thrown.place);
    if (setup.engine === "replay") throw placingMisuse(thrown, run);
    if (MissingCdf.caused(thrown)) throw thrown;
    const isBare = thrown instanceof EndlessCall;
    if (!isBare && EndlessCall.caused(thrown)) throw thrown;
    reason = isBare ? "one call makes too many draws to follow" : `its compiled form failed with ${String(thrown)}`;
  }
  repeatPlainly(model, setup, job);
  return refused(reason, "the model");
}
