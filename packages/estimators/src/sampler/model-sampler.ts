import type { Discontinuity } from "@monro/engines";
import { distinctDiscontinuities, isModelFailure, resultShape } from "@monro/engines";
import { EndlessCall, MissingCdf, MonroError, type Problem, type Shape, type Warning } from "@monro/simulation";
import {
  type Account,
  type JointEstimate,
  type Observation,
  type Observed,
  type Probe,
  type Question,
  range,
  select,
} from "@monro/statistics";
import { concatMap, type OperatorFunction } from "rxjs";
import { boundaryMethod } from "../boundary/boundary.ts";
import { boundaryFindings } from "../boundary/findings.ts";
import { biasWarning, unseenBranchesWarning } from "../choice/discontinuities.ts";
import {
  choiceAfterRefusal,
  choiceAfterTrouble,
  choiceBesideRareBranches,
  choiceDespite,
  choiceWithoutAnalysis,
} from "../choice/fallbacks.ts";
import type { Choice } from "../choice/named.ts";
import { isPolicy } from "../choice/policy.ts";
import { impatient } from "../choice/try-out.ts";
import { isHarmless } from "../choice/vetting.ts";
import { retreat } from "../differences/steps.ts";
import { Interrupted, type Job, type Json, type Tally } from "../job.ts";
import type { CompiledModel, Design, Memory, MethodOptions } from "../method.ts";
import { applyObjective, applyObjectiveNear } from "../objective/chain-rule.ts";
import { type ExactConstraint, Quantities } from "../objective/quantities.ts";
import { chanceNote } from "../percentiles/atoms-look.ts";
import { designPooledLaws, type PooledLaw } from "../percentiles/describe-pooled.ts";
import { lawWarnings } from "../percentiles/footing.ts";
import { stairWarnings } from "../percentiles/stairs.ts";
import { obstacleTo, samplesInLeastBatch } from "../percentiles/support.ts";
import { designDirection } from "../policy/direction.ts";
import { rareDetour, rareNote, rareWarnings, samplesForRareBranches } from "../rare/rare-doubts.ts";
import { lookAgain, lookForRareBranches } from "../rare/rare-look.ts";
import { designMeans, designWithoutSlopes } from "../sampling/means.ts";
import { leastCalls } from "../sampling/shares.ts";
import { skewedOutput, skewWarnings } from "../sampling/skew.ts";
import { mayBeHeavy, tailsJobs, tailWarnings } from "../sampling/tails.ts";
import { perform, type Steps } from "../steps.ts";
import type { EstimationContext, EstimationState, Refusal, Trial } from "./estimation-context.ts";
import type { Sampler } from "./sampler-contract.ts";
import { observeTentatively } from "./tentative.ts";

/** What a sampler has found out about its estimator. Plain data. */
export interface Findings {
  /** Whether `auto` made the choice, and so may change it. */
  readonly automatic: boolean;
  /** Whether the gradients steer a search. */
  readonly searching: boolean;
  /** Discontinuities that were met and may bias the estimator. */
  readonly discontinuities: readonly Discontinuity[];
  /** The latest of each code. */
  readonly warnings: readonly Warning[];
}

export interface SavedSampler {
  readonly estimation: EstimationState;
  readonly estimator: string;
  readonly options: MethodOptions;
  readonly reason: string;
  readonly findings: Findings;
}

/** Below this many calls a batch's own means are too noisy to take the objective's derivatives at. */
const OWN_MEANS = 200;

export class ModelSampler implements Sampler {
  readonly estimation: EstimationContext;
  readonly #quantities: Quantities;
  #choice: Choice;
  #findings: Findings;
  #streamed = 0;

  constructor(estimation: EstimationContext, choice: Choice, findings: Findings) {
    this.estimation = estimation;
    this.#quantities = new Quantities(estimation.compiled, estimation.state.sample);
    this.#choice = choice;
    this.#findings = findings;
  }

