import { type Discontinuity, NotCompilable } from "@monro/engines";
import { MissingCdf, MonroError } from "@monro/simulation";
import { adaptationOf } from "../boundary/adaptation.ts";
import { boundaryMethod } from "../boundary/boundary.ts";
import { finiteDifferenceMethod } from "../differences/finite-difference.ts";
import { lagWindowMethod } from "../long-run/lag-window.ts";
import type { EstimationContext, Trial } from "../sampler/estimation-context.ts";
import { pathwiseMethod } from "../sampling/pathwise.ts";
import { hybridMethod, likelihoodRatioMethod } from "../sampling/scoring-methods.ts";
import type { Steps } from "../steps.ts";
import { describeDiscontinuities } from "./discontinuities.ts";
import {
  choiceAfterRefusal,
  choiceAfterTrouble,
  choiceDespite,
  choiceWithoutAnalysis,
  differences,
} from "./fallbacks.ts";
import type { Choice } from "./named.ts";
import type { PilotSize } from "./pilot-size.ts";
import { chooseForPolicy } from "./policy.ts";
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
/**
 * What the pilot of differences must win by. A run has some 1,000 times its work, and so steps 1000^(1/5) = 4 times as
 * narrow and 4 times the variance for each call. The allowance for their bias then doubles it again.
 */
const DIFFERENCES_LEAD = 8;

/**
 * From seed to seed, first pilots on the models of the benchmark `jumps` put that lead within 30 times of the truth,
 * with few exceptions. So a closer call is tried again with up to 8 times the work, for at most the cost of plain calls
 * with so many draws.
 */
const RETRY = { doubt: 30, times: 8, draws: 2e6 };

/**
 * A few large jumps carry the variance of a chain that is slow to forget, and a retry with fewer pairs than this has seldom
 * met them. On the round robin and on processor sharing, it then makes `boundary` seem at least so many times too good.
 */
const FEW_PAIRS = { below: 500, flattery: 4 };

const CONTRADICTED = "in the pilot they contradicted the derivative, as they do at a hidden jump or a very steep slope";

/** Tries the score of the discrete draws or of all. It takes the lead if it meets no discontinuity, and is more efficient. */
function* challenge(
  estimation: EstimationContext,
  leader: Leader,
  scored: "discrete" | "all",
  size: PilotSize,
  preamble: string,
): Steps<Leader> {
  const { longRun } = estimation.compiled.problem;
  const method = longRun ? lagWindowMethod : scored === "all" ? likelihoodRatioMethod : hybridMethod;
  const options = longRun ? { scored } : {};
  let trial: Trial;
  try {
    trial = yield* tryOut(estimation, method, options, size);
  } catch (thrown) {
    if (MissingCdf.caused(thrown)) return leader;
    throw thrown;
  }
  const lead = longRun || leader.choice.method === pathwiseMethod ? CLEAR_LEAD : 1;
  if (trial.discontinuities.length > 0 || (leader.trial && advantage(estimation, trial, leader.trial) <= lead))
    return leader;
  const how = scored === "all" ? "every draw" : "the discrete draws";
  return {
    choice: { method, options, reason: `${preamble}; scoring ${how} is unbiased here, and did best in the pilot.` },
    trial,
  };
}

/** A trial of differences, unless the model fails or never ends at the points nearby, which no other estimator visits. */
function* tryDifferences(estimation: EstimationContext, size: PilotSize): Steps<Trial | undefined> {
  const trial = estimation.compiled.problem.longRun ? size.trial : 4 * size.trial;
  if (4 * finiteDifferenceMethod.leastWork(estimation.context()) > trial) return undefined;
  try {
    return yield* tryOutNearby(estimation, { ...size, trial });
  } catch (thrown) {
    if (thrown instanceof MonroError || thrown instanceof NotCompilable) return undefined;
    throw thrown;
  }
}

/**
 * Where the code shows no jump. Arithmetic alone can still make one, as `atan(1 / x)` does, so differences get a say.
 * The score can be the better only if the path's derivative is wild.
 */
function* chooseForSmooth(estimation: EstimationContext, trial: Trial, size: PilotSize): Steps<Choice> {
  const apart = trial.unsloped.length > 0 ? ", apart from those in results that are only reported" : "";
  const smooth = `No branch, rounding or discrete draw moves with a parameter${apart}`;
  const choice = {
    method: pathwiseMethod,
    options: {},
    reason: `${smooth}, so the derivative along each path is unbiased.`,
  };
  if (!size.ranks || estimation.compiled.problem.longRun) return choice;
  if (isNoisy(estimation, trial)) {
    const noisy = `${smooth}, but the derivative along a path is noisy`;
    const leader = yield* challenge(estimation, { choice, trial }, "all", size, noisy);
    if (leader.choice !== choice) return leader.choice;
  }
  const witness = yield* tryDifferences(estimation, size);
  return witness && contradicts(estimation, witness, trial) ? differences(CONTRADICTED) : choice;
}

