import { NotCompilable, type Subject } from "../engine.ts";
import { type Candidate, findSets, type IsFar } from "./find-sets.ts";
import { findShifts } from "./find-shift.ts";
import { type BranchName, type RarePlan, type RareSet, UNLIKELY } from "./rare-plan.ts";
import { type Look, SIGHTS, type Sight, WatchedModel, WINDOW } from "./watched-model.ts";
import type { Fork, Scene } from "./watcher.ts";
import { isLarge, MATERIAL, type Term, variancesOf, type Weighing, weighPlan } from "./weigh-plan.ts";

/** A branch or an outcome that is too rare for plain sampling, and that matters to a result. Plain data. */
export interface RareBranch extends BranchName {
  /** About how often a replication or step takes it; 0 if that is unknown. */
  readonly chance: number;
  /** About what it adds to each output's mean; where its chance is unknown, the most that it could add and be rare. */
  readonly effect: readonly number[];
  /** Whether the plan reaches it well. */
  readonly isPlanned: boolean;
  /** Plain calls take both of its sides, as they do the end of a loop. What is rare is how far a draw goes beyond it. */
  readonly isOftenTaken?: boolean;
}

/** What a look at a model has found. Plain data. */
export interface RareFindings {
  readonly branches: readonly RareBranch[];
  /** Unset where there is nothing to run on purpose. */
  readonly plan?: RarePlan | undefined;
  /** The outputs' means in the plain calls. */
  readonly means: readonly number[];
  /** Whether every branch of the plan in force was seen to be taken, and none is rare here. */
  readonly isOutgrown: boolean;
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
/** Those calls would pass for ordinary variance, so they are left out of it, but no more than one call in this many. */
const OUTLIERS = 12;
/** The chains that start afresh. The other plain calls go on with the last, to see the steady state. */
const FRESH_CHAINS = 3;
/**
 * A branch on several draws is reached well if no call carries more than a third of its effect. Of a few calls one may
 * carry more: even under the best shift to a branch 5 standard deviations away, it counts for about 8 average ones.
 */
const MOST_FROM_ONE = { share: 0.35, times: 12, ever: 0.8 };
/** A set whose calls add less than this share of what a shift adds for the same branch only slows the plan down. */
const NEEDLESS = 0.05;

type Cause = Candidate["cause"];

/** What the plain calls have shown. */
interface Plain {
  readonly means: readonly number[];
  readonly variances: readonly number[];
  /** The forks that had a second outcome at all, and those that had it too often to be forced. */
  readonly seen: readonly Fork[];
  readonly common: ReadonlySet<Fork>;
}

function isCommon({ counts, usual, closest }: Fork, calls: number): boolean {
  const met = counts[0] + counts[1] + counts[2];
  // A test of one draw in a loop may be unlikely each time, and so take part in a rare event, though many calls take it.
  const most = closest?.isSingle ? Math.min(calls, UNLIKELY * Math.max(calls, met)) : UNLIKELY * calls;
  return counts.some((count, outcome) => outcome !== usual && count > Math.max(BY_CHANCE, most));
}

function watchPlainly(model: WatchedModel, calls: number): Plain {
  const results = Array.from({ length: calls }, (_, call) => model.plain(model.longRun && call >= FRESH_CHAINS) ?? []);
  const ended = results.filter(({ length }) => length > 0);
  const { forks } = model.watcher;
  const common = new Set<Fork>();
  for (const fork of forks) {
    const [usual, first] = [fork.counts.indexOf(Math.max(...fork.counts)), fork.usual];
    fork.usual = usual;
    if (isCommon(fork, calls)) common.add(fork);
    // The first call happened to take the rare side, so its scene is of no use.
    if (usual !== first) fork.closest = undefined;
  }
  if (forks.some((fork) => !fork.closest && !common.has(fork))) model.plain(false);
  const totalOf = (output: number): number => ended.reduce((sum, outputs) => sum + outputs[output]!, 0);
  return {
    means: (ended[0] ?? []).map((_, output) => totalOf(output) / ended.length / model.steps),
    variances: variancesOf(ended, Math.min(BY_CHANCE, Math.floor(ended.length / OUTLIERS))),
    seen: forks.filter(({ counts }) => counts.filter((count) => count > 0).length > 1),
    common,
  };
}

function nameOf({ location }: Cause): BranchName {
  return { place: location.place(), text: location.text };
}

/** The causes whose terms matter, each with the chance that it changes a result by much. */
function branchesOf({ terms, effectOf }: Weighing, causeOf: (cause: Term["cause"]) => Cause): RareBranch[] {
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
      const most = Math.min(MOST_FROM_ONE.ever, Math.max(MOST_FROM_ONE.share, MOST_FROM_ONE.times / own.length));
      const isLumpy = Math.max(...effects) > most * effects.reduce((sum, effect) => sum + effect, 0);
      const chance = own.reduce((sum, { weight }) => sum + weight, 0);
      const effect = own[0]!.change.map((_, at) =>
        own.reduce((sum, { weight, change }) => sum + weight * change[at]!, 0),
      );
      const isPlanned = !(isLumpy && "closest" in cause && !cause.closest!.isSingle);
      return { ...nameOf(cause), chance, effect, isPlanned };
    });
}

