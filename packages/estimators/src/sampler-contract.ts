import type { Problem, Warning } from "@monro/simulation";
import type { Observation, Probe } from "@monro/statistics";
import type { Json } from "./job.ts";

/** Answers a study's probes of one model, and keeps the account of its work. */
export interface Sampler {
  readonly problem: Problem;
  /** The fields that the model returns; `null` for a plain number. */
  readonly outputs: readonly string[] | null;
  /** In the order that observations hold them, after the objective. */
  readonly constraintNames: readonly string[];
  /** The constraints that depend on parameters alone, by position in `constraintNames`. They cost no work. */
  readonly exactConstraints: readonly { readonly index: number; at(theta: readonly number[]): number }[];
  /** All work so far, pilots too. */
  readonly work: number;
  /** The estimator in use and why. Under `auto` they change if a later batch meets a new hazard. */
  readonly estimator: string;
  readonly reason: string;
  readonly engine: "compiled" | "replay";
  readonly warnings: readonly Warning[];
  /** The least work that a rough probe needs. */
  leastWork(wants: Probe["wants"]): number;
  /** Runs the probes side by side. Their `batch` numbers must be below 2^40. It spends at most their total work. */
  observe(probes: readonly Probe[]): Promise<Observation[]>;
  /** Looks at single replications at the probe's theta, and adds a warning where their variance looks infinite. */
  inspectTails(probe: Probe): Promise<void>;
  /** All that a later process needs to go on with the same bits. */
  save(): Json;
}
