import { MOVES, type Split, type TracedModel } from "@monro/engines";
import type { UniformStream } from "@monro/simulation";
import { addToTrend } from "./drift.ts";
import type { LocationBook, LocationEntry } from "./location-book.ts";
import { effectiveCount, sampleBySize, stratified } from "./sample-by-size.ts";

/** A split, and how many of its like it stands for. */
export interface Chosen {
  readonly split: Split;
  readonly entry: LocationEntry;
  readonly standsFor: number;
}

/** In visits of a node: what may be spent on examinations for each traced node, and what one costs besides its visits. */
const VISITS_PER_NODE = 16;
const VISITS_PER_EXAMINATION = 60;
/** The fewest and most examinations for each split that is wanted. More cost time, and let the picks be of more equal size. */
const FEWEST = 2;
const MOST = 16;
/** How often a split is replayed at most, on average, where the search is sized for all the picks. */
const REPEATS = 4;
/** A fork that depends on draws so many steps back, and over this share of the tape, shows a chain that never forgets. */
const [ENDLESS_REACH, ENDLESS_SHARE] = [2048, 0.9];

/** Splits at one location whose probability flows the same way have like terms. */
function stratumOf({ entry, split }: Chosen): number {
  return 2 * entry.index + (split.weights.find((weight) => weight !== 0)! > 0 ? 1 : 0);
}

/**
 * Examines some of a pool's forks that move with theta, and picks some of their splits to replay. Both are picked with
 * known probabilities, none of them 0, so the sum stays unbiased.
 */
export class SplitFinder {
  /** Over the pools: their calls, nodes and draws, what was done to examine their forks, and the effective splits found. */
  readonly effort = { calls: 0, nodes: 0, draws: 0, examinations: 0, visits: 0, splits: 0 };
  longestReach = 0;
  /** Whether each fork costs more to examine than the last, so that going on would take for ever. */
  isEndless = false;
  private readonly model: TracedModel;
  private readonly book: LocationBook;
  private readonly chance: UniformStream;
  /** Where the pool begins on the tape. */
  private readonly start = { calls: 0, nodes: 0, draws: 0, forks: 0 };
  private reaches = 0;
  private reachSum = 0;

  constructor(model: TracedModel, book: LocationBook, chance: UniformStream) {
    this.model = model;
    this.book = book;
    this.chance = chance;
  }

  /** How many steps back the draws were made that matter to a fork with a split. */
  get usualReach(): number {
    return this.reachSum / (this.reaches + 1);
  }

  /** The calls that are traced from now on make up a pool. */
  openPool(): void {
    const { call, nodeCount, drawCount, forkCount } = this.model.tape;
    this.model.forgetCheckpoints();
    Object.assign(this.start, { calls: call, nodes: nodeCount, draws: drawCount, forks: forkCount });
  }

  /** Looks for steps among the forks of `initial`, whose jumps the long run forgets. */
  examineStart(): void {
    this.examine(0, MOST);
  }

  /**
   * Picks at most `picks` of the pool's splits, after a search that is sized for `count`. A split whose replays make
   * new draws may be picked again, so that all picks weigh alike and their evenly spread points cancel each other's noise.
   */
  choose(count: number, picks = count): Chosen[] {
    const { model, effort, start } = this;
    const nodes = model.tape.nodeCount - start.nodes;
    effort.calls += model.tape.call - start.calls;
    effort.nodes += nodes;
    effort.draws += model.tape.drawCount - start.draws;
    const affordable = (VISITS_PER_NODE * nodes) / (VISITS_PER_EXAMINATION + effort.visits / (effort.examinations + 1));
    const examined = Math.max(FEWEST * count, picks, Math.min(Math.floor(affordable), MOST * count));
    const found = stratified(this.examine(start.forks, examined), stratumOf);
    const sizes = this.sizesOf(found);
    const chosen: Chosen[] = [];
    const pick = (index: number, expected: number): void => {
      const { split, entry, standsFor } = found[index]!;
      chosen.push({ split, entry, standsFor: standsFor / expected });
    };
    const most = Math.min(picks, Math.ceil((REPEATS * found.length * picks) / count));
    const mostOf = (index: number): number => (model.longRun || found[index]!.entry.hasFuture ? Infinity : 1);
    sampleBySize(sizes, most, this.chance.nextUniform(), pick, mostOf);
    effort.splits += effectiveCount(sizes);
    return chosen;
  }