/** The rare branches, with their chances and effects in a call, and the forks that are now known to be reached. */
function explore(
  model: WatchedModel,
  { variances, common }: Plain,
): { branches: RareBranch[]; plan?: RarePlan; reached: Fork[] } {
  const rare = model.longRun ? RARE.window : RARE.replication;
  const changeFrom = (scene: Scene, outputs: readonly number[] | undefined, times = 1): number[] =>
    outputs?.map((value, at) => times * (value - scene.outputs![at]!)) ?? [];
  const isFar: IsFar = (outputs, scene, times) => isLarge(changeFrom(scene, outputs, times), variances, rare);
  // A fork on several draws is dear to reach, so it is first tipped by force, to see whether that changes much.
  const joint = new Map<Fork, readonly number[]>();
  const isSuspect = (fork: Fork): boolean => {
    const { closest, usual } = fork;
    if (common.has(fork) || !closest?.scene.outputs || usual === 1) return false;
    if (closest.isSingle) return true;
    const change = changeFrom(closest.scene, model.tip(closest.scene, fork));
    if (isLarge(change, variances, rare)) joint.set(fork, change);
    return joint.has(fork);
  };
  model.reserve = Math.floor(WEIGHING_SHARE * model.left);
  const candidates = findSets(model, isSuspect, isFar);
  const sought = [...joint.keys()]
    .filter(({ closest }) => closest!.scene.pushes.size === 0)
    .map((fork) => ({ fork, ...findShifts(model, fork) }));
  const shifted = sought.flatMap(({ fork, shifts }) => shifts.map((shift) => ({ fork, shift })));
  const unknown = sought
    .filter(({ rest }) => rest === "unknown")
    .map(({ fork }) => ({
      ...nameOf(fork),
      chance: 0,
      effect: joint.get(fork)!.map((size) => rare * size),
      isPlanned: false,
    }));
  const reached = sought.filter(({ shifts, rest }) => shifts.length > 0 || rest === "common").map(({ fork }) => fork);
  if (candidates.length + shifted.length === 0) return { branches: unknown, reached };

  model.reserve = 0;
  const shifts = shifted.map(({ shift }) => shift);
  const causeOf = (cause: Term["cause"]): Cause =>
    typeof cause === "number" ? shifted[cause]!.fork : candidates.find(({ set }) => set === cause)!.cause;
  const tried = { sets: candidates.map(({ set }) => set), depth: MOST_DEPTH, shifts };
  const weighing = weighPlan(model, tried, { rare, variances }, (shift) => shifted[shift]!.fork.takings > 0);
  if (weighing.terms.length === 0) return { branches: unknown, reached };
  const effectOf = (isOwn: (cause: Term["cause"]) => boolean): number =>
    weighing.terms.reduce((sum, term) => sum + (isOwn(term.cause) ? weighing.effectOf(term, 1) : 0), 0);
  const isNeedless = (set: RareSet): boolean =>
    effectOf((cause) => cause === set) <
    NEEDLESS * effectOf((cause) => typeof cause === "number" && causeOf(cause) === causeOf(set));
  const sets = weighing.depth > 0 ? tried.sets.filter((set) => !isNeedless(set)) : [];
  const plan = { sets, depth: sets.length > 0 ? weighing.depth : 0, shifts };
  return { branches: [...branchesOf(weighing, causeOf), ...unknown], plan, reached };
}

function findingsOf(model: WatchedModel, { plain: calls, planned }: Look, sight: Sight): Omit<RareFindings, "work"> {
  const plain = watchPlainly(model, calls);
  const often = plain.seen.filter(({ counts, usual }) => counts.some((n, side) => side !== usual && n > BY_CHANCE));
  const { branches, plan, reached } = explore(model, plain);
  // A plan needs the compiler to find its draws again. A draw of a chain has consequences without end, so it cannot be
  // forced in one copy of a step and weighed.
  const canRun = sight !== "results" && !model.longRun;
  const isAmong = (some: readonly Fork[], { place, text }: BranchName): boolean =>
    some.some(({ location }) => location.text === text && location.place() === place);
  const isTaken = (branch: BranchName): boolean => isAmong([...plain.seen, ...reached], branch);
  return {
    branches: branches.map((branch) => ({
      ...branch,
      chance: branch.chance / model.steps,
      effect: branch.effect.map((size) => size / model.steps),
      isPlanned: canRun && branch.isPlanned,
      isOftenTaken: isAmong(often, branch),
    })),
    plan: canRun ? plan : undefined,
    means: plain.means,
    isOutgrown: branches.length === 0 && planned.length > 0 && planned.every(isTaken),
  };
}

/** Looks for the branches on draws that are seldom or never taken and yet matter, and for a way to run them on purpose. */
export function findRareBranches(subject: Subject, look: Look): RareFindings {
  const perCall = subject.problem.longRun ? WINDOW : 1;
  let calls = 0;
  for (const sight of SIGHTS) {
    let model: WatchedModel | undefined;
    try {
      const inCalls = {
        ...look,
        plain: Math.floor(look.plain / perCall),
        most: Math.floor(look.most / perCall) - calls,
      };
      model = new WatchedModel(subject, inCalls, sight);
      return { ...findingsOf(model, inCalls, sight), work: perCall * (calls + model.calls) };
    } catch (thrown) {
      if (!(thrown instanceof NotCompilable)) throw thrown;
      calls += model?.calls ?? 0;
    }
  }
  return { branches: [], means: [], isOutgrown: false, work: perCall * calls };
}
