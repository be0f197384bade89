import { NotCompilable } from "@monro/engines";
import type { Job, Tally } from "../job.ts";
import type { Kernel } from "../method.ts";
import type { PairAdaptation } from "./adaptation.ts";
import { BoundarySampler } from "./boundary-sampler.ts";
import { type ChainDetail, sampleChain } from "./chain.ts";
import type { JitterEffect } from "./jitter.ts";
import type { LocationNotes } from "./location-book.ts";
import type { ObjectiveWeights } from "./objective-weights.ts";
import { sampleReplications } from "./replications.ts";
import { withTracedModel } from "./traced-models.ts";

export interface BoundaryNotes {
  readonly locations: readonly LocationNotes[];
  readonly objectiveWeights: ObjectiveWeights | undefined;
  readonly jitterEffect: JitterEffect;
  /** For a long-run model. */
  readonly pairs: PairAdaptation | undefined;
  readonly cramped: boolean;
}

function tallyOf(sampler: BoundarySampler, job: Job<ChainDetail>): Tally<BoundaryNotes> {
  const follower = sampler.model.longRun ? sampleChain(sampler, job) : undefined;
  if (!follower) sampleReplications(sampler, job);
  const { search, replays } = sampler.operations();
  const notes = {
    locations: sampler.book.entries.map(({ notes }) => notes),
    jitterEffect: sampler.jitterEffect,
    objectiveWeights: sampler.scale.objectiveWeights,
    pairs: follower && { counts: follower.counts, lulls: follower.lulls, horizon: follower.horizon },
    cramped: follower?.isCramped ?? false,
  };
  return { work: sampler.work, operations: search + replays, blocks: sampler.blocks, discontinuities: [], notes };
}

/** Sums the boundary term: equation (12) of Gaivoronski, Shi and Sreenivas (1992), less its pathwise part. */
export const boundaryKernel: Kernel<ChainDetail, BoundaryNotes> = {
  name: "boundary",
  run(compiled, job) {
    try {
      return withTracedModel(compiled, job.theta, (model) => tallyOf(new BoundarySampler(compiled, model, job), job));
    } catch (thrown) {
      if (!(thrown instanceof NotCompilable)) throw thrown;
      const refusal = { reason: thrown.message, place: thrown.place };
      return { work: 0, operations: 0, blocks: [], discontinuities: [], refusal };
    }
  },
};