  get choice(): Choice {
    return this.#choice;
  }
  get problem(): Problem {
    return this.compiled.problem;
  }
  get outputs(): readonly string[] | null {
    return this.compiled.outputs;
  }
  get sample(): readonly number[] {
    return this.estimation.state.sample;
  }
  get drawsPerCall(): number {
    return this.estimation.state.draws;
  }
  get hidesDraws(): boolean {
    return this.compiled.setup.outside || !this.problem.repeatable;
  }
  get constraintNames(): readonly string[] {
    return this.#quantities.constraintNames;
  }
  get resultShape(): Shape {
    return resultShape(this.compiled);
  }
  get constraintShape(): Shape {
    return this.#quantities.constraintShape;
  }
  get meansFrom(): number {
    return this.#quantities.meansFrom;
  }
  get slopesFrom(): number {
    return this.#quantities.slopesFrom;
  }
  get exactConstraints(): readonly ExactConstraint[] {
    return this.#quantities.exactConstraints;
  }
  get work(): number {
    return this.estimation.state.work;
  }
  get estimator(): string {
    return this.#choice.method.name;
  }
  get reason(): string {
    return this.#choice.reason + rareNote(this.estimation) + chanceNote(this.estimation.context());
  }
  get automatic(): boolean {
    return this.#findings.automatic;
  }
  get policy(): Sampler["policy"] {
    const drawMode = this.#choice.method.drawMode?.(this.#choice.options);
    if (!isPolicy(this.problem, drawMode)) return undefined;
    return (drawMode?.scored ?? "none") === "none" ? "pathwise" : "scored";
  }
  get detour(): Sampler["detour"] {
    return this.engine === "compiled" ? (this.estimation.state.detour ?? rareDetour(this.estimation)) : undefined;
  }

  get engine(): "compiled" | "replay" {
    return this.compiled.engine.kind;
  }
  get compiled(): CompiledModel {
    return this.estimation.compiled;
  }
  get memory(): Memory {
    return this.estimation.state.memory;
  }

  get discontinuities(): readonly Discontinuity[] {
    return this.#findings.discontinuities;
  }

  get warnings(): readonly Warning[] {
    const { fallback, deadlock, idleState } = this.estimation.state;
    const open = this.discontinuities.filter((discontinuity) => !isHarmless(discontinuity, this.memory));
    const unseen = fallback && this.#choice.method.drawMode ? [unseenBranchesWarning(this.estimator)] : [];
    const biased = open.length > 0 ? [biasWarning(this.estimator, open)] : unseen;
    return [
      ...(deadlock ? [deadlock] : []),
      ...(idleState ? [idleState] : []),
      ...(fallback ? [fallback] : []),
      ...biased,
      ...rareWarnings(this.estimation),
      ...(this.#seemsInfinite ? [] : skewWarnings(this.estimation.context())),
      ...lawWarnings(this.estimation.context()),
      ...stairWarnings(this.estimation.context()),
      ...this.#findings.warnings,
    ];
  }

  get leastSamples(): number {
    return samplesForRareBranches(this.estimation);
  }

  get #seemsInfinite(): boolean {
    return this.#findings.warnings.some(({ code }) => code === "heavy-tail");
  }

  get account(): Account {
    const gradients = this.leastWork("gradients");
    const sample = Math.ceil(gradients / samplesInLeastBatch(this.compiled));
    const costs = { values: this.leastWork("values"), gradients, sample };
    const places = boundaryFindings(this.memory);
    const hasSteps = places.some(({ trouble }) => trouble === "staircase");
    const hasThresholds = places.some(({ isThreshold }) => isThreshold);
    const hasHeavyTail = this.#seemsInfinite || skewedOutput(this.estimation.context()) !== undefined;
    const revisions = this.estimation.state.rare?.revisions ?? 0;
    return { work: this.work, costs, hasSteps, hasThresholds, hasHeavyTail, revisions };
  }

  readonly oracle: OperatorFunction<Question, Observed> = concatMap(async ({ probes, inspectsTails }) => {
    if (inspectsTails) await this.inspectTails(probes[0]!);
    const observations = inspectsTails || probes.length === 0 ? [] : await this.observe(probes);
    return { ...this.account, observations };
  });

