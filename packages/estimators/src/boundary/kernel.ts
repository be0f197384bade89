import { NotCompilable, TracedModel } from "@monro/engines";
import type { Problem } from "@monro/simulation";
import type { Job, Tally } from "../job.ts";
import type { CompiledModel, Kernel } from "../method.ts";
import type { PairAdaptation } from "./adaptation.ts";
import { BoundarySampler } from "./boundary-sampler.ts";
import { type ChainDetail, sampleChain } from "./chain.ts";
import type { JitterEffect } from "./jitter.ts";
import type { LocationNotes } from "./location-book.ts";
import type { ObjectiveWeights } from "./objective-weights.ts";
import { sampleReplications } from "./replications.ts";

export interface BoundaryNotes {
  readonly locations: readonly LocationNotes[];
  readonly objectiveWeights: ObjectiveWeights | undefined;
  readonly jitterEffect: JitterEffect;
  /** For a long-run model. */
  readonly pairs: PairAdaptation | undefined;
  readonly cramped: boolean;
}

const tracedModels = new WeakMap<Problem, TracedModel>();

/** Lifts a run's model once. Throws NotCompilable. */
export function tracedModelOf(compiled: CompiledModel): TracedModel {
  const model = tracedModels.get(compiled.problem) ?? new TracedModel(compiled);
  tracedModels.set(compiled.problem, model);
  return model;
}

/** A job's cost in plain calls. The constants are rough counts of machine operations. */
function operationsOf({ traced, replayed, finder: { effort }, book }: BoundarySampler): number {
  const nodes = effort.nodes / Math.max(1, effort.calls);
  const plainCall = 8 + (24 * effort.draws) / Math.max(1, effort.calls) + 0.5 * nodes;
  const splits = book.entries.reduce((sum, { notes }) => sum + notes.counts.sampled, 0);
  const calls = traced * (100 + 2 * plainCall + 20 * nodes) + replayed * (80 + 2 * plainCall + 3 * nodes);
  return (calls + 500 * splits + 400 * effort.examinations + 10 * effort.visits) / plainCall;
}

function tallyOf(sampler: BoundarySampler, job: Job<ChainDetail>): Tally<BoundaryNotes> {
  const follower = sampler.model.longRun ? sampleChain(sampler, job) : undefined;
  if (!follower) sampleReplications(sampler, job);
  const notes = {
    locations: sampler.book.entries.map(({ notes }) => notes),
    jitterEffect: sampler.jitterEffect,
    objectiveWeights: sampler.scale.objectiveWeights,
    pairs: follower && { counts: follower.counts, lulls: follower.lulls, horizon: follower.horizon },
    cramped: follower?.isCramped ?? false,
  };
  return { work: sampler.work, operations: operationsOf(sampler), blocks: sampler.blocks, discontinuities: [], notes };
}

/** Sums the boundary term: equation (12) of Gaivoronski, Shi and Sreenivas (1992), less its pathwise part. */
export const boundaryKernel: Kernel<ChainDetail, BoundaryNotes> = {
  name: "boundary",
  run(compiled, job) {
    let sampler: BoundarySampler | undefined;
    try {
      sampler = new BoundarySampler(compiled, tracedModelOf(compiled), job);
      return tallyOf(sampler, job);
    } catch (thrown) {
      if (!(thrown instanceof NotCompilable)) throw thrown;
      const refusal = { reason: thrown.message, place: thrown.place };
      return { work: sampler?.work ?? 0, operations: 0, blocks: [], discontinuities: [], refusal };
    }
  },
};
