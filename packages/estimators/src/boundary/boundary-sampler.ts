import { SobolPoints, type Split, type TracedModel } from "@monro/engines";
import { RandomSource } from "@monro/simulation";
import type { Job } from "../job.ts";
import type { CompiledModel } from "../method.ts";
import type { LocationCounts } from "./adaptation.ts";
import { type JitterEffect, jitter } from "./jitter.ts";
import { JumpScale } from "./jump-scale.ts";
import { LocationBook } from "./location-book.ts";
import type { ObjectiveWeights } from "./objective-weights.ts";
import { type Chosen, SplitFinder } from "./split-finder.ts";

export interface SamplerDetail {
  readonly blocks: number;
  readonly restraint: number;
  readonly locations: Readonly<Record<string, LocationCounts>>;
  /** Without them, a job finds its own from its first pool. */
  readonly objectiveWeights: ObjectiveWeights | undefined;
}

/** In operations, fitted to CPU profiles of the models in the benchmark `boundary`. */
const COSTS = { examination: 1500, visit: 25, pair: 700 };

/** One job's search for jumps: it traces a pool of calls, replays some of its splits, and sums their terms in blocks. */
export class BoundarySampler {
  readonly model: TracedModel;
  /** The draws of the traced calls. */
  readonly random: RandomSource;
  /** The picks, and the draws of replays. */
  readonly chance: RandomSource;
  readonly book: LocationBook;
  readonly finder: SplitFinder;
  readonly scale: JumpScale;
  /** In each, by `[output * dimension + coordinate]`: the term of the real jumps, of the negligible, and its far end. */
  readonly blocks: { count: number; sums: number[] }[] = [];
  readonly jitterEffect: JitterEffect = { flows: 0, shifts: 0 };
  traced = 0;
  replayed = 0;
  private readonly compiled: CompiledModel;
  private readonly theta: readonly number[];
  private readonly moves: readonly number[];
  private readonly size: number;
  private latest: Split | undefined;

  constructor(compiled: CompiledModel, model: TracedModel, { theta, batch, detail }: Job<SamplerDetail>) {
    this.compiled = compiled;
    this.theta = theta;
    this.model = model;
    this.size = compiled.width * compiled.problem.dimension;
    this.random = new RandomSource(compiled.keyOf(batch));
    this.chance = new RandomSource(compiled.keyOf(batch), "/boundary");
    this.book = new LocationBook(detail.locations, detail.blocks);
    this.finder = new SplitFinder(model, this.book, this.chance);
    this.scale = new JumpScale(compiled.width, detail.objectiveWeights);
    const moved = jitter(compiled.problem, theta, detail.restraint);
    this.moves = moved.map((value, coordinate) => value - theta[coordinate]!);
    model.begin(moved, this.random, this.chance);
  }

  get work(): number {
    return this.traced + this.replayed;
  }

  /** What the job has cost so far, in plain calls: finding its splits, and replaying them. */
  operations(): { search: number; replays: number; perReplay: number } {
    const { effort } = this.finder;
    const calls = Math.max(1, effort.calls);
    const { plain, traced, replayed } = this.model.code.costs(effort.nodes / calls, effort.draws / calls);
    const pairs = this.book.entries.reduce((sum, { notes }) => sum + notes.counts.sampled, 0);
    return {
      search: (this.traced * traced + COSTS.examination * effort.examinations + COSTS.visit * effort.visits) / plain,
      replays: (this.replayed * replayed + COSTS.pair * pairs) / plain,
      perReplay: replayed / plain,
    };
  }

  /** Begins a block, whose picks and replays are those of this replication number, whatever came before. */
  openBlock(number: number): void {
    this.chance.startReplication(number);
    for (const entry of this.book.entries) entry.points = [];
    this.blocks.push({ count: 0, sums: new Array<number>(3 * this.size).fill(0) });
  }

  /** Forgets the term so far, but not what was learned. */
  discard(): void {
    this.blocks.length = 0;
    for (const { notes } of this.book.entries) notes.sums.fill(null);
  }

  /** Records one call. */
  trace(points?: SobolPoints): void {
    this.model.trace(points);
    this.scale.note(this.model.outputs);
    this.traced++;
  }

  /** Closes a pool of so many calls, and picks some of its splits, as `SplitFinder.choose` says. */
  closePool(calls: number, count: number, picks?: number): Chosen[] {
    this.blocks.at(-1)!.count += calls;
    this.scale.focus(this.compiled, this.theta);
    return this.finder.choose(count, picks);
  }

  /** Sets up the two runs of a split, and gives how many calls they make before its own. */
  beginReplay({ split, entry }: Chosen): number {
    // In a chain, a split's first replay has a set of points apart from its repeats, so that it is independent of them.
    const set = this.model.longRun && split === this.latest ? 1 : 0;
    this.latest = split;
    entry.points[set] ??= new SobolPoints(this.chance);
    return this.model.beginReplay(split, entry.points[set]);
  }

  /** Notes the jump of a replayed split. `far` is the part of it that half the horizon would miss. */
  credit({ split, entry, standsFor }: Chosen, jump: Float64Array, calls: number, far?: Float64Array): void {
    const { size, scale } = this;
    const { counts } = entry.notes;
    const negligible = scale.isNegligible(jump, calls);
    counts.sampled++;
    if (!negligible) {
      counts.jumped++;
      counts.jumpSquares += scale.product(jump, jump);
    }
    let flow = 0;
    for (let i = 0; i < split.weights.length; i++) flow += Math.abs(split.weights[i]! * this.moves[i]!);
    this.jitterEffect.flows += standsFor * flow;
    this.jitterEffect.shifts += standsFor * flow * split.steepness * flow;
    entry.unbooked ??= new Float64Array(3 * size);
    const { unbooked } = entry;
    for (let output = 0, at = 0; output < jump.length; output++) {
      for (let coordinate = 0; coordinate < split.weights.length; coordinate++, at++) {
        const weight = standsFor * split.weights[coordinate]!;
        unbooked[negligible ? size + at : at]! += weight * jump[output]!;
        if (far) unbooked[2 * size + at]! += weight * far[output]!;
      }
    }
  }

  /** Adds the terms that a pool was credited with to the present block, each so many times. */
  bookPool(times: number): void {
    const block = this.blocks.length - 1;
    const { sums } = this.blocks[block]!;
    for (const { notes, unbooked } of this.book.entries) {
      if (!unbooked) continue;
      notes.sums[block] ??= new Array<number>(this.size).fill(0);
      for (let at = 0; at < sums.length; at++) sums[at]! += times * unbooked[at]!;
      for (let at = 0; at < this.size; at++) notes.sums[block][at]! += times * unbooked[at]!;
      unbooked.fill(0);
    }
  }
}
