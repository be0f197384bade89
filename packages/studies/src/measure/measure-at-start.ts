import { Interrupted, type Sampler } from "@monro/estimators";
import type { Warning } from "@monro/simulation";
import { type Estimate, estimateOf, type JointEstimate, marginal, type Probe, UNKNOWN } from "@monro/statistics";
import type { Defaults, RunLimits } from "../run/limits.ts";
import type { ErrorSources, Stopped } from "../run/run-contract.ts";
import { doubtsOf, mayHideEvent, thinOf } from "./doubts.ts";
import { withFirstCall } from "./first-call.ts";
import { measureSensitivities, type Sensitivities, withInputError } from "./input-error.ts";
import { PooledTrials } from "./pooled-trials.ts";
import { definedObjective, isPrecise } from "./precision.ts";
import { inRounds } from "./rounds.ts";
import { mayHaveRunAway, refuseRunaway } from "./runaway.ts";

/** The model at its start. Positions are those of an observation: objective, constraints, outputs, then slopes. */
export interface Measured {
  estimateAt(index: number): Estimate;
  /** The same numbers together, without the inputs' error. Unset where not one round was finished. */
  readonly joint?: JointEstimate;
  /** Unset for a model without uncertain inputs. */
  readonly sourcesAt: ((index: number) => ErrorSources) | undefined;
  /** The outputs' estimate for each term that the estimator reports apart. */
  readonly parts: Readonly<Record<string, JointEstimate>>;
  readonly stopped: Stopped;
  readonly warnings: readonly Warning[];
}

/** For every question about one point. */
export const MEASURING: Defaults = {
  budget: { replications: 2e6, chain: 2e7, outside: 1000 },
  leastSamples: { replications: 5000, chain: 5e4, outside: 100 },
};

/** Shares of the work for the inputs' sensitivities, and for the look at the tails. */
const INPUT_SHARE = 0.2;
const TAIL_SHARE = 0.06;
/** The most work for that look. */
const TAIL_WORK = { replications: 2e4, chain: 1e5 };
/** Batches of their own, above those of the rounds. */
const [INPUT_BATCH, TAIL_BATCH, RUNAWAY_BATCH] = [1000, 1001, 1003];
/** An estimate with no variance is believed only after this many times the least samples. */
const PATIENCE = 40;
/** Light calls are cheap insurance against an event that has yet to come up: a run makes so many, or so many draws. */
const INSURANCE = { calls: 5e4, draws: 5e5 };

/** One measurement at a model's start, in rounds. */
class Measuring {
  readonly #sampler: Sampler;
  readonly #wants: Probe["wants"];
  readonly #limits: RunLimits;
  readonly #theta: readonly number[];
  readonly #trials: PooledTrials;
  #sensitivities: Sensitivities | undefined;
  #soughtRunaway = false;
  /** Each look at the tails takes new random numbers. */
  #inspections = 0;

  constructor(sampler: Sampler, wants: Probe["wants"], limits: RunLimits) {
    this.#sampler = sampler;
    this.#wants = wants;
    this.#limits = limits;
    this.#theta = sampler.problem.start;
    this.#trials = new PooledTrials(sampler, this.#theta);
  }

