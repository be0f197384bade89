import type { Coordinate } from "@monro/simulation";
import type { Discontinuity, DrawMode, Engine, Rows, Run, RunPlan, Subject } from "../engine.ts";
import { emptyRows } from "../engine.ts";
import { readState, type StatePath } from "../state-paths.ts";
import { HeldDraws, RepeatedDraws } from "./held-draws.ts";
import { ModelCopy } from "./model-copy.ts";
import { CallObservations, type Observer } from "./observations.ts";

/** The nudge as a share of a parameter's size: about √ε, and more for a chain, whose clocks grow and lose digits. */
const NUDGE = { replication: 2 ** -25, chain: 2 ** -22 };

/** A copy of the model with one coordinate nudged. */
interface Shadow {
  readonly copy: ModelCopy;
  readonly draws: RepeatedDraws;
  readonly nudge: number;
}

/** A power of two, so that it adds exactly, and directed away from the nearer bound. */
function nudgeOf({ start, min, max }: Coordinate, value: number, share: number): number {
  const size = Math.min(max - min, Math.max(Math.abs(value), Math.abs(start) / 1024) || 1);
  return (max - value < value - min ? -share : share) * 2 ** Math.round(Math.log2(size));
}

class ReplayRun implements Run {
  readonly #subject: Subject;
  readonly #countRegenerations: boolean;
  readonly #watched: readonly StatePath[];
  readonly #base: ModelCopy;
  readonly #observations: CallObservations | undefined;
  readonly #held: HeldDraws | undefined;
  readonly #shadows: readonly Shadow[] = [];

  constructor(subject: Subject, plan: RunPlan, observer?: Observer) {
    const { coordinates, dimension, longRun } = subject.problem;
    this.#subject = subject;
    this.#countRegenerations = plan.countRegenerations ?? false;
    this.#watched = plan.watched ?? [];
    this.#base = new ModelCopy(subject, plan);
    this.#observations = observer && new CallObservations(observer, plan.drawMode ? dimension : 0);
    if (!plan.drawMode) return;
    const held = new HeldDraws(plan.drawMode);
    this.#held = held;
    this.#base.random.interceptor = held;
    this.#shadows = coordinates.slice(0, dimension).map((coordinate, index) => {
      const copy = new ModelCopy(subject, plan);
      const draws = new RepeatedDraws(held);
      copy.random.interceptor = draws;
      return { copy, draws, nudge: nudgeOf(coordinate, plan.theta[index]!, longRun ? NUDGE.chain : NUDGE.replication) };
    });
    this.moveTo(plan.theta);
  }

  moveTo(theta: readonly number[]): void {
    // A nudge keeps its sign, as a chain's derivative rests on it. So at a bound the base gives way instead.
    const base = theta.map((value, index) => {
      const { min, max } = this.#subject.problem.coordinates[index]!;
      const nudge = this.#shadows[index]?.nudge ?? 0;
      return nudge !== 0 && (value + nudge > max || value + nudge < min) ? value - 2 * nudge : value;
    });
    this.#base.moveTo(base);
    for (const [index, { copy, nudge }] of this.#shadows.entries()) copy.moveTo(base.with(index, base[index]! + nudge));
  }

  next(rows: number, callsPerRow: number): Rows {
    const [width, dimension] = [this.#base.outputs.length, this.#shadows.length];
    const sums = emptyRows(rows, width, dimension, this.#watched.length);
    for (let row = 0; row < rows; row++) {
      for (let call = 0; call < callsPerRow; call++) this.#addCall(sums, row);
      readState(this.#base.state, this.#watched, sums.states, row * this.#watched.length);
    }
    return sums;
  }

  discontinuities(): Discontinuity[] {
    return [...(this.#held?.discontinuities.values() ?? [])];
  }

  #addCall({ outputs, slopes, scores, regenerations }: Rows, row: number): void {
    const base = this.#base;
    const [width, dimension] = [base.outputs.length, this.#shadows.length];
    if (this.#held) this.#held.draws.length = 0;
    base.read(base.call());
    this.#observations?.begin(base);
    for (let output = 0; output < width; output++) outputs[row * width + output]! += base.outputs[output]!;
    if (this.#countRegenerations && base.regenerates()) regenerations[row]!++;
    for (let coordinate = 0; coordinate < dimension; coordinate++) {
      const { copy, draws, nudge } = this.#shadows[coordinate]!;
      draws.restart();
      copy.read(copy.call());
      this.#observations?.differ(coordinate, copy, nudge);
      scores[row * dimension + coordinate]! += draws.logDensityChange / nudge;
      for (let output = 0; output < width; output++) {
        slopes[(row * width + output) * dimension + coordinate]! +=
          (copy.outputs[output]! - base.outputs[output]!) / nudge;
      }
    }
    this.#observations?.end();
  }
}

/**
 * The definition of a derivative, for any function: it calls the model again for each coordinate, with the same
 * uniforms or the same values and that coordinate nudged. It cannot see branches, so its only discontinuities are draws.
 */
export function replayEngine(subject: Subject): Engine {
  const calls = (drawMode: DrawMode | undefined): number => (drawMode ? 1 + subject.problem.dimension : 1);
  return {
    kind: "replay",
    workPerCall: calls,
    operationsPerCall: calls,
    open: (plan) => new ReplayRun(subject, plan),
    observe: (plan, observer) => new ReplayRun(subject, plan, observer),
  };
}
