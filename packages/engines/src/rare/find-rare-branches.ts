import { NotCompilable, type Subject } from "../engine.ts";
import { type Candidate, findSets, type IsFar } from "./find-sets.ts";
import { findShift } from "./find-shift.ts";
import { type RarePlan, type RareSet, type Shift, UNLIKELY } from "./rare-plan.ts";
import { type Look, SIGHTS, WatchedModel, WINDOW } from "./watched-model.ts";
import type { Fork } from "./watcher.ts";
import { MATERIAL, type Term, variancesOf, type Weighing, weighPlan } from "./weigh-plan.ts";

/** A branch or an outcome that is too rare for plain sampling, and that matters to a result. Plain data. */
export interface RareBranch {
  readonly place: string;
  readonly text: string;
  /** About how often a replication or step takes it; 0 if that is unknown. */
  readonly chance: number;
  /** Whether the plan reaches it well. */
  readonly isPlanned: boolean;
}

/** What a look at a model has found. Plain data. */
export interface RareFindings {
  readonly branches: readonly RareBranch[];
  /** Unset where there is nothing to run on purpose. */
  readonly plan?: RarePlan | undefined;
  /** Whether any branch depends on a draw, so that one may be rare at another theta. */
  readonly mayChange: boolean;
  /** The replications or steps that the look made. */
  readonly work: number;
}

/** A branch is rare below this chance in a call. The least runs that may stop then expect it 5 times, or 8 in a chain. */
const RARE = { replication: 1e-3, window: 0.02 };
/** The most draws that are forced together. */
const MOST_DEPTH = 5;
/** The share of the calls that finding a plan must leave for weighing it. */
const WEIGHING_SHARE = 1 / 3;
/** A rare branch may be taken so often in the plain calls by chance. */
const BY_CHANCE = 2;
/** The chains that start afresh. The other plain calls go on with the last, to see the steady state. */
const FRESH_CHAINS = 3;
/** A branch on several draws is reached well if no call carries more than this share of its effect. */
const MOST_FROM_ONE = 0.35;
/** A set whose calls add less than this share of what a shift adds for the same branch only slows the plan down. */
const NEEDLESS = 0.05;

type Cause = Candidate["cause"];

/** Makes the plain calls, and gives the outputs' variances and the forks that have two common outcomes. */
function watchPlainly(model: WatchedModel, calls: number): { variances: number[]; common: Set<Fork> } {
  const results = Array.from({ length: calls }, (_, call) => model.plain(model.longRun && call >= FRESH_CHAINS) ?? []);
  const common = new Set<Fork>();
  for (const fork of model.watcher.forks) {
    const usual = fork.counts.indexOf(Math.max(...fork.counts));
    // The first call happened to take the rare side, so its scene is of no use.
    if (usual !== fork.usual) [fork.usual, fork.closest] = [usual, undefined];
    if (fork.counts.some((count, outcome) => outcome !== usual && count > Math.max(BY_CHANCE, UNLIKELY * calls)))
      common.add(fork);
  }
  if (model.watcher.forks.some((fork) => !fork.closest && !common.has(fork))) model.plain(false);
  return { variances: variancesOf(results.filter(({ length }) => length > 0)), common };
}

function branchOf({ location }: Cause, chance: number, isPlanned: boolean): RareBranch {
  return { place: location.place(), text: location.text, chance, isPlanned };
}

/** The causes whose terms matter, each with the chance that it changes a result by much. */
function branchesOf(
  { terms, effectOf }: Weighing,
  causeOf: (cause: Term["cause"]) => Cause,
  isFar: (change: readonly number[]) => boolean,
): RareBranch[] {
  const byCause = new Map<Cause, Term[]>();
  for (const term of terms) byCause.set(causeOf(term.cause), [...(byCause.get(causeOf(term.cause)) ?? []), term]);
  const weighed = Array.from(byCause, ([cause, own]) => ({
    cause,
    own,
    variance: own.reduce((sum, term) => sum + effectOf(term, 2), 0),
  }));
  const largest = Math.max(...weighed.map(({ variance }) => variance));
  return weighed
    .filter(({ variance }) => variance >= Math.min(MATERIAL, largest))
    .sort((a, b) => b.variance - a.variance)
    .map(({ cause, own }) => {
      const effects = own.map((term) => effectOf(term, 1));
      const isLumpy = Math.max(...effects) > MOST_FROM_ONE * effects.reduce((sum, effect) => sum + effect, 0);
      const chance = own.reduce((sum, { weight, change }) => sum + (isFar(change) ? weight : 0), 0);
      return branchOf(cause, chance, !(isLumpy && "closest" in cause && !cause.closest!.isSingle));
    });
}

