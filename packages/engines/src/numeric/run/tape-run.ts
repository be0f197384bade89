import type { Discontinuity, Rows, Run, RunPlan } from "../../engine.ts";
import { distinctDiscontinuities } from "../../engine.ts";
import type { Costs } from "../derive/cost.ts";
import { TapeFull } from "../derive/reverse.ts";
import { MachineRun, type Shape } from "./machine-run.ts";
import type { Segment, Tape } from "./tape.ts";
import { ringSize, TapeHistory } from "./tape-history.ts";

/** In floats of tape. */
const SEGMENT_SIZE = 4096;
const leastWindow = 16 * SEGMENT_SIZE;
/** A window is this many times as long as the history that the one before it needed. */
const WINDOWS_PER_HISTORY = 12;
/** The operations that it takes to close a row, and the steps that a sweep is expected to go back before one. */
const ROW_COST = 600;
const USUAL_LOOK_BACK = 24;
/** Compiling forward mode takes as long as some thousands of its calls, so a run may lose this many on the tape. */
const PATIENCE = 4000;

/** Thrown where a chain's derivative reaches further back than the tape does, or than is worth following. */
class TooFarBack extends Error {}

/**
 * Derivatives by reverse sweeps, whose cost does not grow with the number of parameters.
 *
 * A chain is cut into windows. The sweep of a window goes on into the steps before it until the adjoint of the state
 * has died out, as it does in a queue at the start of a busy period. So memory is flat and nothing is truncated. Where
 * the adjoint does not die out, the run is made again in forward mode, and stays in it.
 */
export class TapeRun implements Run {
  readonly #tape: Tape;
  readonly #shape: Shape;
  readonly #costs: Costs;
  readonly #run: MachineRun;
  readonly #openForward: (plan: RunPlan) => Run;
  #plan: RunPlan;
  #forward: Run | undefined;
  /** The calls of the requests that have been answered. */
  #answered = 0;
  #callsPerSegment = 1;
  #chain: { readonly initial: Segment; readonly history: TapeHistory } | undefined;
  #window = leastWindow;
  /** The operations that forward mode would have cost more so far, and then some patience. */
  #credit: number;

  constructor(tape: Tape, shape: Shape, costs: Costs, plan: RunPlan, openForward: (plan: RunPlan) => Run) {
    this.#tape = tape;
    this.#shape = shape;
    this.#costs = costs;
    this.#credit = PATIENCE * costs.forward;
    this.#plan = plan;
    this.#openForward = openForward;
    this.#run = new MachineRun(tape.machine, shape, plan);
  }

  next(rows: number, callsPerRow: number): Rows {
    if (this.#forward === undefined && this.#paysFor(rows, callsPerRow)) {
      try {
        return this.#sweepRows(rows, callsPerRow);
      } catch (thrown) {
        if (!(thrown instanceof TapeFull || thrown instanceof TooFarBack)) throw thrown;
      }
    }
    return this.#goForward().next(rows, callsPerRow);
  }

