import type { Json } from "@monro/estimators";
import { type DriverState, type Limits, sampleSteps, type Task } from "@monro/optimizer";
import { MonroError } from "@monro/simulation";
import type { TuneOptions } from "./tune-options.ts";

/** A moment from which a run can go on. */
export interface Snapshot {
  readonly driver: DriverState;
  readonly sampler: Json;
}

/** What a checkpoint of `tune` holds. */
export interface SavedRun {
  /** The options as they were given. */
  readonly asked: { readonly budget: number | null; readonly precision: number | null };
  readonly limits: Limits;
  /** What the gain rule made of a few made-up gradients, if it was given as a rule. */
  readonly gainSteps?: string | undefined;
  /** The last moment that the budget had not shaped. A run with a larger one would have passed through it too. */
  readonly trunk: Snapshot;
  /** The last moment, if it is later. */
  readonly tip: Snapshot | null;
}

export function askedOf({ budget, precision }: TuneOptions): SavedRun["asked"] {
  return { budget: budget ?? null, precision: precision ?? null };
}

/** The options that a checkpoint must share with the run that resumes it. */
export function identityOf(options: TuneOptions): Record<string, unknown> {
  const { seed = 1, set = {}, fix = {}, estimator = "auto", estimatorOptions = {}, engine = "compiled" } = options;
  const { generator, gain, starts = 1 } = options;
  const code = { estimator: String(estimator), gain: typeof gain === "object" ? String(gain.update) : gain };
  return { seed, set, fix, estimatorOptions, engine, generator, starts, ...code };
}

/** The `gainSteps` of this run. A checkpoint with others is refused. */
export function gainStepsOf(task: Task, { gain, checkpoint }: TuneOptions, saved?: SavedRun): string | undefined {
  const steps = checkpoint !== undefined && typeof gain === "object" ? String(sampleSteps(task)) : undefined;
  if (!saved || saved.gainSteps === steps) return steps;
  throw new MonroError(
    "input",
    `The checkpoint ${checkpoint} is from another run: its gain rule took other steps. Give the same rule, or name another file to start afresh.`,
  );
}

/** Where to go on from, and within which limits unless they are to be set anew. */
export function resumptionOf(
  saved: SavedRun,
  options: TuneOptions,
): Pick<SavedRun, "trunk"> & { from: Snapshot; limits?: Limits } {
  const { trunk, tip, limits } = saved;
  const { budget, precision } = askedOf(options);
  if (budget === saved.asked.budget && precision === saved.asked.precision)
    return { trunk, from: tip ?? trunk, limits };

  const { work } = (tip ?? trunk).driver;
  if (budget !== null && budget < work) {
    throw new MonroError(
      "input",
      `The checkpoint ${options.checkpoint} has already spent ${work}, more than the budget of ${budget}. ` +
        "Raise the budget, or name another file to start afresh.",
    );
  }
  const isSameAim = precision !== null && precision === saved.asked.precision;
  const from = isSameAim ? trunk : { ...trunk, driver: { ...trunk.driver, preciseSince: null } };
  return { trunk: from, from };
}
