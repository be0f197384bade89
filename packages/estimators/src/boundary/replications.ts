import { SobolPoints } from "@monro/engines";
import type { Job } from "../job.ts";
import type { BoundarySampler, SamplerDetail } from "./boundary-sampler.ts";

/** One traced replication and the two replays of a split. */
export const LEAST_REPLICATIONS = 3;

/** The replications among which splits compete to be replayed, unless they fill so many nodes first. */
const POOL = 128;
const POOL_NODES = 2 ** 15;
/** Four replays for each traced call, which costs about as much as they do together. */
const SPLITS_PER_REPLICATION = 2;

/** Spends a job's work on the boundary term of `simulate`. */
export function sampleReplications(sampler: BoundarySampler, { first, work, detail }: Job<SamplerDetail>): void {
  const { model, random } = sampler;
  for (let block = 1; block <= detail.blocks; block++) {
    const limit = Math.floor((work * block) / detail.blocks);
    let replication = first + Math.floor((work * (block - 1)) / detail.blocks);
    sampler.openBlock(replication);
    const points = new SobolPoints(sampler.chance);
    while (limit - sampler.work >= LEAST_REPLICATIONS) {
      const wanted = Math.min(POOL, Math.floor((limit - sampler.work) / LEAST_REPLICATIONS));
      model.restart();
      sampler.finder.openPool();
      while (model.tape.call < wanted && model.tape.nodeCount < POOL_NODES) {
        random.startReplication(replication++);
        model.checkpoint();
        sampler.trace(points);
      }
      const calls = model.tape.call;
      const affordable = Math.floor((limit - sampler.work) / 2);
      for (const chosen of sampler.closePool(calls, Math.min(SPLITS_PER_REPLICATION * calls, affordable))) {
        sampler.beginReplay(chosen);
        model.replayBoth();
        sampler.replayed += 2;
        if (model.replayHasDrawn) chosen.entry.notes.counts.redrawn++;
        sampler.credit(chosen, model.difference, 1);
      }
      sampler.bookPool(1);
    }
  }
}
