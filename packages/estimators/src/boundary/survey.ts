import { EvenPoints, MOVES, type Split, type TracedModel } from "@monro/engines";
import { RandomSource } from "@monro/simulation";
import type { Job } from "../job.ts";
import type { Bench } from "../method.ts";
import { addToTrend } from "./drift.ts";
import { jitter } from "./jitter.ts";
import { type Lenses, lensesAt } from "./lenses.ts";
import type { SiteCounts } from "./lessons.ts";
import { sampleBySize, sampleWithRepeats } from "./sample-by-size.ts";
import { SiteBook, type SiteEntry } from "./site-book.ts";

export interface SurveyDetail {
  readonly blocks: number;
  readonly sites: Readonly<Record<string, SiteCounts>>;
  /** Without them, a job finds its own from its first pool. */
  readonly lenses: Lenses | undefined;
}

/** A split that is to be replayed, and how many of its like it stands for. */
export interface Chosen {
  readonly split: Split;
  readonly entry: SiteEntry;
  readonly standsFor: number;
}

/** A difference below this share of an output's usual change may be no more than the gap between the two runs. */
const NEGLIGIBLE = 1e-5;
/** In visits of a node: what tracing a node costs, and what an examination costs besides its visits. */
const VISITS_PER_NODE = 8;
const VISITS_PER_EXAMINATION = 60;

/**
 * One job's search for jumps. It traces a pool of calls, examines some of the forks that move with theta, and picks some
 * of their splits to replay. Both are picked with known probabilities, none of them 0, so the sum stays unbiased.
 */
export class Survey {
  readonly model: TracedModel;
  /** The draws of the traced calls. */
  readonly random: RandomSource;
  /** The picks, and the draws of replays. */
  readonly chance: RandomSource;
  readonly book: SiteBook;
  readonly noOutputs: readonly number[];
  /** In each: the term, `[output * dimension + coordinate]`; the part of it that is negligible; and its far end. */
  readonly blocks: { count: number; sums: number[] }[] = [];
  lenses: Lenses | undefined;
  traced = 0;
  replayed = 0;
  /** Over the pools: their calls, nodes and draws, and what was done to examine their forks. */
  readonly effort = { calls: 0, nodes: 0, draws: 0, examinations: 0, visits: 0 };

  private readonly bench: Bench;
  private readonly theta: readonly number[];
  private readonly totals: Float64Array;
  private readonly size: number;
  private readonly previous: Float64Array;
  private readonly changes: Float64Array;
  private firstFork = 0;
  private firstNode = 0;
  private firstDraw = 0;
  private reaches = 0;
  private reachSum = 0;

  constructor(bench: Bench, model: TracedModel, { theta, batch, detail }: Job<SurveyDetail>) {
    const { width, problem } = bench;
    this.bench = bench;
    this.theta = theta;
    this.totals = new Float64Array(width);
    this.model = model;
    this.random = new RandomSource(bench.keyOf(batch));
    this.chance = new RandomSource(bench.keyOf(batch), "/boundary");
    model.begin(jitter(problem, theta), this.random, this.chance);
    this.noOutputs = Array.from(new Float64Array(width).fill(-0));
    this.book = new SiteBook(detail.sites, detail.blocks);
    this.lenses = detail.lenses;
    this.size = width * problem.dimension;
    this.previous = new Float64Array(width);
    this.changes = new Float64Array(width);
  }

  get work(): number {
    return this.traced + this.replayed;
  }

  /** How many steps back the draws were made that matter to a fork with a split. */
  get usualReach(): number {
    return this.reachSum / (this.reaches + 1);
  }

  /** Forgets the term so far, but not what was learned. */
  discard(): void {
    for (const block of this.blocks) block.sums.fill(0);
    for (const block of this.blocks) block.count = 0;
    for (const { notes } of this.book.entries) notes.sums.fill(null);
  }

  /** Begins a block, whose choices and replays are those of this replication number, whatever came before. */
  openBlock(number: number): void {
    this.chance.startReplication(number);
    for (const entry of this.book.entries) entry.points = undefined;
    this.blocks.push({ count: 0, sums: new Array<number>(3 * this.size).fill(0) });
  }

  /** Records one call. */
  trace(points?: EvenPoints): void {
    const { model, previous, changes } = this;
    model.trace(points);
    for (let output = 0; output < previous.length; output++) {
      const value = model.outputs[output]!;
      changes[output]! += Math.abs(value - previous[output]!) * (this.traced > 0 ? 1 : 0.1);
      previous[output] = value;
      this.totals[output]! += value;
    }
    this.traced++;
  }

  /** Looks for steps among the forks of `initial`, whose jumps the long run forgets. */
  examineStart(): void {
    this.firstFork = this.firstNode = 0;
    this.examine(8);
  }

  /** The calls that are traced from now on make up a pool. */
  openPool(): void {
    this.model.forgetCheckpoints();
    this.firstFork = this.model.tape.forkCount;
    this.firstNode = this.model.tape.nodeCount;
    this.firstDraw = this.model.tape.drawCount;
  }

