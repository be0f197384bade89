import type { Hazard, Rows, Run, RunPlan } from "../../engine.ts";
import type { Costs } from "../derive/cost.ts";
import { TapeFull } from "../derive/reverse.ts";
import { distinctHazards, MachineRun, type Shape } from "./machine-run.ts";
import { type Segment, type Tape, tapeSize } from "./tape.ts";

/** In floats of tape. A chain's history is a ring in the first half of the tape; the rest is room for a long step. */
const segmentSize = 4096;
const leastWindow = 16 * segmentSize;
const ringSize = tapeSize / 2;
/** A window is this many times as long as the history that the one before it needed. */
const windowsPerHistory = 12;
/** The cost of closing a row on the tape, in operations, and the shortest row of a chain that is worth a sweep. */
const rowCost = 600;
const leastStepsPerRow = 24;
/** An adjoint this far below its largest size is within the rounding of the sums that it would join. */
const negligible = 2 ** -46;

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
  #initial: Segment | undefined;
  /** Oldest first. It begins with the first step until the ring has gone round. */
  #history: Segment[] = [];
  #hasWrapped = false;
  #window = leastWindow;
  #recorded = 0;
  #revisited = 0;

  constructor(tape: Tape, shape: Shape, costs: Costs, plan: RunPlan, openForward: (plan: RunPlan) => Run) {
    this.#tape = tape;
    this.#shape = shape;
    this.#costs = costs;
    this.#plan = plan;
    this.#openForward = openForward;
    this.#run = new MachineRun(tape.machine, shape, plan);
  }

  next(rows: number, callsPerRow: number): Rows {
    if (this.#forward === undefined && this.#paysFor(callsPerRow)) {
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

  hazards(): Hazard[] {
    return distinctHazards([...this.#run.hazards(), ...(this.#forward?.hazards() ?? [])]);
  }

  get #isChain(): boolean {
    return this.#tape.machine.blueprint.longRun;
  }

  #paysFor(callsPerRow: number): boolean {
    if (this.#isChain && (callsPerRow < leastStepsPerRow || this.#run.wasDisplaced)) return false;
    return callsPerRow * (this.#costs.forward - this.#costs.tape) > rowCost;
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
    const before = run.done;
    const initial = (this.#initial ??= tape.record(tape.start, () => run.startChain()));
    const window: Segment[] = [];
    for (let size = 0; size < this.#window && run.done - before < most; ) {
      const segment = this.#recordStep(initial, window, most - (run.done - before));
      window.push(segment);
      size += Math.max(1, segment.to - segment.from);
    }
    this.#forEachSeed(sums, row, (seed) => {
      for (const segment of window.toReversed()) tape.sweep(segment);
      // The score of `initial` belongs to the first window.
      if (before > 0) {
        tape.machine.heap[seed] = 0;
        this.#lookBack();
      }
      tape.sweep(initial);
    });
    this.#history.push(...window);
    return run.done - before;
  }

  /** Records the next segment of a chain in the ring, and forgets those that it overwrites. */
  #recordStep(initial: Segment, window: readonly Segment[], most: number): Segment {
    const end = (window.at(-1) ?? this.#history.at(-1) ?? initial).to;
    const segment = this.#recordSegment(end < this.#tape.start + ringSize ? end : initial.to, most);
    const isOverwritten = ({ from, to }: Segment) => from < segment.to && segment.from < to;
    if (window.some(isOverwritten)) throw new TapeFull();
    this.#recorded += segment.to - segment.from;
    if (segment.from < end) this.#hasWrapped = true;
    if (this.#hasWrapped) this.#history.splice(0, this.#history.findLastIndex(isOverwritten) + 1);
    return segment;
  }

  #recordSegment(from: number, most: number): Segment {
    const before = this.#run.done;
    const segment = this.#tape.record(from, () => this.#run.advance(Math.min(most, this.#callsPerSegment)));
    const perCall = (segment.to - segment.from + 1) / (this.#run.done - before);
    this.#callsPerSegment = Math.min(2 * this.#callsPerSegment, Math.ceil(segmentSize / perCall));
    return segment;
  }

  /** Sweeps back through earlier windows until the state's adjoint is 0, or has reached `initial`. */
  #lookBack(): void {
    const { carried, machine, seeds } = this.#tape;
    const { heap } = machine;
    const peaks = new Float64Array(carried.length);
    const isAlive = () =>
      carried.reduce((alive, address, i) => {
        const size = Math.abs(heap[address]!);
        peaks[i] = Math.max(peaks[i]!, size);
        return alive || size > negligible * peaks[i]!;
      }, false);

    const allowance = ringSize + (this.#recorded * seeds.length * this.#costs.forward) / this.#costs.tape;
    let depth = 0;
    for (let position = this.#history.length - 1; isAlive(); position--) {
      const segment = this.#history[position];
      if (segment === undefined && !this.#hasWrapped) return;
      if (segment === undefined || this.#revisited > allowance) throw new TooFarBack();
      this.#tape.sweep(segment);
      depth += segment.to - segment.from;
      this.#revisited += segment.to - segment.from;
    }
    for (const address of carried) heap[address] = 0;
    this.#window = Math.min(Math.max(leastWindow, windowsPerHistory * depth, 0.75 * this.#window), ringSize / 4);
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
