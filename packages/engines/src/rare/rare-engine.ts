import { type Law, type ParameterValues, RandomSource, type UniformStream } from "@monro/simulation";
import {
  type Discontinuity,
  type Engine,
  emptyRows,
  type Rows,
  type Run,
  type RunPlan,
  type Subject,
} from "../engine.ts";
import { type LiftedModel, numberOf, type Scalar, type SourceLocation } from "../general/algebra.ts";
import { Derivatives, type RunState, type TotalsLedger } from "../general/derivatives/derivatives.ts";
import { ForwardLedger } from "../general/derivatives/forward.ts";
import { TapeLedger } from "../general/derivatives/tape.ts";
import { liftModel } from "../general/lift-model.ts";
import type { Observer } from "../replay/observations.ts";
import { Conditioning } from "./conditioning.ts";
import type { RarePlan } from "./rare-plan.ts";
import { Steering } from "./steering.ts";

class SteeredDerivatives extends Derivatives {
  override readonly skipsPlainDraws = false;
  readonly steering: Steering;

  constructor(plan: RarePlan) {
    super();
    this.steering = new Steering(plan);
  }

  override draw(location: SourceLocation, stream: UniformStream, law: Law, args: readonly Scalar[]): Scalar {
    return super.draw(location, this.steering.streamFor(location, stream, law, args), law, args);
  }
}

interface Steered {
  readonly subject: Subject;
  readonly algebra: SteeredDerivatives;
  readonly model: LiftedModel;
  /** The most calls that stand for one replication. */
  readonly calls: number;
}

/** Sets the batch of a run's first baseline apart from all others. */
const BASELINE_BATCH = 2 ** 42;

/** Replications, each of which is the weighted sum of several calls. */
class RareRun implements Run {
  readonly #steered: Steered;
  readonly #plan: RunPlan;
  readonly #observer: Observer | undefined;
  readonly #state: RunState & { readonly ledger: TotalsLedger };
  readonly #conditioning: Conditioning;
  readonly #random: RandomSource;
  readonly #width: number;
  readonly #dimension: number;
  readonly #results: Scalar[];
  /** For each call of the present replication: its outputs, their slopes, then its score. */
  readonly #numbers: Float64Array[];
  /** The same for a call that is independent of it. Shifts make the weights add up to 1 only on average, and it gets the rest. */
  #baseline: Float64Array | undefined;
  #replication: number;
  #p: ParameterValues = {};

