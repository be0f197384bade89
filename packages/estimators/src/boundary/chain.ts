import { NotCompilable } from "@monro/engines";
import type { Job } from "../job.ts";
import type { PairAdaptation } from "./adaptation.ts";
import type { BoundarySampler, SamplerDetail } from "./boundary-sampler.ts";
import { LEAST_HORIZON } from "./horizon.ts";
import { PairFollower } from "./pair-follower.ts";
import { LEAST_REPLAYS_PER_STEP } from "./repeats.ts";
import type { Chosen } from "./split-finder.ts";

export interface ChainDetail extends SamplerDetail {
  readonly pairs: PairAdaptation;
  readonly warmUp: number;
}

/** A warm-up, a few traced steps and a pair or two, at the shortest horizon. */
export const LEAST_STEPS = 8 * LEAST_HORIZON;

/** The steps among which splits compete to be replayed. More pick better, and keep more copies of the state. */
const POOL = 512;
/** The traced steps that a block keeps however well repeats pay. With fewer, the search for splits is itself too noisy. */
const LEAST_BLOCK = 64;
/** The operations that a traced step may spend on copying the state. A dearer state is copied less often. */
const COPYING_PER_STEP = 640;
/** A pair begins only with this much work left for each step of its horizon: two runs, and their way to the split. */
const ROOM_PER_HORIZON = 3;
/** The tape is cleared once it has so many nodes and has earned the steps that led into it, so memory stays flat. */
const USUAL_NODES = 2 ** 17;
const LEAD_INS_PER_TAPE = 16;
/** It is cleared whatever that costs at so many nodes, which take about 200 MB with what examines them. */
const MOST_NODES = 2 ** 22;

/** Puts them in random order, so that those for which the work suffices are a fair sample. */
function shuffle(chosen: Chosen[], { chance }: BoundarySampler): void {
  for (let end = chosen.length - 1; end > 0; end--) {
    const other = Math.floor(chance.nextUniform() * (end + 1));
    const last = chosen[end]!;
    chosen[end] = chosen[other]!;
    chosen[other] = last;
  }
}

/** Traces the first steps of a tape, so that the forks after them find their derivatives and their draws on it. */
function warmUp(sampler: BoundarySampler, wanted: number, work: number): void {
  const { tape } = sampler.model;
  const steps = Math.floor(Math.min(wanted, (work - sampler.work) / 4));
  while (tape.call < steps) {
    sampler.trace();
    if (tape.nodeCount > MOST_NODES / 2) {
      throw new NotCompilable(`its warm-up of ${steps} steps has too many operations to record`, "the model");
    }
  }
}

/** Traces so many steps, and replays the splits picked from them with no more than `work` calls in all. */
function samplePool(sampler: BoundarySampler, follower: PairFollower, steps: number, work: number): void {
  const { model } = sampler;
  const [searched, found] = [sampler.operations().search, sampler.finder.effort.splits];
  sampler.finder.openPool();
  const spacing = Math.max(1, Math.min(follower.horizon.steps / 4, Math.ceil(model.code.saveCost / COPYING_PER_STEP)));
  for (let step = 0; step < steps; step++) {
    if (step % spacing === 0) model.checkpoint();
    sampler.trace();
  }
  const left = work - sampler.work;
  const pairsFor = (perStep: number): number => Math.ceil(Math.min(perStep * steps, left) / follower.usualWork);
  const chosen = sampler.closePool(steps, pairsFor(LEAST_REPLAYS_PER_STEP), pairsFor(follower.replaysPerStep));
  const { search, perReplay } = sampler.operations();
  follower.counts.pooledSteps += steps;
  follower.counts.pooledSplits += sampler.finder.effort.splits - found;
  follower.counts.searchWork += Math.max(0, search - searched) / perReplay;
  const worst = ROOM_PER_HORIZON * follower.horizon.steps;
  // In their own order the repeats of a split come together, and so get evenly spread points.
  if (left < worst + 3 * chosen.length * follower.usualWork) shuffle(chosen, sampler);
  let followed = 0;
  while (followed < chosen.length && work - sampler.work >= worst) {
    const next = chosen[followed++]!;
    follower.follow(next, work - sampler.work, followed < chosen.length && chosen[followed]!.split === next.split);
  }
  if (followed > 0) sampler.bookPool(chosen.length / followed);
}

/** Spends a job's work on the boundary term of `step`, per step of the long run. */
export function sampleChain(sampler: BoundarySampler, { first, work, detail }: Job<ChainDetail>): PairFollower {
  const { model, random, finder } = sampler;
  const { tape } = model;
  const follower = new PairFollower(sampler, detail.pairs, work / 8, work / detail.blocks / LEAST_BLOCK);
  random.startReplication(first);
  model.restart();
  finder.examineStart();
  warmUp(sampler, Math.max(detail.warmUp, follower.horizon.steps), work);
  let [opened, blockEnd] = [0, 0];
  for (;;) {
    if (follower.review() && sampler.work < work / 2) {
      sampler.discard();
      blockEnd = 0;
    }
    const leadIn = Math.max(follower.horizon.steps, 2 * finder.longestReach);
    if (
      tape.nodeCount > MOST_NODES ||
      (tape.nodeCount > USUAL_NODES && tape.call > LEAD_INS_PER_TAPE * leadIn && work - sampler.work > 8 * leadIn)
    ) {
      model.shortenTape();
      warmUp(sampler, leadIn, work);
    }
    const room = work - sampler.work - ROOM_PER_HORIZON * follower.horizon.steps;
    if (room < 1 || finder.isEndless) break;
    if (sampler.work >= blockEnd && sampler.blocks.length < detail.blocks) {
      blockEnd = sampler.work + room / (detail.blocks - sampler.blocks.length);
      sampler.openBlock(first + 1 + opened++);
    }
    const steps = Math.ceil(Math.min(room, blockEnd - sampler.work) / (1 + follower.replaysPerStep));
    samplePool(sampler, follower, Math.max(1, Math.min(POOL, steps)), work);
  }
  // Runs with common numbers pair their errors by position, so every job gives the blocks that were asked for.
  while (sampler.blocks.length < detail.blocks) sampler.openBlock(first);
  return follower;
}
