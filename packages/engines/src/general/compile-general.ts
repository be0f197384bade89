import { type ParameterValues, RandomSource } from "@monro/simulation";
import type { Discontinuity, DrawMode, Engine, Rows, Run, RunPlan, Subject } from "../engine.ts";
import { emptyRows } from "../engine.ts";
import { replayEngine } from "../replay/replay-engine.ts";
import { type LiftedModel, numberOf, type Scalar } from "./algebra.ts";
import { Derivatives, type RunState } from "./derivatives/derivatives.ts";
import { ForwardDerivatives, ForwardLedger } from "./derivatives/forward.ts";
import { TapeLedger } from "./derivatives/tape.ts";
import { liftModel } from "./lift-model.ts";
import { Scout } from "./scout.ts";

interface Compiled {
  readonly subject: Subject;
  readonly algebra: Derivatives;
  readonly model: LiftedModel;
}

class GeneralRun implements Run {
  readonly #compiled: Compiled;
  readonly #state: RunState;
  readonly #random: RandomSource;
  readonly #countRegenerations: boolean;
  readonly #outputs: Scalar[];
  #replication: number;
  #calls = 0;
  #theta: readonly number[] = [];
  #p: ParameterValues = {};
  #chain: { readonly state: unknown } | undefined;

  constructor(compiled: Compiled, plan: RunPlan, drawMode: DrawMode) {
    const { problem, outputs } = compiled.subject;
    const width = outputs?.length ?? 1;
    const ledger =
      problem.dimension > 1
        ? new TapeLedger(width + 1, problem.dimension, problem.longRun)
        : new ForwardLedger(width + 1);
    this.#compiled = compiled;
    this.#state = { ledger, drawMode, scoreColumn: width, discontinuities: [] };
    this.#random = new RandomSource(plan.key);
    this.#countRegenerations = plan.countRegenerations ?? false;
    this.#outputs = Array.from({ length: width }, () => 0);
    this.#replication = plan.first;
    this.moveTo(plan.theta);
    const scout = new Scout(compiled.subject, plan);
    this.#random.meter.onLongCall = () => scout.visit(this.#calls, this.#theta);
  }

  moveTo(theta: readonly number[]): void {
    const { subject, model } = this.#compiled;
    const { ledger } = this.#state;
    this.#theta = theta;
    this.#p = model.parameters(
      theta.map((value, i) => (i < subject.problem.dimension ? ledger.variable(i, value) : value)),
    );
  }

  next(rows: number, callsPerRow: number): Rows {
    const { subject, algebra } = this.#compiled;
    const [width, dimension] = [this.#outputs.length, subject.problem.dimension];
    const sums = emptyRows(rows, width, dimension);
    algebra.run = this.#state;
    for (let row = 0; row < rows; row++) {
      for (let call = 0; call < callsPerRow; call++) this.#addCall(sums, row);
      const totals = this.#state.ledger.takeTotals();
      for (let i = 0; i < width * dimension; i++) sums.slopes[row * width * dimension + i] = totals[i]!;
      for (let i = 0; i < dimension; i++) sums.scores[row * dimension + i] = totals[width * dimension + i]!;
    }
    return sums;
  }

  discontinuities(): Discontinuity[] {
    return this.#state.discontinuities.filter((discontinuity) => discontinuity !== undefined);
  }

  #addCall(sums: Rows, row: number): void {
    const { model, subject } = this.#compiled;
    const { ledger } = this.#state;
    const outputs = this.#outputs;
    if (subject.problem.longRun) {
      this.#chain ??= this.#startChain();
      model.step(this.#chain.state, this.#p, this.#random, outputs);
      if (this.#countRegenerations && model.regenerates(this.#chain.state)) sums.regenerations[row]!++;
    } else {
      this.#random.startReplication(this.#replication++);
      model.simulate(this.#p, this.#random, outputs);
    }
    for (let output = 0; output < outputs.length; output++) {
      sums.outputs[row * outputs.length + output]! += numberOf(outputs[output]!);
      ledger.accumulate(output, outputs[output]!, 1);
    }
    ledger.endCall();
    this.#calls++;
  }

  #startChain(): { readonly state: unknown } {
    this.#random.startReplication(this.#replication);
    return { state: this.#compiled.model.initial(this.#p, this.#random) };
  }
}

/**
 * The compiler for everyday JavaScript. It differentiates in forward mode for one coordinate and on a tape for more;
 * values alone come from the user's own functions.
 */
export function compileGeneral(subject: Subject): Engine {
  const algebra = subject.problem.dimension > 1 ? new Derivatives() : new ForwardDerivatives();
  const compiled: Compiled = { subject, algebra, model: liftModel(subject, algebra) };
  const plain = replayEngine(subject);
  // A product and a sum go beside each operation; a tape writes them down once and sweeps them for each output.
  const operations = subject.problem.dimension > 1 ? 3 + (subject.outputs?.length ?? 1) : 3;
  return {
    kind: "compiled",
    workPerCall: () => 1,
    operationsPerCall: (drawMode) => (drawMode ? operations : 1),
    open: (plan) => (plan.drawMode ? new GeneralRun(compiled, plan, plan.drawMode) : plain.open(plan)),
  };
}