  constructor(steered: Steered, plan: RunPlan, observer?: Observer) {
    const { subject, algebra, calls } = steered;
    const [width, dimension] = [subject.outputs?.length ?? 1, plan.drawMode ? subject.problem.dimension : 0];
    const ledger = dimension > 1 ? new TapeLedger(width + 1, dimension, false) : new ForwardLedger(width + 1);
    this.#steered = steered;
    this.#plan = plan;
    this.#observer = observer;
    this.#state = { ledger, drawMode: plan.drawMode ?? { scored: "none" }, scoreColumn: width, discontinuities: [] };
    this.#conditioning = new Conditioning(algebra.steering, plan.key, plan.first);
    this.#random = new RandomSource(plan.key);
    [this.#width, this.#dimension] = [width, dimension];
    this.#results = new Array<Scalar>(width).fill(0);
    this.#numbers = Array.from({ length: calls }, () => new Float64Array(width + (width + 1) * dimension));
    this.#replication = plan.first;
    this.moveTo(plan.theta);
  }

  moveTo(theta: readonly number[]): void {
    const moving = theta.map((value, i) => (i < this.#dimension ? this.#state.ledger.variable(i, value) : value));
    this.#p = this.#steered.model.parameters(moving);
  }

  discontinuities(): Discontinuity[] {
    return this.#state.discontinuities.filter((discontinuity) => discontinuity !== undefined);
  }

  next(rows: number, callsPerRow: number): Rows {
    const { algebra, calls } = this.#steered;
    const sums = emptyRows(rows, this.#width, this.#dimension);
    // Every estimator takes a call for values to cost 1. So fewer replications are made, and each counts for more.
    const replications = this.#plan.drawMode ? callsPerRow : Math.max(1, Math.floor(callsPerRow / calls));
    algebra.run = this.#state;
    if (algebra.steering.plan.shifts.length > 0) this.#baseline ??= this.#firstBaseline();
    for (let row = 0; row < rows; row++)
      for (let made = 0; made < replications; made++) this.#addReplication(sums, row, callsPerRow / replications);
    return sums;
  }

  #call(random: RandomSource, into: Float64Array): void {
    const [{ ledger }, results] = [this.#state, this.#results];
    random.startReplication(this.#replication);
    this.#steered.model.simulate(this.#p, random, results);
    for (let output = 0; output < results.length; output++) into[output] = numberOf(results[output]!);
    if (this.#dimension === 0) return;
    for (let output = 0; output < results.length; output++) ledger.accumulate(output, results[output]!, 1);
    ledger.endCall();
    const totals = ledger.takeTotals();
    for (let at = results.length; at < into.length; at++) into[at] = totals[at - results.length]!;
  }

  #firstBaseline(): Float64Array {
    const [{ key }, baseline] = [this.#plan, this.#numbers[0]!.slice()];
    this.#steered.algebra.steering.begin([], true);
    this.#call(new RandomSource({ ...key, batch: key.batch + BASELINE_BATCH }), baseline);
    return baseline;
  }

  readonly #callInto = (index: number): void => this.#call(this.#random, this.#numbers[index]!);

  #addReplication({ outputs, slopes, scores }: Rows, row: number, times: number): void {
    const [width, dimension] = [this.#width, this.#dimension];
    const weighted = this.#conditioning.next(this.#callInto);
    const weights = weighted.map(({ weight }) => weight);
    const calls = this.#numbers.slice(0, weights.length);
    this.#replication++;
    for (const [index, output] of this.#observer?.outputs.entries() ?? []) {
      for (const [call, numbers] of calls.entries())
        this.#observer!.add(index, numbers[output]!, times * weights[call]!, numbers, width + output * dimension);
    }
    if (this.#baseline) {
      weights.push(weights.reduce((rest, weight) => rest - weight, 1));
      calls.push(this.#baseline);
    }
    const scoresAt = width * (1 + dimension);
    for (let output = 0; output < width; output++) {
      let mean = 0;
      for (let call = 0; call < calls.length; call++) mean += weights[call]! * calls[call]![output]!;
      outputs[row * width + output]! += times * mean;
      // A kernel multiplies the weighted result by the weighted score. The slope makes up what that product lacks.
      for (let coordinate = 0; coordinate < dimension; coordinate++) {
        for (let call = 0; call < calls.length; call++) {
          const [numbers, weight] = [calls[call]!, times * weights[call]!];
          const [slope, score] = [numbers[width + output * dimension + coordinate]!, numbers[scoresAt + coordinate]!];
          slopes[(row * width + output) * dimension + coordinate]! +=
            weight * (slope + (numbers[output]! - mean) * score);
          if (output === 0) scores[row * dimension + coordinate]! += weight * score;
        }
      }
    }
    // A call that strays where the shifts lead may hold the rare loss, and as a baseline would spread its whole variance.
    if (weighted[0]!.balance >= 1 / 2) this.#baseline?.set(calls[0]!);
  }
}

/** Runs a `simulate` model on the general compiler, with its rare branches taken on purpose. May throw NotCompilable. */
export function rareEngine(subject: Subject, plan: RarePlan): Engine {
  const algebra = new SteeredDerivatives(plan);
  const calls = 1 + plan.depth + plan.shifts.length;
  const steered: Steered = { subject, algebra, model: liftModel(subject, algebra), calls };
  return {
    kind: "compiled",
    workPerCall: (drawMode) => (drawMode ? calls : 1),
    operationsPerCall: (drawMode) => (drawMode ? 3 * calls : 1),
    open: (run) => new RareRun(steered, run),
    observe: (run, observer) => new RareRun(steered, run, observer),
  };
}
