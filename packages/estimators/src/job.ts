import type { Discontinuity, RarePlan } from "@monro/engines";
import type { Overrides, Shape } from "@monro/simulation";
import type { Block } from "@monro/statistics";
import type { LawRequest } from "./percentiles/law-requests.ts";

export type Json = number | string | boolean | null | readonly Json[] | { readonly [key: string]: Json | undefined };

/** What all the jobs of a run share. With the model, it is all that a thread or a worker needs. Plain data. */
export interface Setup extends Overrides {
  readonly seed: number;
  readonly generator?: string | undefined;
  readonly outputs: readonly string[] | null;
  readonly shape?: Shape | undefined;
  /** What the objective and the constraints ask of `law`, if anything. */
  readonly requests?: readonly LawRequest[] | undefined;
  /** How the compiled engine is to run rare branches on purpose, once some have been found. */
  readonly rarePlan?: RarePlan | undefined;
  readonly engine: "compiled" | "replay";
  /** The model returns a promise or calls `random.seed()`, so only its values can be had. */
  readonly outside: boolean;
}

/** A piece of work whose tally depends on nothing but the model, the setup and these fields. Plain data. */
export interface Job<Detail = unknown> {
  /** The name of the kernel that runs it. */
  readonly kernel: string;
  readonly theta: readonly number[];
  readonly batch: number;
  /** The number of its first replication, or of its chain. */
  readonly first: number;
  /** The most work that it may spend. */
  readonly work: number;
  /** The kernel's own settings. */
  readonly detail: Detail;
}

/** What a job found. Plain data, which may hold infinities. */
export interface Tally<Notes = unknown> {
  readonly work: number;
  /** The cost in units of a plain call of the model. Counted, never timed. */
  readonly operations: number;
  /** In order of time, for a chain. */
  readonly blocks: readonly Block[];
  readonly discontinuities: readonly Discontinuity[];
  /** The kernel's own diagnostics. */
  readonly notes?: Notes;
  /** Set where the job ended early at code that the compiler cannot follow. */
  readonly refusal?: { readonly reason: string; readonly place: string };
  /** Set where the general compiler ran the job, with what kept it off the fast one. */
  readonly detour?: { readonly reason: string; readonly place: string };
}

/**
 * Runs jobs anywhere, and gives their tallies in order. Where several fail, it rejects with the first one's error.
 * It tells `onWork` of the work of jobs as they finish.
 */
export type RunJobs = (setup: Setup, jobs: readonly Job[], onWork?: (work: number) => void) => Promise<Tally[]>;

/** Ends a request that was abandoned because the run's signal aborted. */
export class Interrupted extends Error {}
