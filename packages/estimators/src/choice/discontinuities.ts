import type { Discontinuity } from "@monro/engines";
import type { Warning } from "@monro/simulation";

const EFFECTS: Readonly<Record<Discontinuity["kind"], (text: string) => string>> = {
  comparison: (text) => `the branch \`${text}\` moves with a parameter`,
  rounding: (text) => `the rounding \`${text}\` moves with a parameter`,
  "discrete-draw": (text) => `the probabilities of the discrete draw \`${text}\` move with a parameter`,
  "moving-support": (text) => `the support of the draw \`${text}\` moves with a parameter`,
};

/** The files of `Simulation` that compare times, ranks or amounts. */
const SIMULATION_FILES = /^monro's (arrivals|line|pool|scheduler|tank|timers)\.ts:/;

const isInSimulation = ({ place }: Discontinuity): boolean => SIMULATION_FILES.test(place);

/** A clause that names the first discontinuity in the user's code and its place, and counts the others. */
export function describeDiscontinuities(discontinuities: readonly Discontinuity[]): string {
  const first = discontinuities.find((discontinuity) => !isInSimulation(discontinuity));
  if (first === undefined) return "the order of the simulation's events moves with a parameter";
  const others = discontinuities.filter((discontinuity) => discontinuity !== first);
  const more =
    others.length > 0
      ? `, and so ${others.length === 1 ? "does 1 more place" : `do ${others.length} more places`}`
      : "";
  return `${EFFECTS[first.kind](first.text)} (${first.place})${more}`;
}

/** An estimator that has no trouble with these discontinuities. */
function remedyFor(discontinuities: readonly Discontinuity[]): string {
  const kinds = new Set(discontinuities.map(({ kind }) => kind));
  if (kinds.has("comparison") || kinds.has("rounding") || kinds.size > 1) return "boundary";
  return kinds.has("discrete-draw") ? "hybrid or boundary" : "pathwise, hybrid or boundary";
}

/** For an estimator that was named although the model has discontinuities for it. */
export function biasWarning(estimator: string, discontinuities: readonly Discontinuity[]): Warning {
  return {
    code: "biased",
    message:
      `The estimator ${estimator} is biased here unless every jump is zero on average: ${describeDiscontinuities(discontinuities)}. ` +
      `Use ${remedyFor(discontinuities)}, or leave the choice to auto.`,
  };
}

/** For an estimator that was named, on a model that did not compile. */
export function unseenBranchesWarning(estimator: string): Warning {
  return {
    code: "maybe-biased",
    message:
      `The estimator ${estimator} is biased if a branch or a rounding moves with a parameter, and on replay that ` +
      "cannot be seen. `check` compares it with differences.",
  };
}
