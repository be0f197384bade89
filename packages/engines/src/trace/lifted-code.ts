import type { ParameterValues, RandomSource } from "@monro/simulation";
import type { Subject } from "../engine.ts";
import { type LiftedModel, numberOf, type Scalar } from "../general/algebra.ts";
import { liftModel } from "../general/lift-model.ts";
import type { Recorder } from "./recorder.ts";
import { nodeOf, Recorded, RecordingAlgebra } from "./recording-algebra.ts";
import type { Tape } from "./tape.ts";
import type { CallCosts, Side, TracedCode } from "./traced-code.ts";

/** The traced code of a model that only the general compiler can follow. */
export class LiftedCode implements TracedCode {
  /** A deep copy goes through a Map and the descriptors of every field. This is for a state of a few dozen values. */
  readonly saveCost = 10_000;
  private readonly tape: Tape;
  private readonly lifted: LiftedModel;
  private readonly longRun: boolean;
  private readonly results: Scalar[] = [];
  private readonly sides: [unknown, unknown] = [undefined, undefined];
  private tracedParameters!: ParameterValues;
  private plainParameters!: ParameterValues;
  private random!: RandomSource;
  private state: unknown;

  constructor(subject: Subject, recorder: Recorder) {
    this.tape = recorder.tape;
    this.longRun = subject.problem.longRun;
    this.lifted = liftModel(subject, new RecordingAlgebra(recorder));
  }

  begin(theta: readonly number[], random: RandomSource): void {
    const { tape, lifted } = this;
    this.random = random;
    this.plainParameters = lifted.parameters(theta);
    this.tracedParameters = lifted.parameters(
      theta.map((value, coordinate) => (coordinate < tape.dimension ? new Recorded(value, coordinate) : value)),
    );
  }

  restart(): void {
    if (this.longRun) this.state = this.lifted.initial(this.tracedParameters, this.random);
  }

  trace(outputs: Float64Array): void {
    this.call(this.state, this.tracedParameters, outputs);
  }

  renumber(heirOf: (node: number) => number): void {
    this.state = this.lifted.copyState(this.state, (tracked) => new Recorded(tracked.value, heirOf(nodeOf(tracked))));
  }

  save(side?: Side): unknown {
    return this.lifted.copyState(side === undefined ? this.state : this.sides[side], (tracked) => tracked);
  }

  load(side: Side, state: unknown): void {
    this.sides[side] = this.lifted.copyState(state, (tracked) => this.tape.value[nodeOf(tracked)]!);
  }

  replay(side: Side, outputs: Float64Array): void {
    this.call(this.sides[side], this.plainParameters, outputs);
  }

  /** It never compares them, and leaves a pair that has met to be dropped for its silence. */
  haveMet(): boolean {
    return false;
  }

  costs(nodes: number, draws: number): CallCosts {
    const plain = 20 + 50 * draws + 2 * nodes;
    return { plain, traced: 400 + plain + 100 * nodes + 300 * draws, replayed: 300 + plain + 10 * nodes + 100 * draws };
  }

  private call(state: unknown, p: ParameterValues, outputs: Float64Array): void {
    const { results } = this;
    if (this.longRun) this.lifted.step(state, p, this.random, results);
    else this.lifted.simulate(p, this.random, results);
    for (let output = 0; output < outputs.length; output++) outputs[output] = numberOf(results[output]!);
  }
}