function explore(model: WatchedModel, look: Look): Omit<RareFindings, "work" | "mayChange"> {
  const { variances, common } = watchPlainly(model, look.plain);
  const rare = model.longRun ? RARE.window : RARE.replication;
  const isLarge = (change: readonly number[]): boolean =>
    change.some((size, at) => rare * size ** 2 > MATERIAL * variances[at]!);
  const isFar: IsFar = (outputs, scene, times = 1) =>
    outputs !== undefined && isLarge(outputs.map((value, at) => times * (value - scene.outputs![at]!)));
  // A fork on several draws is dear to reach, so it is first tipped by force, to see whether that changes much.
  const joint: Fork[] = [];
  const isSuspect = (fork: Fork): boolean => {
    const { closest, usual } = fork;
    if (common.has(fork) || !closest?.scene.outputs || usual === 1) return false;
    return closest.isSingle || (isFar(model.tip(closest.scene, fork), closest.scene) && joint.push(fork) > 0);
  };
  model.reserve = Math.floor(WEIGHING_SHARE * model.left);
  const candidates = findSets(model, isSuspect, isFar);
  const sought = joint
    .filter(({ closest }) => closest!.scene.pushes.size === 0)
    .map((fork) => ({ fork, shift: findShift(model, fork) }));
  const shifted = sought.filter((found): found is { fork: Fork; shift: Shift } => typeof found.shift === "object");
  const unknown = sought.filter(({ shift }) => shift === "unknown").map(({ fork }) => branchOf(fork, 0, false));
  if (candidates.length + shifted.length === 0) return { branches: unknown };

  model.reserve = 0;
  const shifts = shifted.map(({ shift }) => shift);
  const causeOf = (cause: Term["cause"]): Cause =>
    typeof cause === "number" ? shifted[cause]!.fork : candidates.find(({ set }) => set === cause)!.cause;
  const tried = { sets: candidates.map(({ set }) => set), depth: MOST_DEPTH, shifts };
  const weighing = weighPlan(model, tried, rare, (shift) => shifted[shift]!.fork.isTaken);
  if (weighing.terms.length === 0) return { branches: unknown };
  const branches = [...branchesOf(weighing, causeOf, isLarge), ...unknown];
  // A draw of a chain has consequences without end, so it cannot be forced in one copy of a step and weighed.
  if (model.longRun)
    return { branches: branches.map((branch) => ({ ...branch, chance: branch.chance / WINDOW, isPlanned: false })) };
  const effectOf = (isOwn: (cause: Term["cause"]) => boolean): number =>
    weighing.terms.reduce((sum, term) => sum + (isOwn(term.cause) ? weighing.effectOf(term, 1) : 0), 0);
  const isNeedless = (set: RareSet): boolean => {
    const shift = shifted.findIndex(({ fork }) => fork === causeOf(set));
    return shift >= 0 && effectOf((cause) => cause === set) < NEEDLESS * effectOf((cause) => cause === shift);
  };
  const sets = weighing.depth > 0 ? tried.sets.filter((set) => !isNeedless(set)) : [];
  return { branches, plan: { sets, depth: sets.length > 0 ? weighing.depth : 0, shifts } };
}

/** Looks for the branches on draws that are seldom or never taken and yet matter, and for a way to run them on purpose. */
export function findRareBranches(subject: Subject, look: Look): RareFindings {
  const perCall = subject.problem.longRun ? WINDOW : 1;
  let calls = 0;
  for (const sight of SIGHTS) {
    let model: WatchedModel | undefined;
    try {
      const [plain, most] = [Math.floor(look.plain / perCall), Math.floor(look.most / perCall) - calls];
      model = new WatchedModel(subject, { ...look, plain, most }, sight);
      const { branches, plan } = explore(model, { ...look, plain });
      // A plan needs the compiler to find its draws again.
      const found =
        sight === "results"
          ? { branches: branches.map((branch) => ({ ...branch, isPlanned: false })) }
          : { branches, plan };
      const { forks, plainDraws } = model.watcher;
      return { ...found, mayChange: forks.length + plainDraws.length > 0, work: perCall * (calls + model.calls) };
    } catch (thrown) {
      if (!(thrown instanceof NotCompilable)) throw thrown;
      calls += model?.calls ?? 0;
    }
  }
  return { branches: [], mayChange: false, work: perCall * calls };
}
