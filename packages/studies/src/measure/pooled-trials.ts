import type { Sampler, Trial } from "@monro/estimators";
import { MonroError, type Warning } from "@monro/simulation";
import { type JointEstimate, pool, varianceOf } from "@monro/statistics";

/** A run should span this many of a chain's relaxation times, and must span the smaller number after an unsettled one. */
const AMPLE_SPAN = 100;
const SUSPECT_SPAN = 40;
/**
 * Outputs that grow in proportion to the run in every round, while the rounds grow so many times over and to this much
 * work, will not stop growing. A stable chain grows at most like the root of the run, and would need luck in each round.
 */
const GROWING_SPAN = 30;
const GROWING_WORK = 30_000;

const LASTING_START =
  " If the model draws something at first that its steps never forget, write the model with `simulate`.";

/** Whether a later estimate shows that the bias of an earlier one is beyond what that one allowed for. */
function contradicts(later: JointEstimate, earlier: JointEstimate): boolean {
  return earlier.bias.some((bias, index) => {
    if (bias === 0) return false;
    const noise = Math.sqrt(varianceOf(earlier, index) + varianceOf(later, index));
    return Math.abs(earlier.value[index]! - later.value[index]!) > 2 * (bias + later.bias[index]!) + 5 * noise;
  });
}

/** Whether longer chains show a transient that shorter ones, which it harms the more, made no allowance for. */
function showsTransient(later: JointEstimate, earlier: JointEstimate): boolean {
  return later.bias.some((bias, index) => earlier.bias[index] === 0 && bias ** 2 > varianceOf(later, index));
}

/** The rounds of a run at one theta, and which of them can be trusted. */
export class PooledTrials {
  readonly #sampler: Sampler;
  readonly #theta: readonly number[];
  readonly #rounds: Trial[] = [];

  constructor(sampler: Sampler, theta: readonly number[]) {
    this.#sampler = sampler;
    this.#theta = theta;
  }

  add(round: Trial): void {
    this.#rounds.push(round);
    if (this.#growsWithoutEnd()) throw this.#unstable();
  }

  /**
   * The latest round, and those before it as far back as they were settled, missed no jump and agree with it. An early
   * round of differences can be further off than it knows, before its steps have narrowed.
   */
  get kept(): readonly Trial[] {
    const latest = this.#rounds.at(-1);
    const spoilt = (round: Trial): boolean =>
      round.settled === false ||
      Boolean(round.missed) ||
      round.estimate.freedom <= 0 ||
      contradicts(latest!.estimate, round.estimate) ||
      (this.#sampler.problem.longRun && showsTransient(latest!.estimate, round.estimate));
    return this.#rounds.slice(Math.min(this.#rounds.findLastIndex(spoilt) + 1, this.#rounds.length - 1));
  }

  /** Whether the latest round can be trusted, and is long beside the chain's memory. */
  get sound(): boolean {
    const latest = this.#rounds.at(-1);
    return (
      latest !== undefined &&
      latest.settled !== false &&
      !latest.missed &&
      latest.estimate.freedom > 0 &&
      this.#span() >= AMPLE_SPAN
    );
  }

  /** Pools the outputs' estimate, or a named part of it. */
  pooled(part?: string): JointEstimate {
    const rounds = this.kept.filter(({ parts }) => part === undefined || parts?.[part]);
    const estimates = rounds.map(({ estimate, parts }) => (part === undefined ? estimate : parts![part]!));
    return pool(
      estimates,
      rounds.map(({ work }) => work),
    );
  }

  /** Fails where the chain never settled, unless the run was cut short. Otherwise gives the doubts that remain. */
  judge(interrupted: boolean): Warning[] {
    const latest = this.#rounds.at(-1)!;
    const relapsing = this.#rounds.at(-2)?.settled === false && this.#span() < SUSPECT_SPAN;
    if (!interrupted && (latest.settled === false || relapsing)) throw this.#unstable();
    if (latest.missed) {
      const message = `The last batch met a jump that the pilot had not, and the gradient leaves it out. Use --estimator ${this.#sampler.estimator}.`;
      return [{ code: "biased", message }];
    }
    if (this.sound) return [];
    if (!this.#sampler.problem.longRun)
      return [{ code: "too-short", message: "The run made too few replications to know its error. Raise the budget." }];
    const message = `The run is short beside the ${this.#relaxation()} steps that the system takes to forget its state, so the intervals may be too narrow. Raise the budget.`;
    return [{ code: "too-short", message }];
  }

  #relaxation(): number {
    return Math.ceil(this.#sampler.memory.relaxation ?? 0);
  }

  /** The length of the kept rounds in relaxation times. */
  #span(): number {
    const sampler = this.#sampler;
    if (!sampler.problem.longRun) return Infinity;
    const workPerStep = sampler.leastWork("gradients") / sampler.leastWork("values");
    return this.kept.reduce((sum, { work }) => sum + work, 0) / workPerStep / this.#relaxation();
  }

  /** An unstable queue grows in proportion to the run. One that is only slow to settle grows at most like its root. */
  #growsWithoutEnd(): boolean {
    const { work } = this.#rounds.at(-1)!;
    const first = this.#rounds.findLastIndex((round) => GROWING_SPAN * round.work <= work);
    if (first < 0 || work < GROWING_WORK) return false;
    const rounds = this.#rounds.slice(first);
    if (rounds.some(({ settled }) => settled !== false)) return false;
    return this.#sampler.sample.some((_, output) =>
      rounds.slice(1).every((later, earlier) => {
        const growth = later.estimate.value[output]! / rounds[earlier]!.estimate.value[output]!;
        return growth > (later.work / rounds[earlier]!.work) ** 0.9;
      }),
    );
  }

  #unstable(): MonroError {
    const own = this.#rounds.at(-1)!.warnings?.find(({ code }) => code === "never-regenerates");
    const { problem, work, memory } = this.#sampler;
    return new MonroError(
      "run",
      own?.message ??
        `The system is unstable with ${problem.describe(this.#theta)}: its results were still drifting after ${work} ` +
          "steps, so it shows no long-run average. Choose values at which it keeps up with its load. If it is only " +
          `slow to settle, raise the budget.${memory.randomStart || memory.chainsApart ? LASTING_START : ""}`,
    );
  }
}
