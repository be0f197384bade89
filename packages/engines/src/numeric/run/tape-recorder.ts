import { type Discontinuity, NotCompilable, type Recorder, type Recording, type RunPlan } from "../../engine.ts";
import { TapeFull } from "../derive/reverse.ts";
import { MachineRun, type Shape } from "./machine-run.ts";
import type { Segment, Tape } from "./tape.ts";

/** The share of the tape after which a recording ends. The rest is room for calls that are longer than usual. */
const FULL = 3 / 4;

/** A recorder on a tape whose machine notes, as the last of a row's `states`, where each call ends. */
export class TapeRecorder implements Recorder {
  readonly #tape: Tape;
  readonly #run: MachineRun;
  readonly #shape: Shape;
  readonly #watched: number;
  #initial: Segment | undefined;
  #isFirst = true;
  #calls = 0;
  /** The rows' `states`: for each call, the watched numbers and then its end on the tape. */
  #readings: Float64Array = new Float64Array(0);

  constructor(tape: Tape, shape: Shape, plan: RunPlan) {
    this.#tape = tape;
    this.#shape = shape;
    this.#watched = plan.watched?.length ?? 0;
    const watched = [...(plan.watched ?? []), []];
    this.#run = new MachineRun(tape.machine, { ...shape, dimension: 0 }, { ...plan, watched });
  }

  next(most: number): Recording {
    const [run, watched] = [this.#run, this.#watched];
    const rows = run.begin(most, 1);
    this.#isFirst = run.done === 0;
    try {
      this.#record(most);
    } catch (thrown) {
      if (!(thrown instanceof TapeFull)) throw thrown;
      throw new NotCompilable("one call is too long for the tape", this.#shape.place);
    }
    run.end(rows);
    this.#readings = rows.states;
    const states = new Float64Array(this.#calls * watched);
    for (let call = 0; call < this.#calls; call++)
      for (let at = 0; at < watched; at++) states[call * watched + at] = rows.states[call * (watched + 1) + at]!;
    return { calls: this.#calls, outputs: rows.outputs, states };
  }

  sweep(output: number | undefined, credits: Float64Array | undefined, into: Float64Array): void {
    const [tape, initial] = [this.#tape, this.#initial!];
    const { heap } = tape.machine;
    const seed = output === undefined ? undefined : tape.seeds[output];
    const scoreSeed = credits && tape.seeds[this.#shape.width];
    if (seed !== undefined) heap[seed] = 1;
    if (scoreSeed === undefined) tape.sweep({ from: initial.to, to: this.#endOf(this.#calls - 1) });
    else {
      // A call is skipped if it has no seed, and the later ones have handed it no adjoint.
      let isIdle = false;
      for (let call = this.#calls - 1; call >= 0; call--) {
        isIdle = credits![call] === 0 && seed === undefined && (isIdle || tape.carriesNothing());
        if (isIdle) continue;
        const segment = { from: this.#endOf(call - 1), to: this.#endOf(call) };
        heap[scoreSeed] = credits![call]!;
        if (segment.from < segment.to) tape.sweep(segment);
      }
      heap[scoreSeed] = 0;
    }
    if (seed !== undefined) heap[seed] = 0;
    if (!this.#isFirst) tape.dropCarried();
    tape.sweep(initial);
    tape.dropCarried();
    tape.drain(into, 0);
  }

  discontinuities(): Discontinuity[] {
    return this.#run.discontinuities();
  }

  #endOf(call: number): number {
    return call < 0 ? this.#initial!.to : this.#readings[(call + 1) * (this.#watched + 1) - 1]!;
  }

  /** Goes on in pieces that at most double, each of which should fit into what is left of the tape. */
  #record(most: number): void {
    const [tape, run] = [this.#tape, this.#run];
    this.#initial ??= tape.record(tape.start, () => tape.machine.blueprint.longRun && run.startChain());
    const [first, from, limit] = [run.done, this.#initial.to, tape.start + FULL * tape.size];
    this.#calls = 0;
    for (let to = from, fitting = 1; fitting >= 1 && this.#calls < most; ) {
      to = tape.record(to, () => run.advance(Math.min(most - this.#calls, fitting))).to;
      this.#calls = run.done - first;
      fitting = Math.min(this.#calls, Math.floor((this.#calls * (limit - to)) / (to - from + 1)));
    }
  }
}
