import type { Discontinuity, DrawMode, Engine, Subject } from "@monro/engines";
import type { StreamKey, Warning } from "@monro/simulation";
import type { JointEstimate, Observation, Probe } from "@monro/statistics";
import type { Job, Json, Setup, Tally } from "./job.ts";

/** A model made ready to run, on whichever thread. */
export interface CompiledModel extends Subject {
  readonly setup: Setup;
  readonly engine: Engine;
  /** The number of outputs, m. */
  readonly width: number;
  keyOf(batch: number): StreamKey;
}

/** Runs one kind of job. It is pure, so that any thread or worker gives the same bits. */
export interface Kernel<Detail = unknown, Notes = unknown> {
  readonly name: string;
  run(compiled: CompiledModel, job: Job<Detail>): Tally<Notes> | Promise<Tally<Notes>>;
}

/** What earlier batches of a run have taught. It shapes later ones only, so it adds no bias. It is checkpointed. */
export interface Memory {
  /** The outputs' recent means: a baseline for scores. */
  readonly mean?: readonly number[];
  /** How many steps a chain takes to forget where it was. */
  readonly relaxation?: number;
  /** Whether `initial` draws random numbers, which a chain might never forget. */
  readonly randomStart?: boolean;
  /** Whether chains have each kept to a level of their own. */
  readonly chainsApart?: boolean;
  /** The work behind these lessons. */
  readonly work?: number;
  /** A method's own lessons, under its name. */
  readonly [method: string]: Json | undefined;
}

/** The user's `estimatorOptions`, checked against the method's `options`. */
export type MethodOptions = Readonly<Record<string, number | string | boolean | undefined>>;

export interface OptionRule {
  readonly meaning: string;
  readonly accepts: "positive" | "whole" | "number" | "boolean" | "text" | readonly string[];
}

export interface Context {
  readonly compiled: CompiledModel;
  readonly options: MethodOptions;
  readonly memory: Memory;
  /** All jobs will run on the calling thread, so a rough probe gains nothing from being split. */
  readonly serial?: boolean;
}

/** The outputs' means and their derivatives at one theta, before the objective's chain rule. */
export interface Measurement {
  /** Laid out as `slopeIndex` says, with one quantity for each output. */
  readonly estimate: JointEstimate;
  /** Named terms whose derivatives add up to the estimate's, in the same layout, to be reported apart. */
  readonly parts?: Readonly<Record<string, JointEstimate>>;
  /** False where a chain was still drifting at its end. */
  readonly settled?: boolean;
  /** Its slopes leave a term out, and are not to be pooled. */
  readonly missed?: boolean;
  /** As in an `Observation`. */
  readonly unpaired?: boolean;
  readonly scores?: Observation["scores"];
  /** Merged into the run's memory. */
  readonly learned?: Memory;
  readonly warnings?: readonly Warning[];
}

/** The jobs that answer a probe, and how to combine their tallies. Their work adds up to at most the probe's. */
export interface Design {
  readonly jobs: readonly Job[];
  conclude(tallies: readonly Tally[]): Measurement;
}

/** One gradient estimate for each theta, from one chain that goes on across them. `now` has the latest memory. */
export type Carried = (
  theta: readonly number[],
  now: Context,
) => { measurement: Measurement; work: number; discontinuities?: readonly Discontinuity[] };

/** A gradient estimator. To add one, write its file and list it in `methods.ts`. */
export interface Method {
  readonly name: string;
  /** A rule for `stream.*` covers every option with that prefix. */
  readonly options: Readonly<Record<string, OptionRule>>;
  /** The kernels that its jobs name, beside the shared ones. */
  readonly kernels: readonly Kernel[];
  /** How it holds draws fixed, where the discontinuities met under that draw mode can bias it. */
  drawMode?(options: MethodOptions): DrawMode | undefined;
  /** Whether it is a way to estimate values too, so that `evaluate` can be asked to use it. */
  readonly givesValues?: boolean;
  /** Whether its gradient is the path's derivative plus scores, so that one recorded sweep can stand in for it in a search. */
  readonly sweeps?: boolean;
  /** Why it cannot run on this model at all. */
  obstacle?(context: Context): string | undefined;
  /** The least work that gives a rough gradient. */
  leastWork(context: Context): number;
  design(context: Context, probe: Probe): Design;
  /** For a long-run model as an operator, with about `steps` steps for each theta. Without it, chains start afresh. */
  carry?(context: Context, steps: number): Carried;
}
