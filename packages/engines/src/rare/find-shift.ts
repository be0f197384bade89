import { fitShift, lengthOf, progressAlong, type Trial } from "./fit-shift.ts";
import { keyOf, type Shift, STANDARD } from "./rare-plan.ts";
import { Steering } from "./steering.ts";
import type { WatchedModel } from "./watched-model.ts";
import type { Fork, Source } from "./watcher.ts";

/** The share of each round's calls that the next one is centred on. It moves the draws by 1.3 standard deviations. */
const ELITE = 1 / 4;
/** So many rounds reach past `FARTHEST`. Each gets an equal share of the calls that are left, within these limits. */
const MOST_ROUNDS = 10;
const CALLS = { least: 12, most: 200 };
/** The rounds that fit the shift once it reaches the branch, and the likelihood ratios that a fit caps. */
const FITTING_ROUNDS = 4;
const CAPPED = 3;
/** Fitting leaves the calls of so many rounds, which can show that there is no other way into the branch. */
const SPARED_ROUNDS = 2;
/** A branch farther than this, in standard deviations, has a chance below 1e-18. */
const FARTHEST = 9;
/** The most ways into one branch that get a shift. Each costs a call in every replication. */
const MOST_WAYS = 4;
/** A way that is this much longer than the first adds under 1% to a chance below 1e-3. */
const DETOUR = 1.5;
/** A search that moves less far than this in a round, where it could move 1.3, has nowhere to go. */
const LEAST_PACE = 0.6;

function trialsOf(model: WatchedModel, fork: Fork, sources: readonly Source[], shift: Shift, size: number): Trial[] {
  const steering = new Steering({ sets: [], depth: 0, shifts: [shift] });
  return Array.from({ length: size }, (): Trial[] => {
    steering.begin([], false, 0);
    if (!model.steer(model.freshReplication(), steering)) return [];
    const { balance } = steering;
    const drawn = sources.map(({ location, draws, scores, squares }) => ({
      key: keyOf(location),
      draws,
      scores,
      squares,
    }));
    return [{ margin: fork.margin, isTaken: fork.takings > 0, ratio: balance / (1 - balance), sources: drawn }];
  }).flat();
}

/** Why a search gave no shift: the branch needs none, it cannot be reached, or the calls ran out on the way. */
type Shortfall = "common" | "remote" | "unknown";

/**
 * The cross-entropy method: shifts the draws behind a fork, round by round, towards the calls that came nearest to
 * taking it. It leaves out the calls that head within 60° of a `known` shift.
 */
function findShift(model: WatchedModel, fork: Fork, known: readonly Shift[]): Shift | Shortfall {
  const sources = model.watcher.sources.filter(({ bit, law }) => bit & fork.sources && !law.discrete);
  const size = Math.max(CALLS.least, Math.min(CALLS.most, Math.floor(model.left / (MOST_ROUNDS + FITTING_ROUNDS))));
  const [first] = known;
  let shift: Shift = Object.fromEntries(sources.map(({ location }) => [keyOf(location), { ...STANDARD }]));
  let length = 0;
  const reached: Trial[][] = [];
  for (let round = 0; round < MOST_ROUNDS || reached.length > 0; round++) {
    if (model.left < size) return reached.length > 0 ? shift : "unknown";
    const trials = trialsOf(model, fork, sources, shift, size).filter((trial) =>
      known.every((other) => progressAlong(other, trial) <= length / 2),
    );
    const met = trials.filter(({ margin }) => margin < Infinity).sort((a, b) => a.margin - b.margin);
    const taken = trials.filter(({ isTaken }) => isTaken);
    if (round === 0 && taken.length > 1) return "common";
    if (taken.length >= Math.max(2, ELITE * trials.length) || reached.length > 0) {
      reached.push(taken);
      // The few largest ratios are cut down to the next, lest one call decide the fit.
      const all = reached.flat().sort((a, b) => b.ratio - a.ratio);
      const cap = all[Math.min(CAPPED, all.length - 1)]!.ratio;
      shift = fitShift(all, ({ ratio }) => Math.min(ratio, cap), met);
      if (reached.length === FITTING_ROUNDS || model.left < (SPARED_ROUNDS + 1) * size) return shift;
      continue;
    }
    const elite = met.slice(0, Math.ceil(ELITE * (first ? trials.length : size)));
    if (elite.length === 0) return "remote";
    shift = fitShift(elite, () => 1, met);
    length = lengthOf(shift, elite[0]!);
    if (length > (first ? lengthOf(first, elite[0]!) + DETOUR : FARTHEST)) return "remote";
    if (first && length < LEAST_PACE * round) return "remote";
  }
  return "remote";
}

/**
 * A shift for each way into a fork's rare side. `Math.abs(a + b) > limit` has two, as has the longer of two paths, and a
 * shift along one would leave the other out unseen. `rest` says what became of the search for one more.
 */
export function findShifts(model: WatchedModel, fork: Fork): { shifts: Shift[]; rest: Shortfall } {
  const shifts: Shift[] = [];
  for (;;) {
    const found = findShift(model, fork, shifts);
    if (typeof found === "string") return { shifts, rest: found };
    if (shifts.length === MOST_WAYS) return { shifts, rest: "unknown" };
    shifts.push(found);
  }
}