  async run(): Promise<Measured> {
    const { budget, precision } = this.#limits;
    const least = this.#sampler.leastWork(this.#wants);
    const until = budget - this.#inputWork(budget - this.#sampler.work);
    if (this.#wants === "values" && until - this.#sampler.work < least) return this.#unmeasured("budget");

    const allowance = { until, first: 32 * least, mayStop: precision !== undefined };
    const stopped = await inRounds(this.#sampler, allowance, async (work, batch) => {
      const end = this.#sampler.work + work;
      await this.#seekRunaway(work);
      if (batch > 0 && end >= until) await this.#inspectTails(TAIL_SHARE * work);
      const [trial] = await this.#sampler.measure([this.#probe(end - this.#sampler.work, batch)]);
      this.#trials.add(batch === 0 && end >= until ? withFirstCall(this.#sampler, trial!) : trial!);
      return this.#isDone() && (await this.#hasLightTails(until));
    });
    if (this.#trials.kept.length === 0) return this.#unmeasured(stopped);
    const warnings = this.#trials.judge(stopped === "interrupted");
    return this.#result(stopped === "interrupted" ? stopped : await this.#finish(stopped), warnings);
  }

  async #seekRunaway(work: number): Promise<void> {
    const last = this.#trials.kept.at(-1);
    if (this.#soughtRunaway || !last || !mayHaveRunAway(this.#sampler, last, work)) return;
    this.#soughtRunaway = true;
    await refuseRunaway(this.#sampler, RUNAWAY_BATCH);
  }

  #probe(work: number, batch: number): Probe {
    return { theta: this.#theta, work: Math.floor(work), batch, wants: this.#wants };
  }

  /** The work for the inputs' sensitivities, beside so much in all. */
  #inputWork(work: number): number {
    const inputs = this.#sampler.problem.inputCovariance.length;
    return inputs === 0
      ? 0
      : Math.max(Math.floor(INPUT_SHARE * work), 2 * inputs * this.#sampler.leastWork(this.#wants));
  }

  #inspectTails(work: number): Promise<boolean> {
    const most = TAIL_WORK[this.#sampler.problem.longRun ? "chain" : "replications"];
    return this.#sampler.inspectTails(this.#probe(Math.min(work, most), TAIL_BATCH * ++this.#inspections));
  }

  /** About how many calls stand behind each estimate. */
  get #samples(): number {
    const sampler = this.#sampler;
    return (sampler.work * sampler.leastWork("values")) / sampler.leastWork(this.#wants);
  }

  /** Whether a rare event could well be still to come, although the estimates look precise. */
  #isEarly(): boolean {
    const { hidesDraws, drawsPerCall, work } = this.#sampler;
    const insured = hidesDraws || work >= Math.min(INSURANCE.calls, INSURANCE.draws / drawsPerCall);
    return !insured || this.#samples < this.#limits.leastSamples;
  }

  #isDone(): boolean {
    const sampler = this.#sampler;
    const { precision, leastSamples } = this.#limits;
    if (precision === undefined || this.#isEarly() || !this.#trials.sound) return false;
    const outputs = this.#trials.pooled();
    const joint = definedObjective(sampler, this.#theta, outputs);
    if (!joint || thinOf(outputs).length > 0) return false;
    const waits =
      sampler.work < PATIENCE * leastSamples && sampler.engine === "compiled" && mayHideEvent(sampler, outputs, joint);
    return !waits && isPrecise(sampler, this.#theta, joint, precision);
  }

  /** The last test before a precision ends the run, since an infinite variance looks finite on a lucky stretch. */
  async #hasLightTails(until: number): Promise<boolean> {
    const sampler = this.#sampler;
    if (sampler.account.hasHeavyTail) return false;
    // It leaves half of the work that is left, for the case that the run must go on.
    const isInDoubt = await this.#inspectTails(Math.min(until - sampler.work, sampler.work) / 2);
    return !isInDoubt && !sampler.account.hasHeavyTail;
  }

  /** Measures what the rounds leave out: the inputs' effects. */
  async #finish(stopped: Stopped): Promise<Stopped> {
    const sampler = this.#sampler;
    const left = (): number => this.#limits.budget - sampler.work;
    try {
      if (sampler.problem.inputCovariance.length > 0) {
        const work = stopped === "budget" ? left() : Math.min(left(), this.#inputWork(sampler.work));
        this.#sensitivities = await measureSensitivities(sampler, this.#probe(work, INPUT_BATCH));
      }
      return stopped;
    } catch (thrown) {
      if (thrown instanceof Interrupted) return "interrupted";
      throw thrown;
    }
  }

  #result(stopped: Stopped, warnings: Warning[]): Measured {
    const [sampler, trials, sensitivities] = [this.#sampler, this.#trials, this.#sensitivities];
    if (sampler.problem.inputCovariance.length > 0 && !sensitivities) {
      const message = "The run ended before the inputs' error was measured, so the intervals leave it out.";
      warnings.push({ code: "too-short", message });
    }
    const outputs = trials.pooled();
    const joint = sampler.applyObjective(this.#theta, outputs);
    const widened = (index: number): ReturnType<typeof withInputError> => {
      const slopes = sensitivities!.map((row) => row[index]!);
      return withInputError(marginal(joint, index), slopes, sampler.problem);
    };
    const partNames = Object.keys(trials.kept.at(-1)!.parts ?? {});
    return {
      estimateAt: (index) => (sensitivities ? widened(index).estimate : marginal(joint, index)),
      joint,
      sourcesAt: sensitivities && ((index) => widened(index).sources),
      parts: Object.fromEntries(partNames.map((name) => [name, trials.pooled(name)])),
      stopped,
      warnings: [...warnings, ...doubtsOf(sampler, outputs, joint.value.slice(sampler.slopesFrom))],
    };
  }

  /** All that is known where not one round was finished: for values the first call, with no error to go by. */
  #unmeasured(stopped: Stopped): Measured {
    const { sample } = this.#sampler;
    const first = { value: sample, errors: [], freedom: 0, bias: sample.map(() => 0) };
    const known = stopped === "budget" ? this.#sampler.applyObjective(this.#theta, first).value : [];
    return {
      estimateAt: (index) => (index < known.length ? estimateOf(known[index]!, 0, 0) : UNKNOWN),
      sourcesAt: undefined,
      parts: {},
      stopped,
      warnings: [{ code: "too-short", message: "The run ended before one batch was done, so its error is unknown." }],
    };
  }
}

/** Estimates the objective, constraints and outputs at the model's start, and their gradients if wanted. */
export function measureAtStart(sampler: Sampler, wants: Probe["wants"], limits: RunLimits): Promise<Measured> {
  return new Measuring(sampler, wants, limits).run();
}
