import { SobolPoints } from "@monro/engines";
import type { Job } from "../job.ts";
import type { Survey, SurveyDetail } from "./survey.ts";

/** One traced replication and the two replays of a split. */
export const LEAST_REPLICATIONS = 3;

/** The replications among which splits compete to be replayed, unless they fill so many nodes first. */
const POOL = 128;
const POOL_NODES = 2 ** 15;
const SPLITS_PER_REPLICATION = 2;

/** Spends a job's work on the boundary term of `simulate`. */
export function surveyReplications(survey: Survey, { first, work, detail }: Job<SurveyDetail>): void {
  const { model, random } = survey;
  for (let block = 1; block <= detail.blocks; block++) {
    const limit = Math.floor((work * block) / detail.blocks);
    let replication = first + Math.floor((work * (block - 1)) / detail.blocks);
    survey.openBlock(replication);
    const points = new SobolPoints(survey.chance);
    while (limit - survey.work >= LEAST_REPLICATIONS) {
      const wanted = Math.min(POOL, Math.floor((limit - survey.work) / LEAST_REPLICATIONS));
      model.restart();
      survey.finder.openPool();
      while (model.tape.call < wanted && model.tape.nodeCount < POOL_NODES) {
        random.startReplication(replication++);
        model.checkpoint();
        survey.trace(points);
      }
      const calls = model.tape.call;
      const affordable = Math.floor((limit - survey.work) / 2);
      for (const chosen of survey.closePool(calls, Math.min(SPLITS_PER_REPLICATION * calls, affordable))) {
        survey.beginReplay(chosen);
        model.replayBoth();
        survey.replayed += 2;
        survey.credit(chosen, model.difference, 1);
      }
      survey.bookPool(1);
    }
  }
}
