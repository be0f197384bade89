import type { Backend } from "../backend/backend.ts";
import type { Activity } from "../derive/activity.ts";
import { expandReverse, type Taped } from "../derive/reverse.ts";
import { operation, Variable } from "../ir/expression.ts";
import { assign } from "../ir/statement.ts";
import { Usage } from "../ir/usage.ts";
import { type Blueprint, Machine, type Total } from "./machine.ts";

/** In floats. Pages that a run never reaches cost nothing. */
export const TAPE_SIZE = 2 ** 22;

/** A recorder's tape has this many floats for each parameter, which holds some hundred steps of a dense network. */
const RECORDED_PER_PARAMETER = 1024;

/** An adjoint this far below its largest size is within the rounding of the sums that it would join. */
const NEGLIGIBLE = 2 ** -46;

/** A part of the tape, made by whole calls of the model. */
export interface Segment {
  readonly from: number;
  readonly to: number;
}

/** Has a machine note, after the watched numbers of each row, where the tape stood at the end of that row. */
function withEnds(blueprint: Blueprint, top: Variable): Blueprint {
  const { program, totals } = blueprint;
  const [end, index] = [new Variable(), program.watched.length];
  const all: Total[] = [...totals, { variable: end, array: "states", stride: 0, index }];
  return {
    ...blueprint,
    program: { ...program, call: [...program.call, assign(end, operation("toFloat", top))] },
    totals: all.map((total) => (total.array === "states" ? { ...total, stride: index + 1 } : total)),
  };
}

/** A machine that records a tape, and the means to take derivatives back along it. */
export class Tape {
  readonly machine: Machine;
  readonly start: number;
  readonly size: number;
  /** For each output and then the score: the address of its adjoint, if it moves with theta. */
  readonly seeds: readonly (number | undefined)[];
  readonly movingSeeds: number;
  /** The addresses of the adjoints that one step of a chain hands to the step before, and their largest sizes. */
  readonly #carried: Int32Array;
  readonly #peaks: Float64Array;
  #peakInObjects = 0;
  readonly #gradient: readonly number[];
  readonly #taped: Taped;
  /** The addresses of a sweep's limits. A recorder sets them for every call. */
  readonly #floorAt: number;
  readonly #topAt: number;

  constructor(blueprint: Blueprint, activity: Activity, dimension: number, backend: Backend, use?: "recorder") {
    const { program } = blueprint;
    const taped = expandReverse(program, activity);
    const adjointOf = (variable: Variable) => taped.adjoints.of(variable) as Variable;
    const [initial, call] = [new Usage(program.initial), new Usage(program.call)];
    const totals = [...program.outputs, program.score];
    const isState = (x: Variable) => initial.writes(x) > 0 || initial.isInTable(x) || call.isInTable(x);
    const state = [...call.variables()].filter((x) => isState(x) && activity.moves(x) && !x.invariant);
    const theta = program.theta.slice(0, dimension);
    const shared = [taped.top, taped.ceiling, taped.floor, ...[...totals, ...state, ...theta].map(adjointOf)];

    this.size = Math.max(TAPE_SIZE, use ? RECORDED_PER_PARAMETER * dimension : 0);
    const tape = { sweep: taped.sweep, finish: taped.finish, shared, size: this.size + taped.longestEntry };
    const recording = { ...blueprint, program: taped.program, tape };
    this.machine = new Machine(use ? withEnds(recording, taped.top) : recording, backend);
    const addressOf = (variable: Variable) => this.machine.layout.addressOf(adjointOf(variable));
    this.start = this.machine.layout.end;
    this.seeds = totals.map((total) => (activity.moves(total) ? addressOf(total) : undefined));
    this.movingSeeds = this.seeds.filter((seed) => seed !== undefined).length;
    this.#carried = Int32Array.from(
      state.filter((variable) => call.mayWrite(variable)),
      addressOf,
    );
    this.#peaks = new Float64Array(this.#carried.length);
    this.#gradient = theta.map(addressOf);
    this.#taped = taped;
    this.#floorAt = this.machine.layout.addressOf(taped.floor);
    this.#topAt = this.machine.layout.addressOf(taped.top);
  }

  /** Runs some calls of the model, which write to the tape from this position on. */
  record(from: number, run: () => void): Segment {
    const { machine } = this;
    machine.set(this.#taped.top, from);
    machine.set(this.#taped.ceiling, this.start + this.size);
    run();
    return { from, to: machine.get(this.#taped.top) };
  }

  sweep({ from, to }: Segment): void {
    const { heap, routines } = this.machine;
    heap[this.#floorAt] = from;
    heap[this.#topAt] = to;
    routines.sweep();
  }

  /** Whether a chain's state still has an adjoint. If not, what rounding has left of it is cleared. */
  carriesAdjoint(isFirstLook: boolean): boolean {
    const [{ heap }, carried, peaks] = [this.machine, this.#carried, this.#peaks];
    let isAlive = false;
    for (let i = 0; i < carried.length; i++) {
      const size = Math.abs(heap[carried[i]!]!);
      if (isFirstLook || size > peaks[i]!) peaks[i] = size;
      // One that is not finite must reach the gradient, where it is noticed.
      isAlive ||= !(size <= NEGLIGIBLE * peaks[i]!) || size === Infinity;
    }
    // Objects come and go at each address, so their adjoints are judged together.
    let largest = 0;
    for (let at = this.#firstAdjoint; at < this.machine.objects.extent; at += 2)
      largest = Math.max(largest, Math.abs(heap[at]!));
    if (isFirstLook || largest > this.#peakInObjects) this.#peakInObjects = largest;
    isAlive ||= !(largest <= NEGLIGIBLE * this.#peakInObjects) || largest === Infinity;
    if (!isAlive) this.dropCarried();
    return isAlive;
  }

  /** Whether all the adjoints that a chain's steps hand back are exactly 0. */
  carriesNothing(): boolean {
    const [{ heap, objects }, carried] = [this.machine, this.#carried];
    for (let i = 0; i < carried.length; i++) if (heap[carried[i]!] !== 0) return false;
    for (let at = this.#firstAdjoint; at < objects.extent; at += 2) if (heap[at] !== 0) return false;
    return true;
  }

  /** Clears the adjoints that a chain's steps hand back. */
  dropCarried(): void {
    const { heap, objects } = this.machine;
    for (const address of this.#carried) heap[address] = 0;
    for (let at = this.#firstAdjoint; at < objects.extent; at += 2) heap[at] = 0;
  }

  /** The address of the first adjoint among the objects, if they have any. */
  get #firstAdjoint(): number {
    const { headerSize, start } = this.machine.objects;
    return headerSize === 2 ? start + 1 : Infinity;
  }

  /** Adds the gradient that the sweeps have gathered to `into`, from `offset` on, and starts anew. */
  drain(into: Float64Array, offset: number): void {
    const { heap, routines } = this.machine;
    routines.finish();
    for (let coordinate = 0; coordinate < this.#gradient.length; coordinate++) {
      into[offset + coordinate]! += heap[this.#gradient[coordinate]!]!;
      heap[this.#gradient[coordinate]!] = 0;
    }
  }
}
