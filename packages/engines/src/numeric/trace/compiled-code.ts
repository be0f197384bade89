import type { RandomSource } from "@monro/simulation";
import { NotCompilable } from "../../engine.ts";
import type { Recorder } from "../../trace/recorder.ts";
import type { Tape } from "../../trace/tape.ts";
import type { CallCosts, Side, TracedCode } from "../../trace/traced-code.ts";
import { Variable } from "../ir/expression.ts";
import { Column } from "../ir/heap.ts";
import type { Program } from "../ir/program.ts";
import { Usage } from "../ir/usage.ts";
import { type Blueprint, Machine, type Total } from "../run/machine.ts";
import type { Settings } from "../variant.ts";
import { HostCalls, nodeOf, tagOf } from "./host-calls.ts";
import { Instrumented } from "./instrument.ts";

/** The variables that last from one step of a chain to the next, and the members of tables, which may. */
function lastingVariables({ prepare, initial, call }: Program): Variable[] {
  const [before, within] = [new Usage([...prepare, ...initial]).variables(), new Usage(call)];
  return [...within.variables()].filter((variable) => before.has(variable) || within.isInTable(variable));
}

/**
 * The traced code of a model on the fast path. A chain has three machines of one layout: one traces, and one runs each
 * side of a replay, so that a state is copied in one move and only at the start of a replay.
 */
export class CompiledCode implements TracedCode {
  readonly #tape: Tape;
  readonly #host: HostCalls;
  readonly #instrumented: Instrumented;
  readonly #tracer: Machine;
  readonly #sides: readonly [Machine, Machine];
  /** The addresses of the lasting numbers that have tags, and those of their tags. */
  readonly #values: number[];
  readonly #tags: number[];
  readonly #callsAt: number;
  readonly #isTracingAt: number;
  #theta: readonly number[] = [];
  #tracedCalls = 0;
  #operations = 0;

  constructor(lowered: Program, { shape, longRun, backend }: Settings, recorder: Recorder) {
    this.#tape = recorder.tape;
    this.#host = new HostCalls(recorder, shape.place);
    this.#instrumented = new Instrumented(lowered, shape.dimension, this.#host);
    const { program, tags, isTracing, operations, sink } = this.#instrumented;
    if (longRun && [...new Usage(program.call).tables].some((table) => table instanceof Column))
      throw new NotCompilable("its state has objects in the heap", shape.place);
    const lasting = longRun ? lastingVariables(program).filter((one) => tags.of(one) instanceof Variable) : [];
    const lastingTags = lasting.map((variable) => tags.of(variable) as Variable);
    const totals = [...program.outputs, operations].map(
      (variable, index): Total => ({ variable, array: "outputs", stride: 0, index }),
    );
    const shared = [isTracing, sink, ...lasting, ...lastingTags];
    const blueprint: Blueprint = { program, longRun, totals, alarms: [], shared };
    const tracer = new Machine(blueprint, backend);
    this.#tracer = tracer;
    this.#sides = longRun ? [new Machine(blueprint, backend), new Machine(blueprint, backend)] : [tracer, tracer];
    this.#values = lasting.map((variable) => tracer.layout.addressOf(variable));
    this.#tags = lastingTags.map((variable) => tracer.layout.addressOf(variable));
    this.#callsAt = tracer.layout.addressOf(tracer.calls);
    this.#isTracingAt = tracer.layout.addressOf(isTracing);
  }

  begin(theta: readonly number[], random: RandomSource): void {
    this.#theta = theta;
    this.#host.random = random;
    this.#tracedCalls = this.#operations = 0;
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
    const { heap } = this.#tracer;
    for (const at of this.#tags) if (heap[at]! > 0) heap[at] = tagOf(heirOf(nodeOf(heap[at]!)));
  }

  save(): Float64Array {
    const { heap, layout } = this.#tracer;
    return heap.slice(layout.start, layout.variablesEnd);
  }

  get saveCost(): number {
    return 200 + this.#tracer.layout.variablesEnd - this.#tracer.layout.start;
  }

  load(side: Side, state: Float64Array, moved: boolean): void {
    const { heap, layout } = this.#sides[side];
    heap.set(state, layout.start);
    if (!moved) return;
    const [values, tags, onTape] = [this.#values, this.#tags, this.#tape.value];
    for (let i = 0; i < tags.length; i++) {
      const tag = heap[tags[i]!]!;
      if (tag > 0) heap[values[i]!] = onTape[nodeOf(tag)]!;
    }
  }

  replay(side: Side, outputs: Float64Array): void {
    this.#call(this.#sides[side], 0, outputs);
  }

  haveMet(): boolean {
    const [first, second] = [this.#sides[0].heap, this.#sides[1].heap];
    const { start, variablesEnd } = this.#tracer.layout;
    for (let at = start; at < variablesEnd; at++) if (first[at] !== second[at]) return false;
    return true;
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
