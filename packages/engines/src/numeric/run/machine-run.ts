import { DrawMeter, type Generator, RandomSource } from "@monro/simulation";
import {
  type Discontinuity,
  distinctDiscontinuities,
  emptyRows,
  NotCompilable,
  type Rows,
  type Run,
  type RunPlan,
} from "../../engine.ts";
import type { JumpSite } from "../ir/statement.ts";
import type { Machine, MachineState } from "./machine.ts";

/** WebAssembly moves to optimised code only between calls, so no call may be long. */
const MOST_CALLS_AT_ONCE = 2048;

/** The sizes of a row, and where to lay the blame for a derivative that is not finite. */
export interface Shape {
  readonly width: number;
  readonly dimension: number;
  readonly place: () => string;
}

/** A run on a machine, which it may have to lend to other runs between requests. */
export class MachineRun implements Run {
  /** The calls made so far. */
  done = 0;
  /** Whether another run has had the machine since this one began. */
  wasDisplaced = false;
  readonly #machine: Machine;
  readonly #shape: Shape;
  readonly #first: number;
  readonly #watched: number;
  readonly #generators: readonly Generator[];
  readonly #meter: DrawMeter;
  readonly #sites = new Set<JumpSite>();
  #theta: readonly number[];
  #saved: { readonly state: MachineState; readonly positions: readonly number[] } | undefined;
  #rows: Rows | undefined;
  #started = false;
  #row = 0;
  #callsPerRow = 0;
  #leftInRow = 0;

  constructor(machine: Machine, shape: Shape, { theta, key, first, watched }: RunPlan) {
    this.#machine = machine;
    this.#shape = shape;
    this.#theta = theta;
    this.#first = first;
    this.#watched = watched?.length ?? 0;
    this.#meter = new DrawMeter(key.mostDraws);
    this.#generators = machine.feeds.map(({ stream }) => new RandomSource(key, stream).generator);
  }

  next(rows: number, callsPerRow: number): Rows {
    const sums = this.begin(rows, callsPerRow);
    for (let left = rows * callsPerRow; left > 0; ) left -= this.advance(Math.min(left, this.#machine.nextPortion()));
    return this.end(sums);
  }

  moveTo(theta: readonly number[]): void {
    this.#theta = theta;
    if (this.#machine.occupant === this) this.#prepare();
  }

  discontinuities(): Discontinuity[] {
    return distinctDiscontinuities([...this.#sites].map((site) => site.describe()));
  }

  /** Takes the machine and starts a request. Calls of `advance` fill the rows, and `end` closes it. */
  begin(rows: number, callsPerRow: number): Rows {
    if (this.#machine.occupant !== this) this.#occupy();
    const { width, dimension } = this.#shape;
    if (this.#rows?.regenerations.length === rows) for (const array of Object.values(this.#rows)) array.fill(0);
    else this.#rows = emptyRows(rows, width, dimension, this.#watched);
    this.#row = 0;
    this.#callsPerRow = this.#leftInRow = callsPerRow;
    return this.#rows;
  }

  /** Makes at least one call and at most `most`, and says how many. A chain's first is preceded by `initial`. */
  advance(most: number): number {
    const machine = this.#machine;
    const { longRun } = machine.blueprint;
    let calls = Math.min(most, MOST_CALLS_AT_ONCE, this.#leftInRow + (machine.mostRows - 1) * this.#callsPerRow);
    if (longRun) this.startChain();
    else calls = this.#fillHeads(calls);
    machine.set(machine.calls, calls);
    machine.set(machine.leftInRow, Math.min(this.#leftInRow, calls + 1));
    machine.set(machine.callsPerRow, Math.min(this.#callsPerRow, calls + 1));
    machine.meter.restart(this.#meter);
    machine.routines.advance();
    if (!longRun) for (const feed of machine.feeds) feed.adapt(calls, machine.get(feed.unused));

    const finished = Math.floor((calls - this.#leftInRow) / this.#callsPerRow) + 1;
    this.#leftInRow += finished * this.#callsPerRow - calls;
    this.#collect(finished);
    this.done += calls;
    return calls;
  }

  /** Runs `initial`, unless that has been done. */
  startChain(): void {
    this.#machine.meter.restart(this.#meter);
    if (!this.#started) this.#machine.routines.initial();
    this.#started = true;
  }

  end(rows: Rows): Rows {
    const machine = this.#machine;
    for (const { site, raised } of machine.blueprint.alarms) if (machine.get(raised) > 0) this.#sites.add(site);
    if (!(areFinite(rows.slopes) && areFinite(rows.scores)) && areFinite(rows.outputs)) {
      throw new NotCompilable("a derivative within it is not finite", this.#shape.place);
    }
    return rows;
  }

  /** Hands the machine to another run. Replications keep nothing in it. */
  vacate(): void {
    const machine = this.#machine;
    this.wasDisplaced = true;
    if (!machine.blueprint.longRun) return;
    this.#saved = {
      state: machine.save(),
      positions: machine.feeds.map((feed) => feed.positionAt(machine.get(feed.cursor))),
    };
  }

  #occupy(): void {
    const machine = this.#machine;
    machine.occupant?.vacate();
    machine.occupant = this;
    machine.restore(this.#saved?.state);
    for (const [i, feed] of machine.feeds.entries()) {
      feed.seek(this.#generators[i]!, this.#first, this.#saved?.positions[i] ?? 0);
      machine.set(feed.cursor, feed.refilledLimit);
      machine.set(feed.limit, feed.refilledLimit);
    }
    this.#prepare();
  }

  #prepare(): void {
    const machine = this.#machine;
    for (const [i, variable] of machine.blueprint.program.theta.entries()) machine.set(variable, this.#theta[i]!);
    machine.routines.prepare();
  }

  #fillHeads(wanted: number): number {
    const machine = this.#machine;
    const count = machine.feeds.reduce((least, feed) => Math.min(least, feed.mostHeads), wanted);
    for (const feed of machine.feeds) {
      feed.fillHeads(this.#first + this.done, count);
      machine.set(feed.head, feed.start);
      machine.set(feed.width, feed.headWidth);
      machine.set(feed.unused, 0);
    }
    return count;
  }

  #collect(finished: number): void {
    const { heap, blueprint } = this.#machine;
    const { totals } = blueprint;
    for (let position = 0; finished > 0 && position < totals.length; position++) {
      const { array, stride, index } = totals[position]!;
      const into = this.#rows![array];
      const first = this.#row * stride + index;
      for (let row = 0; row < finished; row++) into[first + row * stride] = heap[row * totals.length + position]!;
    }
    this.#row += finished;
  }
}

function areFinite(numbers: Float64Array): boolean {
  let zero = 0;
  for (let i = 0; i < numbers.length; i++) zero += 0 * numbers[i]!;
  return zero === 0;
}