  moveTo(theta: readonly number[]): void {
    // The tape holds no record of an earlier theta.
    if (this.#forward !== undefined || this.#isChain) this.#goForward().moveTo(theta);
    this.#plan = { ...this.#plan, theta };
    this.#run.moveTo(theta);
  }

  discontinuities(): Discontinuity[] {
    return distinctDiscontinuities([...this.#run.discontinuities(), ...(this.#forward?.discontinuities() ?? [])]);
  }

  get #isChain(): boolean {
    return this.#tape.machine.blueprint.longRun;
  }

  #paysFor(rows: number, callsPerRow: number): boolean {
    const { forward, tape } = this.#costs;
    if (this.#isChain && this.#run.wasDisplaced) return false;
    this.#credit += rows * (callsPerRow * (forward - tape) - ROW_COST);
    return this.#credit > (this.#isChain ? rows * USUAL_LOOK_BACK * tape : 0);
  }

  #goForward(): Run {
    if (this.#forward !== undefined) return this.#forward;
    const skipped = this.#isChain ? 0 : this.#answered;
    this.#forward = this.#openForward({ ...this.#plan, first: this.#plan.first + skipped });
    if (this.#answered > skipped) this.#forward.next(1, this.#answered);
    return this.#forward;
  }

  #sweepRows(rows: number, callsPerRow: number): Rows {
    const sums = this.#run.begin(rows, callsPerRow);
    for (let row = 0; row < rows; row++) {
      for (let left = callsPerRow; left > 0; )
        left -= this.#isChain ? this.#sweepSteps(sums, row, left) : this.#sweepReplications(sums, row, left);
    }
    this.#answered = this.#run.done;
    return this.#run.end(sums);
  }

  #sweepReplications(sums: Rows, row: number, most: number): number {
    const before = this.#run.done;
    const segment = this.#recordSegment(this.#tape.start, most);
    this.#forEachSeed(sums, row, () => this.#tape.sweep(segment));
    return this.#run.done - before;
  }

  #sweepSteps(sums: Rows, row: number, most: number): number {
    const [tape, run] = [this.#tape, this.#run];
    if (this.#chain === undefined) {
      const initial = tape.record(tape.start, () => run.startChain());
      this.#chain = { initial, history: new TapeHistory(initial) };
    }
    const { initial, history } = this.#chain;
    const before = run.done;
    history.windowLength = 0;
    for (let size = 0; size < this.#window && run.done - before < most; ) {
      const segment = this.#recordSegment(history.free, most - (run.done - before));
      history.add(segment);
      size += segment.to - segment.from + 1;
    }
    this.#forEachSeed(sums, row, (seed) => {
      const { segments, windowLength } = history;
      for (let back = 1; back <= windowLength; back++) tape.sweep(segments[segments.length - back]!);
      // The score of `initial` belongs to the first window.
      if (before > 0) {
        tape.machine.heap[seed] = 0;
        this.#lookBack(history);
      }
      tape.sweep(initial);
    });
    return run.done - before;
  }

  #recordSegment(from: number, most: number): Segment {
    const before = this.#run.done;
    const segment = this.#tape.record(from, () => this.#run.advance(Math.min(most, this.#callsPerSegment)));
    const perCall = (segment.to - segment.from + 1) / (this.#run.done - before);
    this.#callsPerSegment = Math.min(2 * this.#callsPerSegment, Math.ceil(SEGMENT_SIZE / perCall));
    return segment;
  }

  /** Sweeps back through earlier windows until the state's adjoint is 0, or has reached `initial`. */
  #lookBack({ segments, windowLength, isWhole }: TapeHistory): void {
    const tape = this.#tape;
    const costPerFloat = (this.#costs.tape * this.#callsPerSegment) / SEGMENT_SIZE / tape.movingSeeds;
    let depth = 0;
    for (let position = segments.length - windowLength - 1; tape.carriesAdjoint(depth === 0); position--) {
      const segment = segments[position];
      if (segment === undefined && isWhole) return;
      if (segment === undefined || this.#credit < 0) throw new TooFarBack();
      tape.sweep(segment);
      depth += segment.to - segment.from;
      this.#credit -= (segment.to - segment.from) * costPerFloat;
    }
    this.#window = Math.min(Math.max(leastWindow, WINDOWS_PER_HISTORY * depth, 0.75 * this.#window), ringSize / 4);
  }

  /** Sweeps once for each output that moves, and for the score, and adds each gradient to its place in the row. */
  #forEachSeed({ slopes, scores }: Rows, row: number, sweep: (seed: number) => void): void {
    const { width, dimension } = this.#shape;
    const { heap } = this.#tape.machine;
    for (const [output, seed] of this.#tape.seeds.entries()) {
      if (seed === undefined) continue;
      heap[seed] = 1;
      sweep(seed);
      heap[seed] = 0;
      if (output < width) this.#tape.drain(slopes, (row * width + output) * dimension);
      else this.#tape.drain(scores, row * dimension);
    }
  }
}
