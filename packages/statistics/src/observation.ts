import type { JointEstimate } from "./joint-estimate.ts";

/**
 * The most parameters that get intervals of their own. Those need a Hessian, and the time to fit it grows faster than the
 * cube of their number: at this many it is already about ten seconds.
 */
export const MOST_WITH_INTERVALS = 128;

/** What a driver asks of a simulation. */
export interface Probe {
  readonly theta: readonly number[];
  /** The most work to spend. */
  readonly work: number;
  /**
   * Names the random numbers. Probes that are sent together with equal `batch`, `work` and `wants` use common numbers,
   * and their errors pair up by position. Different batches are independent.
   */
  readonly batch: number;
  /** A search method may name its random numbers by this instead, to use them again in later rounds. Below 2^37. */
  readonly sample?: number;
  /** The search finds steps by values, so differences need not be wide enough to span them. */
  readonly narrow?: boolean;
  /** The search looks for kinks by values, so differences need not allow for one within their step. */
  readonly findsKinks?: boolean;
  /** The search has jumped to a new place, for which the steps that differences have learned may be far too narrow. */
  readonly afresh?: boolean;
  /** It may lie far from the last probes, so their means cannot stand in for its own in the objective's derivatives. */
  readonly far?: boolean;
  /** The search has settled about here, so a branch that is rare here must not wait for the next usual look. */
  readonly hasArrived?: boolean;
  readonly wants: "values" | "gradients";
  /** Only a direction is needed: the errors may be left unknown, and a chain may be short of its steady state. */
  readonly rough?: boolean;
  /**
   * Marks a step of a first-order search, whose direction may have a bias that fades as the work grows. Successive
   * steps of one descent share this number, so that what is learned at one can serve the next.
   */
  readonly track?: number;
  /** The steps that this descent has taken before. */
  readonly taken?: number;
  /** The search can go back from here, so a model that fails at this theta gives a `failure` and no error. */
  readonly tentative?: boolean;
  /** It lies off the search's way, so the estimator learns nothing from it, and soon gives up on a call that does not end. */
  readonly aside?: boolean;
}

/** The answer to a probe. */
export interface Observation {
  readonly work: number;
  /** How many values lead the estimate: the objective, each constraint, then the mean of each output. */
  readonly quantities: number;
  /** Those values and, where gradients were wanted, their derivatives at `slopeIndex`. */
  readonly estimate: JointEstimate;
  /** False where a chain was still drifting at its end: the system is unstable here, or the probe too short. */
  readonly settled: boolean;
  /** Common numbers do little for its gradients: at a nearby theta their errors are as good as independent. */
  readonly unpaired?: boolean | undefined;
  /** The batch met a jump that its estimator leaves out, and later ones use another. Do not pool its gradients. */
  readonly missed?: boolean | undefined;
  /** For a step of a first-order search on a random policy: vectors whose mean outer product is a call's Fisher information. */
  readonly scores?: readonly (readonly number[])[] | undefined;
  /** Why a tentative probe has no estimate. */
  readonly failure?: string | undefined;
  /** The positions of means whose slopes leave out a jump. Neither the objective nor a constraint reads them. */
  readonly unsloped?: readonly number[] | undefined;
}

/** What an oracle has spent, and what it charges. */
export interface Account {
  /** All the work so far, a pilot's too. */
  readonly work: number;
  /** The least work that a rough probe needs just now, and that of one `sample` of the gradient where it holds several. */
  readonly costs: Readonly<Record<Probe["wants"], number> & { sample?: number }>;
  /** Whether the objective has been seen to move in steps, which no slope shows. */
  readonly hasSteps?: boolean;
  /** Whether the model compares a parameter with something that no continuous draw decides, so that it may have a step. */
  readonly hasThresholds?: boolean;
  /** Whether a few runs carry the variance, so that a narrow interval may be luck. */
  readonly hasHeavyTail?: boolean;
  /** How often a search has come upon a rare branch, whose term all earlier observations may have left out. */
  readonly revisions?: number;
}

/** One request for work. */
export interface Question {
  /** They run side by side. */
  readonly probes: readonly Probe[];
  /** In place of observations, look at single replications of the one probe, and warn of an infinite variance. */
  readonly inspectsTails?: boolean;
}

/** The answer to a question, with the account after it. */
export interface Observed extends Account {
  /** One for each probe. */
  readonly observations: readonly Observation[];
}
