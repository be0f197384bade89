import { NotCompilable, TracedModel } from "@monro/engines";
import type { Problem } from "@monro/simulation";
import type { Job, Tally } from "../job.ts";
import type { Bench, Kernel } from "../method.ts";
import { type ChainDetail, surveyChains } from "./chain.ts";
import type { PairLessons } from "./lessons.ts";
import { surveyReplications } from "./replications.ts";
import type { SiteNotes } from "./site-book.ts";
import { Survey, VISITS_PER_EXAMINATION } from "./survey.ts";

export interface BoundaryNotes {
  readonly sites: readonly SiteNotes[];
  /** For a long-run model. */
  readonly pairs: PairLessons | undefined;
  readonly cramped: boolean;
}

/** What a traced call and a replayed call cost, in plain calls. */
const TRACED_CALL = 16;
const REPLAYED_CALL = 5;

const tracedModels = new WeakMap<Problem, TracedModel>();

/** Lifts a run's model once. Throws NotCompilable. */
export function tracedModelOf(bench: Bench): TracedModel {
  const model = tracedModels.get(bench.problem) ?? new TracedModel(bench);
  tracedModels.set(bench.problem, model);
  return model;
}

function operationsOf({ traced, replayed, nodes, examinations, examinationVisits }: Survey): number {
  const visits = examinationVisits + VISITS_PER_EXAMINATION * examinations;
  return TRACED_CALL * traced + REPLAYED_CALL * replayed + (visits * traced) / (nodes + 8 * traced + 1);
}

function tallyOf(survey: Survey, job: Job<ChainDetail>): Tally<BoundaryNotes> {
  const follower = survey.model.longRun ? surveyChains(survey, job) : undefined;
  if (!follower) surveyReplications(survey, job);
  const notes = {
    sites: survey.book.entries.map(({ notes }) => notes),
    pairs: follower && { counts: follower.counts, lulls: follower.lulls, horizon: follower.horizon },
    cramped: follower?.isCramped ?? false,
  };
  return { work: survey.work, operations: operationsOf(survey), blocks: survey.blocks, hazards: [], notes };
}

/** Sums the boundary term: equation (12) of Gaivoronski, Shi and Sreenivas (1992), less its pathwise part. */
export const boundaryKernel: Kernel<ChainDetail, BoundaryNotes> = {
  name: "boundary",
  run(bench, job) {
    let survey: Survey | undefined;
    try {
      survey = new Survey(bench, tracedModelOf(bench), job);
      return tallyOf(survey, job);
    } catch (thrown) {
      if (!(thrown instanceof NotCompilable)) throw thrown;
      const refusal = { reason: thrown.message, place: thrown.place };
      return { work: survey?.work ?? 0, operations: 0, blocks: [], hazards: [], refusal };
    }
  },
};