/** `boundary` after a trial, or differences if that went wrong. */
function* tryBoundary(
  estimation: EstimationContext,
  discontinuities: readonly Discontinuity[],
  size: PilotSize,
  searching: boolean,
): Steps<Leader> {
  const choice = choiceDespite(estimation, discontinuities);
  if (choice.method !== boundaryMethod) return { choice };
  try {
    const trial = yield* tryOut(estimation, boundaryMethod, {}, size);
    const instead = choiceAfterTrouble(estimation.state.memory, searching);
    return instead ? { choice: instead } : { choice, trial };
  } catch (thrown) {
    const instead = choiceAfterRefusal(thrown);
    if (instead) return { choice: instead };
    throw thrown;
  }
}

/** What differences must win by, in a pilot with so many times the work of the first. A larger one is nearer to the run. */
function leadNeeded({ compiled, state }: EstimationContext, times: number): number {
  const isFlattered =
    times > 1 && compiled.problem.longRun && adaptationOf(state.memory).pairs.counts.pairs < FEW_PAIRS.below;
  return DIFFERENCES_LEAD / times ** (1 / 5) / (isFlattered ? FEW_PAIRS.flattery : 1);
}

/** Keeps `boundary` unless differences contradict it, or are far more precise for their cost. A retry is `enlarged`. */
function* raceDifferences(
  estimation: EstimationContext,
  { choice, trial: own }: Leader,
  discontinuities: readonly Discontinuity[],
  size: PilotSize,
  searching: boolean,
  enlarged = 1,
): Steps<Choice> {
  let trial = own && (yield* tryDifferences(estimation, size));
  // A trial whose steps were too wide has narrowed them, as the first batch of a run would.
  if (trial && size.retries && isBlurred(estimation, trial)) trial = yield* tryDifferences(estimation, size);
  if (!own || !trial) return choice;
  if (contradicts(estimation, trial, own)) return differences(CONTRADICTED);
  if (isBlurred(estimation, trial)) return choice;
  const lead = advantage(estimation, trial, own) / leadNeeded(estimation, enlarged);
  // A chain's first pilot follows a few dozen pairs, which settles nothing.
  const isClose =
    lead === 0 || Math.max(lead, 1 / lead) < RETRY.doubt || (lead < 1 && estimation.compiled.problem.longRun);
  if (size.retries && enlarged === 1 && isClose) {
    const times = Math.floor(
      Math.min(RETRY.times, RETRY.draws / (own.operations * Math.max(1, estimation.state.draws))),
    );
    if (times < 2)
      return differences(
        `${describeDiscontinuities(discontinuities)}, and the jumps of so long a call are slow to trace`,
      );
    const larger = { ...size, trial: times * size.trial };
    const again = yield* tryBoundary(estimation, discontinuities, larger, searching);
    return yield* raceDifferences(estimation, again, discontinuities, larger, searching, times);
  }
  if (lead <= 1) return choice;
  return differences(
    `${describeDiscontinuities(discontinuities)}, and in the pilot the jumps' term was far less precise for its cost`,
  );
}

/** Where the result can jump, and the budget allows a comparison. */
function* chooseForJumps(
  estimation: EstimationContext,
  discontinuities: readonly Discontinuity[],
  size: PilotSize,
  searching: boolean,
): Steps<Choice> {
  const jumps = `The result can jump, since ${describeDiscontinuities(discontinuities)}`;
  let leader = yield* tryBoundary(estimation, discontinuities, size, searching);
  if (discontinuities.some(({ kind }) => kind === "discrete-draw"))
    leader = yield* challenge(estimation, leader, "discrete", size, jumps);
  leader = yield* challenge(estimation, leader, "all", size, jumps);
  if (leader.choice.method !== boundaryMethod) return leader.choice;
  return yield* raceDifferences(estimation, leader, discontinuities, size, searching);
}

/** Finds the estimators that are unbiased for this model, and takes the most efficient. */
export function* chooseEstimator(estimation: EstimationContext, size: PilotSize, searching: boolean): Steps<Choice> {
  const forced = choiceWithoutAnalysis(estimation) ?? (yield* chooseForPolicy(estimation, size));
  if (forced) return forced;
  const trial = yield* tryOut(estimation, pathwiseMethod, {}, size);
  const { discontinuities } = trial;
  // These leave no rival to try: along the path where that is unbiased, and else by differences.
  const { requests, rarePlan } = estimation.state.setup;
  const ranked = requests || rarePlan ? { ...size, ranks: false } : size;
  if (discontinuities.length === 0) return yield* chooseForSmooth(estimation, trial, ranked);
  if (ranked.ranks) return yield* chooseForJumps(estimation, discontinuities, size, searching);
  if (estimation.state.processes && estimation.compiled.problem.longRun)
    return differences(
      `${describeDiscontinuities(discontinuities)}, and this budget cannot follow the jumps of processes`,
    );
  if (!searching || estimation.compiled.problem.longRun || estimation.state.draws <= MANY_DRAWS)
    return choiceDespite(estimation, discontinuities);
  return differences(
    `${describeDiscontinuities(discontinuities)}, and this budget cannot sample the jumps of so long a replication`,
  );
}
