import { findRareBranches, type Look, type RareFindings } from "@monro/engines";
import type { Kernel } from "../method.ts";

export type RareDetail = Pick<Look, "plain" | "draws" | "planned">;

/** Looks for rare branches at one theta. Most models have none, and it then spends only the work that watches. */
export const rareKernel: Kernel<RareDetail, RareFindings> = {
  name: "rare-branches",
  run(compiled, { theta, batch, work: most, detail }) {
    const notes = findRareBranches(compiled, { ...detail, theta, key: compiled.keyOf(batch), most });
    return { work: notes.work, operations: notes.work, blocks: [], discontinuities: [], notes };
  },
};
