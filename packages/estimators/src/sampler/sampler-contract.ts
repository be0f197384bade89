import type { Discontinuity } from "@monro/engines";
import type { Problem, Shape, Warning } from "@monro/simulation";
import type { Account, JointEstimate, Observation, Observed, Probe, Question } from "@monro/statistics";
import type { OperatorFunction } from "rxjs";
import type { Job, Json, Tally } from "../job.ts";
import type { CompiledModel, Memory } from "../method.ts";
import type { ExactConstraint } from "../objective/quantities.ts";
import type { PooledLaw } from "../percentiles/describe-pooled.ts";
import type { Trial } from "./estimation-context.ts";

/** Answers a study's probes of one model, and keeps the account of its work. */
export interface Sampler {
  readonly problem: Problem;
  /** The names of the numbers that the model returns; `null` for a plain number. */
  readonly outputs: readonly string[] | null;
  /** How the model nests them. */
  readonly resultShape: Shape;
  /** The outputs of the model's first call, which has been charged. */
  readonly sample: readonly number[];
  /** The draws of that call: a counted measure of how heavy the model is. */
  readonly drawsPerCall: number;
  /** Whether the model runs an outside system, whose draws monro can neither see nor hold fixed. */
  readonly hidesDraws: boolean;
  /** In the order that observations hold them, after the objective. */
  readonly constraintNames: readonly string[];
  /** How the model nests them. */
  readonly constraintShape: Shape;
  /** Where the outputs' means begin in an observation. */
  readonly meansFrom: number;
  /** Where the slopes begin in an observation, with the objective's first. */
  readonly slopesFrom: number;
  /** The constraints that depend on parameters alone. They cost no work. */
  readonly exactConstraints: readonly ExactConstraint[];
  /** All work so far, pilots too. */
  readonly work: number;
  /** The estimator in use and why. Under `auto` they change if a later batch meets a new discontinuity. */
  readonly estimator: string;
  readonly reason: string;
  /** Whether `auto` chose it. */
  readonly automatic: boolean;
  /** Set where the parameters are a policy's: whether its gradient has scores in it. */
  readonly policy: "pathwise" | "scored" | undefined;
  readonly engine: "compiled" | "replay";
  /** Why some work was left to the general compiler, if any was. */
  readonly detour: { readonly reason: string; readonly place: string } | undefined;
  readonly warnings: readonly Warning[];
  /** The discontinuities that a named estimator has met, harmless ones too. */
  readonly discontinuities: readonly Discontinuity[];
  readonly compiled: CompiledModel;
  readonly memory: Memory;
  /** The seam to the drivers: `observe` and `inspectTails` as an RxJS operator. */
  readonly oracle: OperatorFunction<Question, Observed>;
  readonly account: Account;
  /** The least work that a rough probe needs. */
  leastWork(wants: Probe["wants"]): number;
  /** Runs the probes side by side. Their `batch` numbers must be below 2^40. It spends at most their total work. */
  observe(probes: readonly Probe[]): Promise<Observation[]>;
  /** As `observe`, but stops short of the objective, so that batches can be pooled first. */
  measure(probes: readonly Probe[]): Promise<Trial[]>;
  /** From the outputs' means, with or without their slopes, to the layout of an observation. */
  applyObjective(theta: readonly number[], outputs: JointEstimate): JointEstimate;
  /** Runs and charges a study's own jobs. Where compiled code refuses them, they run again on replay. */
  run(jobs: readonly Job[]): Promise<Tally[]>;
  /** Looks at single replications at the probe's theta, and adds a warning where their variance looks infinite. True if a chain's may be. */
  inspectTails(probe: Probe): Promise<boolean>;
  /** The samples that a run needs before a precision may end it, to meet rare branches that cannot be run on purpose. */
  readonly leastSamples: number;
  /** Looks for rare branches at more thetas than the start, with at most so much work. */
  seekRareBranches(thetas: readonly (readonly number[])[], work: number): Promise<void>;
  /** Runs the probe for the percentiles and histograms of the pooled results. */
  describePooled(probe: Probe): Promise<PooledLaw[]>;
  /** All that a later process needs to go on with the same bits. */
  save(): Json;
}
