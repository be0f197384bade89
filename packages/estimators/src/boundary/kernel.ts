import { NotCompilable, TracedModel } from "@monro/engines";
import type { Problem } from "@monro/simulation";
import type { Job, Tally } from "../job.ts";
import type { CompiledModel, Kernel } from "../method.ts";
import { type ChainDetail, surveyChain } from "./chain.ts";
import type { JitterEffect } from "./jitter.ts";
import type { Lenses } from "./lenses.ts";
import type { PairLessons } from "./lessons.ts";
import { surveyReplications } from "./replications.ts";
import type { SiteNotes } from "./site-book.ts";
import { Survey } from "./survey.ts";

export interface BoundaryNotes {
  readonly sites: readonly SiteNotes[];
  readonly lenses: Lenses | undefined;
  readonly jitterEffect: JitterEffect;
  /** For a long-run model. */
  readonly pairs: PairLessons | undefined;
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
function operationsOf({ traced, replayed, finder: { effort }, book }: Survey): number {
  const nodes = effort.nodes / Math.max(1, effort.calls);
  const plainCall = 8 + (24 * effort.draws) / Math.max(1, effort.calls) + 0.5 * nodes;
  const splits = book.entries.reduce((sum, { notes }) => sum + notes.counts.sampled, 0);
  const calls = traced * (100 + 2 * plainCall + 20 * nodes) + replayed * (80 + 2 * plainCall + 3 * nodes);
  return (calls + 500 * splits + 400 * effort.examinations + 10 * effort.visits) / plainCall;
}

function tallyOf(survey: Survey, job: Job<ChainDetail>): Tally<BoundaryNotes> {
  const follower = survey.model.longRun ? surveyChain(survey, job) : undefined;
  if (!follower) surveyReplications(survey, job);
  const notes = {
    sites: survey.book.entries.map(({ notes }) => notes),
    jitterEffect: survey.jitterEffect,
    lenses: survey.scale.lenses,
    pairs: follower && { counts: follower.counts, lulls: follower.lulls, horizon: follower.horizon },
    cramped: follower?.isCramped ?? false,
  };
  return { work: survey.work, operations: operationsOf(survey), blocks: survey.blocks, discontinuities: [], notes };
}

/** Sums the boundary term: equation (12) of Gaivoronski, Shi and Sreenivas (1992), less its pathwise part. */
export const boundaryKernel: Kernel<ChainDetail, BoundaryNotes> = {
  name: "boundary",
  run(compiled, job) {
    let survey: Survey | undefined;
    try {
      survey = new Survey(compiled, tracedModelOf(compiled), job);
      return tallyOf(survey, job);
    } catch (thrown) {
      if (!(thrown instanceof NotCompilable)) throw thrown;
      const refusal = { reason: thrown.message, place: thrown.place };
      return { work: survey?.work ?? 0, operations: 0, blocks: [], discontinuities: [], refusal };
    }
  },
};
