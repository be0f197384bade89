import { type Hazard, NotCompilable } from "@monro/engines";
import { MonroError } from "@monro/simulation";
import { boundaryMethod } from "../boundary/boundary.ts";
import { finiteDifferenceMethod } from "../differences/finite-difference.ts";
import { lagWindowMethod } from "../long-run/lag-window.ts";
import type { Lab, Trial } from "../sampler/lab.ts";
import { pathwiseMethod } from "../sampling/pathwise.ts";
import { hybridMethod, likelihoodRatioMethod } from "../sampling/scoring-methods.ts";
import {
  choiceAfterRefusal,
  choiceAfterTrouble,
  choiceDespite,
  choiceWithoutAnalysis,
  differences,
} from "./fallbacks.ts";
import { describeHazards } from "./hazards.ts";
import type { Choice } from "./named.ts";
import type { PilotSize } from "./pilot-size.ts";
import { advantage, contradicts, isBlurred, isNoisy } from "./ranking.ts";
import { tryOut, tryOutNearby } from "./try-out.ts";

/** The best choice so far, and its pilot if it had one. */
interface Leader {
  readonly choice: Choice;
  readonly trial?: Trial;
}

/** Each jump costs two replays, so beyond this many draws a short search sees too few of them to find its way. */
const MANY_DRAWS = 30;
/** A window's variance grows with the run, so its pilot must win by this factor. So must a rival of `pathwise`. */
const CLEAR_LEAD = 2;
/** Differences have a bias, and a variance that grows as their steps narrow, so theirs must win by this, call for call. */
const DIFFERENCES_LEAD = 8;

const CONTRADICTED = "in the pilot they contradicted the derivative, as they do at a hidden jump or a very steep slope";

/** Tries the score of the discrete draws or of all. It takes the lead if it meets no hazard, and is more efficient. */
async function challenge(
  lab: Lab,
  leader: Leader,
  scored: "discrete" | "all",
  size: PilotSize,
  preamble: string,
): Promise<Leader> {
  const { longRun } = lab.bench.problem;
  const method = longRun ? lagWindowMethod : scored === "all" ? likelihoodRatioMethod : hybridMethod;
  const options = longRun ? { scored } : {};
  const trial = await tryOut(lab, method, options, size);
  const lead = longRun || leader.choice.method === pathwiseMethod ? CLEAR_LEAD : 1;
  if (trial.hazards.length > 0 || (leader.trial && advantage(lab, trial, leader.trial) <= lead)) return leader;
  const how = scored === "all" ? "every draw" : "the discrete draws";
  return {
    choice: { method, options, reason: `${preamble}; scoring ${how} is unbiased here, and did best in the pilot.` },
    trial,
  };
}

/** A trial of differences, unless the model fails or never ends at the points nearby, which no other estimator visits. */
async function tryDifferences(lab: Lab, size: PilotSize): Promise<Trial | undefined> {
  const trial = lab.bench.problem.longRun ? size.trial : 4 * size.trial;
  if (4 * finiteDifferenceMethod.leastWork(lab.context()) > trial) return undefined;
  try {
    return await tryOutNearby(lab, { ...size, trial });
  } catch (thrown) {
    if (thrown instanceof MonroError || thrown instanceof NotCompilable) return undefined;
    throw thrown;
  }
}

/**
 * Where the code shows no jump. Arithmetic alone can still make one, as `atan(1 / x)` does, so differences get a say.
 * The score can be the better only if the path's derivative is wild.
 */
async function chooseForSmooth(lab: Lab, trial: Trial, size: PilotSize): Promise<Choice> {
  const smooth = "No branch, rounding or discrete draw moves with a parameter";
  const choice = {
    method: pathwiseMethod,
    options: {},
    reason: `${smooth}, so the derivative along each path is unbiased.`,
  };
  if (!size.ranks || lab.bench.problem.longRun) return choice;
  if (isNoisy(trial, lab.bench.width)) {
    const noisy = `${smooth}, but the derivative along a path is noisy`;
    const leader = await challenge(lab, { choice, trial }, "all", size, noisy);
    if (leader.choice !== choice) return leader.choice;
  }
  const witness = await tryDifferences(lab, size);
  return witness && contradicts(lab, witness, trial) ? differences(CONTRADICTED) : choice;
}

/** `boundary` after a trial, or differences if that went wrong. */
async function tryBoundary(lab: Lab, hazards: readonly Hazard[], size: PilotSize, searching: boolean): Promise<Leader> {
  const choice = choiceDespite(lab, hazards);
  if (choice.method !== boundaryMethod) return { choice };
  try {
    const trial = await tryOut(lab, boundaryMethod, {}, size);
    const instead = choiceAfterTrouble(lab.state.memory, searching);
    return instead ? { choice: instead } : { choice, trial };
  } catch (thrown) {
    const instead = choiceAfterRefusal(thrown);
    if (instead) return { choice: instead };
    throw thrown;
  }
}

/** Where the result can jump, and the budget allows a comparison. */
async function chooseForJumps(
  lab: Lab,
  hazards: readonly Hazard[],
  size: PilotSize,
  searching: boolean,
): Promise<Choice> {
  const jumps = `The result can jump, since ${describeHazards(hazards)}`;
  let leader = await tryBoundary(lab, hazards, size, searching);
  if (hazards.some(({ kind }) => kind === "discrete-draw"))
    leader = await challenge(lab, leader, "discrete", size, jumps);
  leader = await challenge(lab, leader, "all", size, jumps);
  if (leader.choice.method !== boundaryMethod) return leader.choice;

  const trial = await tryDifferences(lab, size);
  if (!trial) return leader.choice;
  if (contradicts(lab, trial, leader.trial!)) return differences(CONTRADICTED);
  if (isBlurred(trial, lab.bench.width)) return leader.choice;
  const perCall = (pilot: Trial): Trial => ({ ...pilot, operations: pilot.work });
  if (advantage(lab, perCall(trial), perCall(leader.trial!)) <= DIFFERENCES_LEAD) return leader.choice;
  return differences(`${describeHazards(hazards)}, and in the pilot the jumps' term was far noisier`);
}

/** Finds the estimators that are unbiased for this model, and takes the most efficient. */
export async function chooseEstimator(lab: Lab, size: PilotSize, searching: boolean): Promise<Choice> {
  const forced = choiceWithoutAnalysis(lab);
  if (forced) return forced;
  const trial = await tryOut(lab, pathwiseMethod, {}, size);
  const { hazards } = trial;
  if (hazards.length === 0) return chooseForSmooth(lab, trial, size);
  if (size.ranks) return chooseForJumps(lab, hazards, size, searching);
  if (!searching || lab.bench.problem.longRun || lab.state.draws <= MANY_DRAWS) return choiceDespite(lab, hazards);
  return differences(`${describeHazards(hazards)}, and this budget cannot sample the jumps of so long a replication`);
}
