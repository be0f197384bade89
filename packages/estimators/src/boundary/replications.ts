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

/**
 * Traces a number of replications that is fixed beforehand, on Sobol points of their own, within the work up to `limit`.
 * Later points of a set make up for the earlier, so a number that depended on what those found would bias the mean.
 */
function sampleRound(sampler: BoundarySampler, first: number, count: number, limit: number): void {
  const { model, random } = sampler;
  const points = new SobolPoints(sampler.chance);
  for (let done = 0; done < count; ) {
    model.restart();
    sampler.finder.openPool();
    while (done < count && model.tape.call < POOL && model.tape.nodeCount < POOL_NODES) {
      random.startReplication(first + done++);
      model.checkpoint();
      sampler.trace(points);
    }
    const calls = model.tape.call;
    const affordable = Math.floor((limit - sampler.work - LEAST_REPLICATIONS * (count - done)) / 2);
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

/** The work to allow for a replication and its replays, by the splits of the job so far. Each has room for one at least. */
function workOfReplication({ finder: { effort } }: BoundarySampler): number {
  return 1 + 2 * Math.min(SPLITS_PER_REPLICATION, Math.max(1, effort.splits / Math.max(1, effort.calls)));
}

/** Spends a job's work on the boundary term of `simulate`. What a round leaves over goes to another. */
export function sampleReplications(sampler: BoundarySampler, { first, work, detail }: Job<SamplerDetail>): void {
  for (let block = 1; block <= detail.blocks; block++) {
    const limit = Math.floor((work * block) / detail.blocks);
    let replication = first + Math.floor((work * (block - 1)) / detail.blocks);
    sampler.openBlock(replication);
    while (limit - sampler.work >= LEAST_REPLICATIONS) {
      const count = Math.max(1, Math.floor((limit - sampler.work) / workOfReplication(sampler)));
      sampleRound(sampler, replication, count, limit);
      replication += count;
    }
  }
}
