import type { RandomSource } from "@monro/simulation";
import type { Recorder } from "../../trace/recorder.ts";
import type { Tape } from "../../trace/tape.ts";
import type { CallCosts, Side, TracedCode } from "../../trace/traced-code.ts";
import type { Program } from "../ir/program.ts";
import { type Blueprint, Machine, type Total } from "../run/machine.ts";
import type { Settings } from "../variant.ts";
import { type ChainState, ChainStates, costOfSaving, lastingIn, NOTHING_LASTS } from "./chain-states.ts";
import { HostCalls, nodeOf, tagOf } from "./host-calls.ts";
import { Instrumented } from "./instrument.ts";

/**
 * The traced code of a model on the fast path. A chain has three machines of one layout: one traces, and one runs each
 * side of a replay, so that a state is copied only at the start of a replay.
 */
export class CompiledCode implements TracedCode {
  saveCost = 0;
  readonly #tape: Tape;
  readonly #host: HostCalls;
  readonly #instrumented: Instrumented;
  readonly #tracer: Machine;
  readonly #sides: readonly [Machine, Machine];
  readonly #states: ChainStates;
  readonly #callsAt: number;
  readonly #isTracingAt: number;
  readonly #valueOnTape = (tag: number): number => this.#tape.value[nodeOf(tag)]!;
  #theta: readonly number[] = [];
  #tracedCalls = 0;
  #operations = 0;

  constructor(lowered: Program, { shape, longRun, backend }: Settings, recorder: Recorder) {
    this.#tape = recorder.tape;
    this.#host = new HostCalls(recorder, shape.place);
    this.#instrumented = new Instrumented(lowered, shape.dimension, this.#host);
    const { program, tags, isTracing, operations, sink } = this.#instrumented;
    const lasting = longRun ? lastingIn(program, tags) : NOTHING_LASTS;
    const totals = [...program.outputs, operations].map(
      (variable, index): Total => ({ variable, array: "outputs", stride: 0, index }),
    );
    const shared = [
      isTracing,
      sink,
      ...lasting.variables.flat(),
      ...lasting.columns.flat().flatMap(({ variables }) => variables),
    ];
    const blueprint: Blueprint = { program, longRun, totals, alarms: [], shared };
    const tracer = new Machine(blueprint, backend);
    this.#tracer = tracer;
    this.#sides = longRun ? [new Machine(blueprint, backend), new Machine(blueprint, backend)] : [tracer, tracer];
    this.#states = new ChainStates(tracer, lasting);
    this.#callsAt = tracer.layout.addressOf(tracer.calls);
    this.#isTracingAt = tracer.layout.addressOf(isTracing);
  }

  begin(theta: readonly number[], random: RandomSource): void {
    this.#theta = theta;
    this.#host.random = random;
    this.#tracedCalls = this.#operations = this.saveCost = 0;
  }

  restart(): void {
    const tracer = this.#tracer;
    tracer.restore();
    for (const [i, variable] of this.#instrumented.program.theta.entries()) tracer.set(variable, this.#theta[i]!);
    tracer.set(tracer.leftInRow, 1);
    tracer.set(tracer.callsPerRow, 1);
    this.#host.draws = 0;
    tracer.routines.prepare();
    tracer.routines.initial();
  }

  trace(outputs: Float64Array): void {
    this.#call(this.#tracer, 1, outputs);
    this.#tracedCalls++;
    this.#operations += this.#tracer.heap[outputs.length]!;
  }

  renumber(heirOf: (node: number) => number): void {
    this.#states.retag((tag) => tagOf(heirOf(nodeOf(tag))));
  }

  save(side?: Side): ChainState {
    if (side !== undefined) return this.#states.save(this.#sides[side]);
    const state = this.#states.save(this.#tracer);
    this.saveCost = costOfSaving(state);
    return state;
  }

  load(side: Side, state: ChainState, moved: boolean): void {
    this.#states.load(this.#sides[side], state, moved ? this.#valueOnTape : undefined);
  }

  replay(side: Side, outputs: Float64Array): void {
    this.#call(this.#sides[side], 0, outputs);
  }

  haveMet(): boolean {
    return this.#states.areEqual(this.#sides[0], this.#sides[1]);
  }

  costs(nodes: number, draws: number): CallCosts {
    const plain = 8 + this.#operations / Math.max(1, this.#tracedCalls);
    return { plain, traced: 200 + plain + 50 * nodes + 200 * draws, replayed: 120 + plain + 90 * draws };
  }

  #call(machine: Machine, isTracing: 0 | 1, outputs: Float64Array): void {
    machine.heap[this.#callsAt] = 1;
    machine.heap[this.#isTracingAt] = isTracing;
    this.#host.draws = 0;
    machine.routines.advance();
    const { heap } = machine;
    for (let output = 0; output < outputs.length; output++) outputs[output] = heap[output]!;
  }
}