  /** The likely size of each one's term, with the same attention to each coordinate whatever its units. */
  private sizesOf(found: readonly Chosen[]): number[] {
    const totals = new Float64Array(this.model.tape.dimension);
    for (const { split, entry, standsFor } of found) {
      for (let i = 0; i < totals.length; i++) totals[i]! += Math.abs(split.weights[i]!) * entry.jump * standsFor;
    }
    const sizes: number[] = [];
    for (const { split, entry, standsFor } of found) {
      let sum = 0;
      for (let i = 0; i < totals.length; i++) {
        const share = split.weights[i]! / totals[i]! || 0;
        sum += share * share;
      }
      sizes.push(Math.max(Number.MIN_VALUE, Math.sqrt(sum) * entry.jump * standsFor));
    }
    return sizes;
  }

  /** The splits of at most `most` of the forks from this one on. */
  private examine(firstFork: number, most: number): Chosen[] {
    const { book, effort } = this;
    const { tape } = this.model;
    const moving: number[] = [];
    for (let number = firstFork; number < tape.forkCount; number++) {
      const fork = tape.forks[number]!;
      if (!(fork.origin & MOVES)) continue;
      const entry = book.entryOf(fork);
      if (fork.kind === "rounding" ? fork.outcome % 2 === 0 : fork.outcome > 0) entry.notes.counts.above++;
      else entry.notes.counts.below++;
      moving.push(number);
    }
    const entryOf = (number: number): LocationEntry => book.entryOf(tape.forks[number]!);
    const numbers = stratified(moving, (number) => entryOf(number).index);
    const entries = numbers.map(entryOf);
    book.review();
    const priorities: number[] = [];
    let top = 0;
    for (const { priority } of entries) {
      priorities.push(priority);
      top = Math.max(top, priority);
    }
    let worthwhile = 0;
    for (const priority of priorities) worthwhile += Math.min(1, (4 * priority) / top);

    const found: Chosen[] = [];
    const visitsBefore = tape.visits;
    sampleBySize(priorities, Math.min(most, Math.ceil(worthwhile)), this.chance.nextUniform(), (index, probability) =>
      this.examineFork(numbers[index]!, entries[index]!, 1 / probability, found),
    );
    effort.visits += tape.visits - visitsBefore;
    return found;
  }

  private examineFork(number: number, entry: LocationEntry, standsFor: number, found: Chosen[]): void {
    if (this.isEndless) return;
    const { model } = this;
    const { counts, trend } = entry.notes;
    const { outcome, call } = model.tape.forks[number]!;
    const { splits, verdict, reach } = model.examine(number);
    this.effort.examinations++;
    counts.examined++;
    counts.splits += splits.length;
    if (verdict === "rooted") counts.rooted++;
    else if (verdict === "crowded") counts.crowded++;
    else if (verdict !== "rootless") counts[outcome > 0 ? "drawlessAbove" : "drawlessBelow"]++;
    if (verdict === "step") counts.steps++;
    this.isEndless = reach > Math.max(ENDLESS_REACH, ENDLESS_SHARE * call);
    if (this.isEndless) counts.endless++;
    if (splits.length === 0) return;
    for (const split of splits) found.push({ split, entry, standsFor });
    if (!model.longRun) return;
    if (splits[0]!.speed > 0) addToTrend(trend, model.earlierCalls + call + 1, splits[0]!.speed);
    // A fork that reaches back to the start of the tape shows no time scale, only a clock that was never reset.
    if (2 * reach >= call) return;
    this.reaches++;
    this.reachSum += reach;
    this.longestReach = Math.max(this.longestReach, reach);
  }
}