  leastWork(wants: Probe["wants"]): number {
    const context = this.estimation.context(this.#choice.options);
    return this.#differentiates(wants) ? this.#choice.method.leastWork(context) : leastCalls(context);
  }

  async measure(probes: readonly Probe[]): Promise<Trial[]> {
    return perform(this.#measure(probes));
  }

  async observe(probes: readonly Probe[]): Promise<Observation[]> {
    const charge = (work: number): void => {
      this.estimation.state = { ...this.estimation.state, work: this.work + work };
    };
    if (probes.some(({ afresh }) => afresh)) {
      const memory = { ...this.memory, stepFactors: undefined, widening: undefined };
      this.estimation.state = { ...this.estimation.state, memory };
    }
    const [{ state, compiled }, choice] = [this.estimation, this.#choice];
    const observations = await perform(observeTentatively(probes, (some) => this.#observe(some), charge));
    if (probes.every(({ aside }) => aside)) {
      // What happened off the search's way must not change its baselines, its engine or its estimator.
      this.estimation.state = { ...state, work: this.work };
      [this.estimation.compiled, this.#choice] = [compiled, choice];
    }
    return observations;
  }

  /** A stream's next gradient, with these options if the estimator was named. A batch that missed a jump is made anew. */
  *observeNext(theta: readonly number[], options: MethodOptions): Steps<Observation> {
    if (!this.automatic) this.#choice = { ...this.#choice, options };
    for (;;) {
      const batches = Math.max(1, this.estimation.request.stream!.calls / this.leastWork("values"));
      const work = Math.ceil(batches * this.leastWork("gradients"));
      const [observation] = yield* this.#observe([
        { theta, work, batch: this.#streamed++, wants: "gradients", rough: true },
      ]);
      if (!observation!.missed) return observation!;
    }
  }

  *#measure(probes: readonly Probe[]): Steps<Trial[]> {
    yield* lookAgain(this.estimation, probes, this.#findings.searching);
    const trials = yield* this.estimation.orOnReplay(() => this.#attempt(probes));
    if (!probes.some(({ wants }) => this.#differentiates(wants))) return trials;
    if (this.#reconsider(trials)) return trials.map((trial) => ({ ...trial, missed: true }));
    this.#warn(trials.flatMap(({ settled, warnings = [] }) => (settled === false ? [] : warnings)));
    return trials;
  }

  *#observe(probes: readonly Probe[]): Steps<Observation[]> {
    const earlier = this.memory.mean;
    // A stream's gradients are added up by the thousand, so the least bias from a batch's own means would show.
    const ownMeans = this.estimation.request.stream ? Infinity : OWN_MEANS * this.leastWork("values");
    return (yield* this.#measure(probes)).map(
      ({ work, estimate, settled = true, missed, unpaired, unsloped, scores }, index) => {
        const { theta, rough, aside, far, track } = probes[index]!;
        const outputs = rough ? { ...estimate, errors: [], freedom: 0 } : estimate;
        // The earlier means of a descent's rival may be those of a chain that exploded.
        const anchor =
          rough && !aside && !far && track === undefined && !this.compiled.setup.requests && work < ownMeans
            ? earlier
            : undefined;
        return {
          work,
          quantities: this.slopesFrom,
          estimate: applyObjectiveNear(this.#quantities, theta, outputs, [anchor, this.memory.mean]),
          settled,
          missed,
          unpaired,
          scores,
          ...(unsloped.length > 0 && { unsloped: unsloped.map((output) => this.meansFrom + output) }),
        };
      },
    );
  }

  applyObjective(theta: readonly number[], outputs: JointEstimate): JointEstimate {
    return applyObjective(this.#quantities, theta, outputs);
  }

  async run(jobs: readonly Job[]): Promise<Tally[]> {
    return perform(this.estimation.orOnReplay(() => this.estimation.run(jobs)));
  }

  async inspectTails(probe: Probe): Promise<boolean> {
    const { method, options } = this.#choice;
    const drawMode = this.#differentiates(probe.wants) ? method.drawMode?.(options) : undefined;
    const tallies = await this.run(tailsJobs(this.estimation.context(), probe, drawMode));
    const samples = tallies.flatMap(({ blocks }) => blocks);
    this.#warn(tailWarnings(this.compiled, samples));
    return mayBeHeavy(this.compiled, samples);
  }

  async seekRareBranches(thetas: readonly (readonly number[])[], work: number): Promise<void> {
    try {
      if (this.estimation.state.rare) await perform(lookForRareBranches(this.estimation, thetas, work));
    } catch (thrown) {
      // The next batch meets the interruption too, and reports it.
      if (!(thrown instanceof Interrupted)) throw thrown;
    }
  }

  async describePooled(probe: Probe): Promise<PooledLaw[]> {
    const { jobs, conclude } = designPooledLaws(this.estimation.context(), probe);
    return conclude(await this.run(jobs));
  }

  save(): Json {
    const { options, reason } = this.#choice;
    const saved: SavedSampler = {
      estimation: this.estimation.state,
      estimator: this.estimator,
      options,
      reason,
      findings: this.#findings,
    };
    return saved as unknown as Json;
  }

  #differentiates(wants: Probe["wants"]): boolean {
    return wants === "gradients" && this.problem.dimension > 0;
  }

  *#attempt(probes: readonly Probe[]): Steps<Trial[]> {
    const { automatic } = this.#findings;
    if (automatic)
      this.#choice = choiceWithoutAnalysis(this.estimation) ?? choiceBesideRareBranches(this.estimation, this.#choice);
    try {
      const { method, options } = this.#choice;
      const { longRun } = this.problem;
      if (
        this.estimation.request.stream &&
        longRun &&
        method.carry &&
        // Processes keep the `p` with which they were started, so their chain cannot go on at another theta.
        !this.estimation.state.processes &&
        !this.compiled.setup.outside &&
        !this.compiled.setup.requests
      ) {
        this.#requireNoObstacle();
        return probes.map(({ theta }) => this.estimation.carryOn(method, options, theta));
      }
      return yield* this.estimation.attempt(probes.map((probe) => this.#design(probe)));
    } catch (thrown) {
      if (this.#retreats(probes, thrown)) return yield* this.#attempt(probes);
      const instead = choiceAfterRefusal(thrown);
      if (!instead || (!automatic && MissingCdf.caused(thrown))) throw thrown;
      const { message, place } = thrown as Refusal;
      if (!automatic) throw this.#cannotRun(`the model's jumps cannot be traced: ${message} (${place})`);
      this.#choice = instead;
      return yield* this.#attempt(probes);
    }
  }

  /** Narrows the steps of differences, which may have reached values at which the model fails or never ends. */
  #retreats(probes: readonly Probe[], thrown: unknown): boolean {
    const { method, options } = this.#choice;
    // A search may be at such values itself, and an outside system is too slow to try again.
    const mayBeNearby =
      EndlessCall.caused(thrown) || (isModelFailure(thrown) && !this.#findings.searching && !this.hidesDraws);
    if (!mayBeNearby || !method.options.wide || !probes.some(({ wants }) => this.#differentiates(wants))) return false;
    const lesson = retreat(this.estimation.context(options));
    if (lesson) this.estimation.state = { ...this.estimation.state, memory: { ...this.memory, ...lesson } };
    return lesson !== undefined;
  }

  #design(probe: Probe): Design {
    const { method, options } = this.#choice;
    const context = this.estimation.context(probe.narrow && this.automatic ? { ...options, wide: false } : options);
    const differentiates = this.#differentiates(probe.wants);
    if (probe.aside) return impatient(this.estimation, designMeans(context, probe));
    if (!differentiates && !(method.givesValues && !this.#findings.searching)) return designMeans(context, probe);
    this.#requireNoObstacle();
    const least = method.leastWork(context);
    // Probes that were sized for an earlier estimator or engine may be too small for this one.
    if (probe.work < least && this.memory.work) return designWithoutSlopes(context, probe);
    if (probe.work < least) {
      throw new MonroError(
        "input",
        `The budget is too small: one gradient by ${method.name} takes ${least} calls of this model.`,
      );
    }
    if (probe.track !== undefined && method.sweeps && this.compiled.engine.record)
      return designDirection(context, probe, method.drawMode!(options)!);
    const design = method.design(context, probe);
    return differentiates ? design : valuesOf(design, this.compiled.width);
  }

  #requireNoObstacle(): void {
    const obstacle = obstacleTo(this.#choice.method, this.estimation.context(this.#choice.options));
    if (obstacle) throw this.#cannotRun(obstacle);
  }

  #cannotRun(obstacle: string): MonroError {
    const remedy = "Leave the choice to auto, or use finite-difference.";
    return new MonroError("input", `The estimator ${this.estimator} cannot run here: ${obstacle}. ${remedy}`);
  }

  #warn(latest: readonly Warning[]): void {
    if (latest.length === 0) return;
    const byCode = new Map([...this.#findings.warnings, ...latest].map((warning) => [warning.code, warning]));
    this.#findings = { ...this.#findings, warnings: [...byCode.values()] };
  }

  /** Takes note of what batches met. True if that made `auto` change its estimator. */
  #reconsider(trials: readonly Trial[]): boolean {
    const { automatic, searching, discontinuities } = this.#findings;
    const { method } = this.#choice;
    const met = method.drawMode
      ? distinctDiscontinuities([...discontinuities, ...trials.flatMap((trial) => trial.discontinuities)])
      : [];
    if (!automatic) {
      if (met.length > discontinuities.length) this.#findings = { ...this.#findings, discontinuities: met };
      return false;
    }
    // Batches that ran side by side overwrite each other's lessons, so each is asked for its own.
    const troubled = (method === boundaryMethod ? trials : [])
      .map(({ learned }) => choiceAfterTrouble({ ...this.memory, ...learned }, searching))
      .find(Boolean);
    const instead = met.length > 0 ? choiceDespite(this.estimation, met) : troubled;
    if (instead) this.#choice = instead;
    return instead !== undefined;
  }
}

/** A method's design, cut down to the outputs' means. */
function valuesOf({ jobs, conclude }: Design, width: number): Design {
  return {
    jobs,
    conclude(tallies) {
      const measurement = conclude(tallies);
      return { ...measurement, estimate: select(measurement.estimate, range(0, width)) };
    },
  };
}
