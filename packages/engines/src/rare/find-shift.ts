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
/** A branch farther than this, in standard deviations, has a chance below 1e-18. */
const FARTHEST = 9;

interface Trial {
  readonly margin: number;
  readonly isTaken: boolean;
  /** The likelihood ratio of its draws. */
  readonly ratio: number;
  readonly sources: readonly Pick<Source, "draws" | "scores" | "squares">[];
}

/** The shift under which the weighted trials are likeliest: each place's normal scores, never narrower than usual, lest a weight be unbounded. */
function fitted(sources: readonly Source[], trials: readonly Trial[], weightOf: (trial: Trial) => number): Shift {
  const total = (at: number, field: keyof Trial["sources"][0]): number =>
    trials.reduce((sum, trial) => sum + weightOf(trial) * trial.sources[at]![field], 0);
  return Object.fromEntries(
    sources.map(({ location }, at) => {
      const [mean, square] = [
        total(at, "scores") / total(at, "draws") || 0,
        total(at, "squares") / total(at, "draws") || 1,
      ];
      return [keyOf(location), { mean, sd: Math.sqrt(Math.max(1, square - mean ** 2)) }];
    }),
  );
}

/**
 * The cross-entropy method: shifts the draws behind a fork, round by round, towards the calls that came nearest to
 * taking it. Gives `"common"` if it needs no help, `"remote"` if it cannot be reached, and `"unknown"` if the calls ran
 * out on the way.
 */
export function findShift(model: WatchedModel, fork: Fork): Shift | "common" | "remote" | "unknown" {
  const sources = model.watcher.sources.filter(({ bit, law }) => bit & fork.sources && !law.discrete);
  const size = Math.max(CALLS.least, Math.min(CALLS.most, Math.floor(model.left / (MOST_ROUNDS + FITTING_ROUNDS))));
  let shift: Shift = Object.fromEntries(sources.map(({ location }) => [keyOf(location), { ...STANDARD }]));
  const reached: Trial[][] = [];
  for (let round = 0; round < MOST_ROUNDS || reached.length > 0; round++) {
    if (model.left < size) return reached.length > 0 ? shift : "unknown";
    const steering = new Steering({ sets: [], depth: 0, shifts: [shift] });
    const trials = Array.from({ length: size }, (): Trial[] => {
      steering.begin([], false, 0);
      if (!model.steer(model.freshReplication(), steering)) return [];
      const { balance } = steering;
      const drawn = sources.map((source) => ({ ...source }));
      return [{ margin: fork.margin, isTaken: fork.isTaken, ratio: balance / (1 - balance), sources: drawn }];
    }).flat();
    const taken = trials.filter(({ isTaken }) => isTaken);
    if (round === 0 && taken.length > 1) return "common";
    if (taken.length >= ELITE * size || reached.length > 0) {
      reached.push(taken);
      // The few largest ratios are cut down to the next, lest one call decide the fit.
      const all = reached.flat().sort((a, b) => b.ratio - a.ratio);
      const cap = all[Math.min(CAPPED, all.length - 1)]!.ratio;
      shift = fitted(sources, all, ({ ratio }) => Math.min(ratio, cap));
      if (reached.length === FITTING_ROUNDS) return shift;
      continue;
    }
    const met = trials.filter(({ margin }) => margin < Infinity).sort((a, b) => a.margin - b.margin);
    const elite = met.slice(0, Math.ceil(ELITE * size));
    if (elite.length === 0) return "remote";
    shift = fitted(sources, elite, () => 1);
    const distance = sources.reduce(
      (sum, { location }, at) => sum + shift[keyOf(location)]!.mean ** 2 * elite[0]!.sources[at]!.draws,
      0,
    );
    if (distance > FARTHEST ** 2) return "remote";
  }
  return "remote";
}
