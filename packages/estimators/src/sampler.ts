import type { Hazard } from "@monro/engines";
import { MonroError, type Problem, type Warning } from "@monro/simulation";
import type { JointEstimate, Observation, Probe } from "@monro/statistics";
import { choiceDespite, choiceWithoutAnalysis } from "./choice/auto.ts";
import { biasWarning, distinctHazards, sameHazard } from "./choice/hazards.ts";
import type { Choice } from "./choice/named.ts";
import type { Job, Json, Tally } from "./job.ts";
import type { Lab, LabState, Trial } from "./lab.ts";
import type { Bench, Design, Memory, MethodOptions } from "./method.ts";
import { applyObjective, applyObjectiveNear } from "./objective/chain-rule.ts";
import { type ExactConstraint, Quantities } from "./objective/quantities.ts";
import type { Sampler } from "./sampler-contract.ts";
import { designMeans } from "./sampling/means.ts";
import { leastCalls } from "./sampling/shares.ts";
import { type HeaviestTail, tailsJobs, tailWarning } from "./sampling/tails.ts";

/** What a sampler has found out about its estimator. Plain data. */
export interface Findings {
  /** Whether `auto` made the choice, and so may change it. */
  readonly automatic: boolean;
  /** Hazards that were met and may bias the estimator. */
  readonly hazards: readonly Hazard[];
  /** Hazards whose jumps were all zero in a pilot. */
  readonly harmless: readonly Hazard[];
  /** The latest of each code. */
  readonly warnings: readonly Warning[];
}

export interface SavedSampler {
  readonly lab: LabState;
  readonly estimator: string;
  readonly options: MethodOptions;
  readonly reason: string;
  readonly findings: Findings;
}

/** Below this many calls a batch's own means are too noisy to take the objective's derivatives at. */
const OWN_MEANS = 200;

export class ModelSampler implements Sampler {
  readonly #lab: Lab;
  readonly #quantities: Quantities;
  #choice: Choice;
  #findings: Findings;

  constructor(lab: Lab, choice: Choice, findings: Findings) {
    this.#lab = lab;
    this.#quantities = new Quantities(lab.bench, lab.state.sample);
    this.#choice = choice;
    this.#findings = findings;
  }

  get problem(): Problem {
    return this.bench.problem;
  }
  get outputs(): readonly string[] | null {
    return this.bench.outputs;
  }
  get sample(): readonly number[] {
    return this.#lab.state.sample;
  }
  get constraintNames(): readonly string[] {
    return this.#quantities.constraintNames;
  }
  get exactConstraints(): readonly ExactConstraint[] {
    return this.#quantities.exactConstraints;
  }
  get work(): number {
    return this.#lab.state.work;
  }
  get estimator(): string {
    return this.#choice.method.name;
  }
  get reason(): string {
    return this.#choice.reason;
  }
  get engine(): "compiled" | "replay" {
    return this.bench.engine.kind;
  }
  get bench(): Bench {
    return this.#lab.bench;
  }
  get memory(): Memory {
    return this.#lab.state.memory;
  }

  get warnings(): readonly Warning[] {
    const { hazards, warnings } = this.#findings;
    const { fallback } = this.#lab.state;
    return [
      ...(fallback ? [fallback] : []),
      ...(hazards.length > 0 ? [biasWarning(this.estimator, hazards)] : []),
      ...warnings,
    ];
  }

  leastWork(wants: Probe["wants"]): number {
    const context = this.#lab.context(this.#choice.options);
    return this.#differentiates(wants) ? this.#choice.method.leastWork(context) : leastCalls(context);
  }

  async measure(probes: readonly Probe[]): Promise<(Trial & Pick<Observation, "missed">)[]> {
    const trials = await this.#lab.orOnReplay(() => {
      if (this.#findings.automatic) this.#choice = choiceWithoutAnalysis(this.#lab) ?? this.#choice;
      return this.#lab.attempt(probes.map((probe) => this.#design(probe)));
    });
    this.#warn(trials.flatMap(({ settled, warnings = [] }) => (settled === false ? [] : warnings)));
    return this.#meet(trials.flatMap(({ hazards }) => hazards))
      ? trials.map((trial) => ({ ...trial, missed: true }))
      : trials;
  }

  async observe(probes: readonly Probe[]): Promise<Observation[]> {
    const earlier = this.memory.mean;
    const quantities = 1 + this.constraintNames.length + this.bench.width;
    return (await this.measure(probes)).map(({ work, estimate, settled = true, missed }, index) => {
      const { theta, rough } = probes[index]!;
      const outputs = rough ? { ...estimate, errors: [], freedom: 0 } : estimate;
      const anchor = rough && work < OWN_MEANS * this.leastWork("values") ? earlier : undefined;
      return {
        work,
        quantities,
        estimate: applyObjectiveNear(this.#quantities, theta, outputs, [anchor, this.memory.mean]),
        settled,
        missed,
      };
    });
  }

  applyObjective(theta: readonly number[], outputs: JointEstimate): JointEstimate {
    return applyObjective(this.#quantities, theta, outputs);
  }

  run(jobs: readonly Job[]): Promise<Tally[]> {
    return this.#lab.orOnReplay(() => this.#lab.run(jobs));
  }

  async inspectTails(probe: Probe): Promise<void> {
    const { method, options } = this.#choice;
    const reading = this.#differentiates(probe.wants) ? method.reading?.(options) : undefined;
    const tallies = await this.#lab.orOnReplay(() => this.#lab.run(tailsJobs(this.#lab.context(), probe, reading)));
    this.#warn(tallies.flatMap(({ notes }) => tailWarning(this.bench, notes as HeaviestTail) ?? []));
  }

  save(): Json {
    const { options, reason } = this.#choice;
    const saved: SavedSampler = {
      lab: this.#lab.state,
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

  #design(probe: Probe): Design {
    const { method, options } = this.#choice;
    const context = this.#lab.context(options);
    if (!this.#differentiates(probe.wants)) return designMeans(context, probe);
    const obstacle = method.obstacle?.(context);
    if (obstacle) throw new MonroError("input", cannotRun(method.name, obstacle, this.#lab.state.fallback));
    const least = method.leastWork(context);
    if (probe.work >= least) return method.design(context, probe);
    throw new MonroError(
      "input",
      `The budget is too small: one gradient by ${method.name} takes ${least} calls of this model.`,
    );
  }

  #warn(latest: readonly Warning[]): void {
    if (latest.length === 0) return;
    const byCode = new Map([...this.#findings.warnings, ...latest].map((warning) => [warning.code, warning]));
    this.#findings = { ...this.#findings, warnings: [...byCode.values()] };
  }

  /** Takes note of the hazards that a batch met. True if they made `auto` change its estimator. */
  #meet(met: readonly Hazard[]): boolean {
    const { automatic, hazards, harmless } = this.#findings;
    const open = this.#choice.method.reading
      ? met.filter((hazard) => !harmless.some((known) => sameHazard(known, hazard)))
      : [];
    if (open.length === 0) return false;
    if (automatic) this.#choice = choiceDespite(this.#lab, distinctHazards(open));
    else this.#findings = { ...this.#findings, hazards: distinctHazards([...hazards, ...open]) };
    return automatic;
  }
}

/** The message for an estimator that was named and cannot run. */
function cannotRun(estimator: string, obstacle: string, fallback: Warning | undefined): string {
  const why = fallback ? ` ${fallback.message}` : "";
  return `The estimator ${estimator} cannot run here: ${obstacle}.${why} Leave the choice to auto, or use finite-difference.`;
}
