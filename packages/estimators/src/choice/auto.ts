import type { Hazard } from "@monro/engines";
import { boundaryMethod } from "../boundary/boundary.ts";
import { boundaryFindings, describeTrouble } from "../boundary/findings.ts";
import { boundaryKernel } from "../boundary/kernel.ts";
import { finiteDifferenceMethod } from "../differences/finite-difference.ts";
import { type Lab, Refusal, type Trial } from "../lab.ts";
import { lagWindowMethod } from "../long-run/lag-window.ts";
import type { Method, MethodOptions } from "../method.ts";
import { hiddenDraws, pathwiseMethod } from "../pathwise.ts";
import { hybridMethod, likelihoodRatioMethod } from "../scoring-methods.ts";
import { describeHazards } from "./hazards.ts";
import type { Choice } from "./named.ts";
import type { PilotSize } from "./pilot-size.ts";
import { advantage } from "./ranking.ts";

/** An estimator that is unbiased wherever a run of it meets no hazard. */
interface Challenger {
  readonly method: Method;
  readonly options: MethodOptions;
  readonly how: string;
  /** How much better than `boundary` its pilot must be. A window's variance grows with the run, so it needs a lead. */
  readonly lead: number;
}

const CHALLENGERS: Readonly<Record<"replications" | "chain", readonly Challenger[]>> = {
  replications: [
    { method: hybridMethod, options: {}, how: "scoring the discrete draws", lead: 1 },
    { method: likelihoodRatioMethod, options: {}, how: "scoring every draw", lead: 1 },
  ],
  chain: [
    { method: lagWindowMethod, options: { scored: "discrete" }, how: "scoring the discrete draws", lead: 2 },
    { method: lagWindowMethod, options: {}, how: "scoring every draw", lead: 2 },
  ],
};

function differences(why: string, options: MethodOptions = {}): Choice {
  const reason = `Differences are taken, and their bias is counted in the intervals, because ${why}.`;
  return { method: finiteDifferenceMethod, options, reason };
}

/** A short run of a method at the start. */
export async function tryOut(lab: Lab, method: Method, options: MethodOptions, { trial }: PilotSize): Promise<Trial> {
  const context = lab.context(options);
  const probe = lab.ownProbe(1, Math.max(trial, method.leastWork(context)));
  return (await lab.attempt([method.design(context, probe)]))[0]!;
}

/** Differences, where the model allows no analysis. */
export function choiceWithoutAnalysis(lab: Lab): Choice | undefined {
  const hidden = hiddenDraws(lab.context());
  if (hidden) return differences(hidden);
  return lab.bench.engine.kind === "replay"
    ? differences("on replay the code cannot be searched for jumps")
    : undefined;
}

/** Differences, where what was thrown says that the boundary term cannot be traced. */
export function choiceAfterRefusal(thrown: unknown): Choice | undefined {
  if (!(thrown instanceof Refusal && thrown.kernel === boundaryKernel.name)) return undefined;
  return differences(`the model's jumps cannot be traced: ${thrown.message} (${thrown.place})`);
}

/**
 * Differences, where `boundary` has found a place that it cannot handle. An objective with stairs has a derivative
 * all the same, but one that is of no use to a search.
 */
export function choiceAfterTrouble(lab: Lab, searching: boolean): Choice | undefined {
  const finding = boundaryFindings(lab.state.memory).find(
    ({ trouble }) => trouble && (searching || trouble !== "staircase"),
  );
  return finding && differences(describeTrouble(finding), finding.trouble === "staircase" ? { wide: true } : {});
}

/** The estimator for a model with these hazards, where no work is spent on a comparison. */
export function choiceDespite(lab: Lab, hazards: readonly Hazard[]): Choice {
  const obstacle = boundaryMethod.obstacle!(lab.context());
  if (obstacle) return differences(`${describeHazards(hazards)}, and ${obstacle}`);
  const reason = `The result can jump, since ${describeHazards(hazards)}, so each jump's term is added to the derivative along the path.`;
  return { method: boundaryMethod, options: {}, reason };
}

/** The choice for these hazards after a trial of `boundary`, and that trial if it went well. */
async function tryBoundary(
  lab: Lab,
  hazards: readonly Hazard[],
  size: PilotSize,
  searching: boolean,
): Promise<[Choice, Trial?]> {
  const choice = choiceDespite(lab, hazards);
  if (choice.method !== boundaryMethod) return [choice];
  try {
    const trial = await tryOut(lab, boundaryMethod, {}, size);
    const instead = choiceAfterTrouble(lab, searching);
    return instead ? [instead] : [choice, trial];
  } catch (thrown) {
    const instead = choiceAfterRefusal(thrown);
    if (instead) return [instead];
    throw thrown;
  }
}

/** Finds the estimators that are unbiased for this model, and takes the most efficient. */
export async function chooseEstimator(lab: Lab, size: PilotSize, searching: boolean): Promise<Choice> {
  const forced = choiceWithoutAnalysis(lab);
  if (forced) return forced;
  const { hazards } = await tryOut(lab, pathwiseMethod, {}, size);
  if (hazards.length === 0) {
    const reason =
      "No branch, rounding or discrete draw moves with a parameter, so the derivative along each path is unbiased.";
    return { method: pathwiseMethod, options: {}, reason };
  }
  if (!size.ranks) return choiceDespite(lab, hazards);

  let [choice, boundary] = await tryBoundary(lab, hazards, size, searching);
  let best: { trial: Trial; gain: number } | undefined;
  const scoresDraws = hazards.some(({ kind }) => kind === "discrete-draw");
  for (const { method, options, how, lead } of CHALLENGERS[lab.bench.problem.longRun ? "chain" : "replications"].slice(
    scoresDraws ? 0 : 1,
  )) {
    const trial = await tryOut(lab, method, options, size);
    if (trial.hazards.length > 0) continue;
    const gain = boundary
      ? advantage(lab, trial, boundary) / lead
      : best
        ? advantage(lab, trial, best.trial)
        : Infinity;
    if (gain <= (boundary && best ? best.gain : 1)) continue;
    best = { trial, gain };
    const reason = `The result can jump, since ${describeHazards(hazards)}; ${how} is unbiased here, and did best in the pilot.`;
    choice = { method, options, reason };
  }
  return choice;
}
