import { type ParameterValues, RandomSource } from "@monro/simulation";
import type { Discontinuity, DrawMode, Recorder, Recording, Rows, Run, RunPlan, Subject } from "../engine.ts";
import { emptyRows } from "../engine.ts";
import { readState, type StatePath } from "../state-paths.ts";
import { type LiftedModel, numberOf, type Scalar } from "./algebra.ts";
import type { Derivatives, Ledger, RunState, TotalsLedger } from "./derivatives/derivatives.ts";
import { ForwardLedger } from "./derivatives/forward.ts";
import { RecordingLedger } from "./derivatives/recording.ts";
import { TapeLedger } from "./derivatives/tape.ts";
import { Scout } from "./scout.ts";

/** A model, lifted over an algebra of derivatives. */
export interface Compiled {
  readonly subject: Subject;
  readonly algebra: Derivatives;
  readonly model: LiftedModel;
}

/** A recording ends after so many entries, which take 36 bytes each. */
const MOST_RECORDED = 2 ** 21;

const widthOf = ({ subject }: Compiled): number => subject.outputs?.length ?? 1;

/** Calls a lifted model, and enters its derivatives in a ledger. */
class LiftedCalls<Kept extends Ledger> {
  protected readonly compiled: Compiled;
  protected readonly ledger: Kept;
  protected readonly watched: readonly StatePath[];
  readonly #state: RunState;
  readonly #random: RandomSource;
  readonly #countRegenerations: boolean;
  readonly #outputs: Scalar[];
  #replication: number;
  #calls = 0;
  #theta: readonly number[] = [];
  #p: ParameterValues = {};
  #chain: { readonly state: unknown } | undefined;

  constructor(compiled: Compiled, plan: RunPlan, drawMode: DrawMode, ledger: Kept) {
    const width = widthOf(compiled);
    this.compiled = compiled;
    this.ledger = ledger;
    this.watched = plan.watched ?? [];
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
    const { subject, model } = this.compiled;
    this.#theta = theta;
    this.#p = model.parameters(
      theta.map((value, i) => (i < subject.problem.dimension ? this.ledger.variable(i, value) : value)),
    );
  }

  discontinuities(): Discontinuity[] {
    return this.#state.discontinuities.filter((discontinuity) => discontinuity !== undefined);
  }

  /** Takes the algebra for this run, starts the chain if need be, and gives empty rows. */
  protected begin(rows: number, dimension: number): Rows {
    const { subject, algebra, model } = this.compiled;
    algebra.run = this.#state;
    if (subject.problem.longRun && !this.#chain) {
      this.#random.startReplication(this.#replication);
      this.#chain = { state: model.initial(this.#p, this.#random) };
    }
    return emptyRows(rows, this.#outputs.length, dimension, this.watched.length);
  }

  protected addCall(sums: Rows, row: number): void {
    const { model } = this.compiled;
    const { ledger } = this;
    const outputs = this.#outputs;
    if (this.#chain) {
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

  protected endRow(sums: Rows, row: number): void {
    readState(this.#chain?.state, this.watched, sums.states, row * this.watched.length);
  }
}

/** A run on the general compiler: in forward mode for one coordinate, and on a tape for more. */
export class GeneralRun extends LiftedCalls<TotalsLedger> implements Run {
  constructor(compiled: Compiled, plan: RunPlan, drawMode: DrawMode) {
    const { dimension, longRun } = compiled.subject.problem;
    const columns = widthOf(compiled) + 1;
    const ledger = dimension > 1 ? new TapeLedger(columns, dimension, longRun) : new ForwardLedger(columns);
    super(compiled, plan, drawMode, ledger);
  }

  next(rows: number, callsPerRow: number): Rows {
    const [width, { dimension }] = [widthOf(this.compiled), this.compiled.subject.problem];
    const sums = this.begin(rows, dimension);
    for (let row = 0; row < rows; row++) {
      for (let call = 0; call < callsPerRow; call++) this.addCall(sums, row);
      this.endRow(sums, row);
      const totals = this.ledger.takeTotals();
      for (let i = 0; i < width * dimension; i++) sums.slopes[row * width * dimension + i] = totals[i]!;
      for (let i = 0; i < dimension; i++) sums.scores[row * dimension + i] = totals[width * dimension + i]!;
    }
    return sums;
  }
}

/** A recorder on the general compiler. Its model must have been lifted for more than one coordinate. */
export class GeneralRecorder extends LiftedCalls<RecordingLedger> implements Recorder {
  constructor(compiled: Compiled, plan: RunPlan, drawMode: DrawMode) {
    super(compiled, plan, drawMode, new RecordingLedger(widthOf(compiled) + 1, compiled.subject.problem.dimension));
  }

  next(most: number): Recording {
    const rows = this.begin(most, 0);
    this.ledger.restart();
    let calls = 0;
    do {
      this.addCall(rows, calls);
      this.endRow(rows, calls);
    } while (++calls < most && this.ledger.size < MOST_RECORDED);
    return { calls, outputs: rows.outputs, states: rows.states };
  }

  sweep(output: number | undefined, credits: Float64Array | undefined, into: Float64Array): void {
    this.ledger.sweep(output, credits, into);
  }
}