  /** Closes a pool of so many calls, and picks at most `count` of its splits; in a chain, whose future is random, some twice. */
  choose(calls: number, count: number): Chosen[] {
    this.blocks.at(-1)!.count += calls;
    this.lenses ??= lensesAt(
      this.bench,
      this.theta,
      Array.from(this.totals, (total) => total / this.traced),
    );
    this.effort.calls += calls;
    this.effort.draws += this.model.tape.drawCount - this.firstDraw;
    const found = this.examine(count);
    const { longRun } = this.model;
    if (found.length <= (longRun ? 0 : count)) return found;
    // Each coordinate gets the same attention, whatever its units.
    const totals = new Float64Array(this.model.tape.dimension);
    for (const { split, entry, standsFor } of found) {
      for (let i = 0; i < totals.length; i++) totals[i]! += Math.abs(split.weights[i]!) * entry.jump * standsFor;
    }
    const sizes = found.map(({ split, entry, standsFor }) => {
      let sum = 0;
      for (let i = 0; i < totals.length; i++) if (totals[i]! > 0) sum += (split.weights[i]! / totals[i]!) ** 2;
      return Math.sqrt(sum) * entry.jump * standsFor;
    });
    return (longRun ? sampleWithRepeats : sampleBySize)(sizes, count, this.chance.nextUniform()).map(
      ({ index, probability }) => {
        const { split, entry, standsFor } = found[index]!;
        return { split, entry, standsFor: standsFor / probability };
      },
    );
  }

  /** Sets up the two runs of a split, and gives how many calls they make before its own. */
  beginReplay({ split, entry }: Chosen): number {
    entry.points ??= new EvenPoints(this.chance);
    return this.model.beginReplay(split, entry.points);
  }

  /** Whether outputs that differ by this much, in sum over so many calls, are as good as equal. */
  isNegligible(difference: ArrayLike<number>, calls: number): boolean {
    const share = (NEGLIGIBLE * calls) / this.traced;
    for (let output = 0; output < difference.length; output++) {
      if (!(Math.abs(difference[output]!) <= share * this.changes[output]!)) return false;
    }
    return true;
  }

  /** The product of two jumps of the outputs, as the objective and constraints see them. */
  product(first: ArrayLike<number>, second: ArrayLike<number>): number {
    let sum = 0;
    for (const lens of this.lenses!) {
      let firstSeen = 0;
      let secondSeen = 0;
      for (let output = 0; output < lens.length; output++) {
        firstSeen += lens[output]! * first[output]!;
        secondSeen += lens[output]! * second[output]!;
      }
      sum += firstSeen * secondSeen;
    }
    return sum;
  }

  /** Adds a replayed split to the present block. `far` is the part of its jump that half the horizon would miss. */
  credit({ split, entry, standsFor }: Chosen, jump: ArrayLike<number>, calls: number, far?: ArrayLike<number>): void {
    const { size } = this;
    const { counts, sums: siteSums } = entry.notes;
    const negligible = this.isNegligible(jump, calls);
    counts.sampled++;
    if (!negligible) {
      counts.jumped++;
      counts.jumpSquares += this.product(jump, jump);
    }
    const block = this.blocks.length - 1;
    const { sums } = this.blocks[block]!;
    siteSums[block] ??= new Array<number>(size).fill(0);
    const own = siteSums[block];
    for (let output = 0, at = 0; output < jump.length; output++) {
      for (const weight of split.weights) {
        const term = standsFor * weight * jump[output]!;
        sums[at]! += term;
        if (negligible) sums[size + at]! += term;
        else own[at]! += term;
        if (far) sums[2 * size + at]! += standsFor * weight * far[output]!;
        at++;
      }
    }
  }

  private examine(wanted: number): Chosen[] {
    const { model, book, chance, effort } = this;
    const { tape } = model;
    const numbers: number[] = [];
    const entries: SiteEntry[] = [];
    for (let number = this.firstFork; number < tape.forkCount; number++) {
      const fork = tape.forks[number]!;
      if (!(fork.origin & MOVES)) continue;
      const entry = book.entryOf(fork);
      const side = fork.kind === "rounding" ? (fork.outcome % 2 === 0 ? 1 : -1) : fork.outcome;
      if (side > 0) entry.notes.counts.above++;
      else entry.notes.counts.below++;
      numbers.push(number);
      entries.push(entry);
    }
    book.review();

    const nodes = tape.nodeCount - this.firstNode;
    effort.nodes += nodes;
    const usualCost = VISITS_PER_EXAMINATION + effort.visits / (effort.examinations + 1);
    const affordable = Math.floor((2 * VISITS_PER_NODE * nodes) / usualCost);
    const priorities = entries.map(({ priority }) => priority);
    const top = priorities.reduce((most, priority) => Math.max(most, priority), 0);
    const worthwhile = priorities.reduce((sum, priority) => sum + Math.min(1, (4 * priority) / top), 0);
    const count = Math.min(Math.ceil(worthwhile), Math.max(2 * wanted, Math.min(affordable, 16 * wanted)));
    const visitsBefore = tape.visits;
    const found: Chosen[] = [];
    for (const { index, probability } of sampleBySize(priorities, count, chance.nextUniform())) {
      const entry = entries[index]!;
      const { counts, trend } = entry.notes;
      const fork = tape.forks[numbers[index]!]!;
      const { splits, verdict, reach } = model.examine(numbers[index]!);
      effort.examinations++;
      counts.examined++;
      counts.splits += splits.length;
      if (verdict === "rooted" || verdict === "crowded") counts[verdict]++;
      if (verdict === "step") counts.steps++;
      if (verdict === "step" || verdict === "settled") counts[fork.outcome > 0 ? "drawlessAbove" : "drawlessBelow"]++;
      // A fork that reaches back to the start of its chain shows no time scale, only a clock that was never reset.
      if (splits.length > 0 && 2 * reach < fork.call) {
        this.reaches++;
        this.reachSum += reach;
      }
      for (const split of splits) {
        if (split.speed > 0 && model.longRun) addToTrend(trend, fork.call + 1, split.speed);
        found.push({ split, entry, standsFor: 1 / probability });
      }
    }
    effort.visits += tape.visits - visitsBefore;
    return found;
  }
}
