import { type Law, laws } from "@monro/simulation";
import type { SourceLocation } from "../general/algebra.ts";
import { tailsOfCuts } from "./find-cuts.ts";
import { DEPTHS, edgeOf, type Tail, tailWhere, uniformAt } from "./find-tail.ts";
import { intervalOf, keyOf, type RareSet, UNLIKELY } from "./rare-plan.ts";
import type { WatchedModel } from "./watched-model.ts";
import type { Fork, Scene, SeenDraw, Source } from "./watcher.ts";

/** A rare set, and the branch or the draw that it is there for. */
export interface Candidate {
  readonly set: RareSet;
  readonly cause: Fork | { readonly location: SourceLocation };
}

/** Whether a call's outputs are so far from a scene's that a rare chance of them would matter, were they `times` as far. */
export type IsFar = (outputs: readonly number[] | undefined, scene: Scene, times?: number) => boolean;

/** The most outcomes of one categorical draw that get a set. */
const MOST_OUTCOMES = 8;
/** A change is sudden if it shrinks this many times where its chance doubles. A power tail with a mean shrinks less than twice. */
const SUDDEN = 4;

/** A branch that lies between two others on one draw, as the last of `u < 0.7`, `u < 0.700001` does. */
function bandOf(
  model: WatchedModel,
  fork: Fork,
  scene: Scene,
  [source, draw]: [Source, number],
  isHigh: boolean,
): RareSet | undefined {
  const marginAt = (uniform: number): number => (model.push(scene, draw, uniform) ? fork.margin : Infinity);
  const end = uniformAt(DEPTHS[0]!, isHigh);
  if (marginAt(end) < Infinity) return undefined;
  model.again(scene);
  const own = model.watcher.uniforms[draw]!;
  const far = edgeOf(own, end, (uniform) => marginAt(uniform) < Infinity, 1e-13);
  if (!(marginAt(far) <= 0)) return undefined;
  const near = edgeOf(own, far, (uniform) => marginAt(uniform) > 0, 1e-13);
  const width = Math.abs(far - near);
  return width <= UNLIKELY
    ? { kind: "band", location: keyOf(source.location), from: Math.min(near, far), width }
    : undefined;
}

/** The sets that tip a fork, found by pushing the draws of the scene in which it came nearest to tipping. */
function setsOfFork(model: WatchedModel, fork: Fork): RareSet[] {
  const { scene, draws, isSingle, isContested } = fork.closest!;
  // Where it is met many times in a call, the scene itself may have taken it.
  const wasTaken = fork.counts.some((count, outcome) => outcome !== fork.usual && count > 0);
  const takings = wasTaken && model.again(scene) ? fork.takings : 0;
  let isMet = true;
  const tips = (from: Scene, draw: number, uniform: number): boolean | undefined => {
    const outputs = model.push(from, draw, uniform);
    isMet = fork.margin < Infinity;
    return outputs && fork.takings > takings;
  };
  const sets = draws.flatMap((seen) =>
    [false, true].flatMap((isHigh) => {
      const [source, draw] = seen;
      const tail = tailWhere(source, isHigh, (uniform) => tips(scene, draw, uniform), !isSingle);
      return tail ?? (isSingle && !isMet ? (bandOf(model, fork, scene, seen, isHigh) ?? []) : []);
    }),
  );
  const open = draws.filter(([{ location }]) => !sets.some((set) => set.location === keyOf(location)));
  return isSingle && isContested && open.length > 0 ? [...sets, ...tailsOfCuts(model, scene, draws, open, tips)] : sets;
}

function isChoice(law: Law): boolean {
  return law === laws.bernoulli || law === laws.categorical;
}

/** The unlikely outcomes of a draw that is not followed. The branches on a count, or on any number, show only in the outputs. */
function setsOfDraw(model: WatchedModel, { source, scene, draw, args }: SeenDraw, isFar: IsFar): RareSet[] {
  const { law, location } = source;
  if (law === laws.empirical) return [];
  if (!isChoice(law)) {
    const isSeldom = law.discrete && law.cdf(0, args) >= 1 - UNLIKELY;
    const happens = (uniform: number): boolean | undefined => {
      const outputs = model.push(scene, draw, uniform);
      return outputs && (isSeldom ? law.quantile(uniform, args) > 0 : isFar(outputs, scene));
    };
    // A result that grows smoothly into a tail has no branch there, and plain calls show its skew.
    const isSudden = ({ chance, isHigh }: Tail): boolean =>
      law.discrete || !isFar(model.push(scene, draw, uniformAt(2 * chance, isHigh)), scene, SUDDEN);
    return [false, true].flatMap((isHigh) => tailWhere(source, isHigh, happens, false) ?? []).filter(isSudden);
  }
  const values = Array.from({ length: law === laws.bernoulli ? 2 : args.length }, (_, value) => value);
  return values
    .map((value) => ({ kind: "outcome", location: keyOf(location), value }) as const)
    .map((set) => ({ set, ...intervalOf(set, law, args) }))
    .filter(({ width }) => width > 0)
    .sort((a, b) => a.width - b.width)
    .slice(0, MOST_OUTCOMES)
    .flatMap(({ set, from, width }) => (model.push(scene, draw, from + width / 2) ? set : []));
}

/** Whether two sets would share uniforms. */
function overlap(a: RareSet, b: RareSet): boolean {
  if (a.location !== b.location) return false;
  if (a.kind === "outcome" || b.kind === "outcome")
    return a.kind === "outcome" && b.kind === "outcome" && a.value === b.value;
  const [one, other] = [a, b].map((set) => intervalOf(set, laws.uniform, []));
  return one!.from < other!.from + other!.width && other!.from < one!.from + one!.width;
}

/** One tail that serves the branches of two overlapping sets, or else the earlier set. */
function merged(earlier: RareSet, later: RareSet): RareSet {
  const [tail, other] = earlier.kind === "tail" ? [earlier, later] : [later, earlier];
  if (tail.kind !== "tail" || other.kind === "outcome") return earlier;
  const start = other.kind === "tail" ? other.chance : tail.isHigh ? 1 - other.from : other.from + other.width;
  const chance = Math.max(tail.chance, start);
  return { ...tail, chance, reach: Math.max(tail.reach, 2 * chance) };
}

/** Makes one call with every draw that has a set pushed into it, to meet the code that only several together lead to. */
function pushTogether(model: WatchedModel, found: readonly Candidate[]): void {
  const scene = { replication: model.freshReplication(), pushes: new Map<number, number>() };
  if (found.length === 0 || !model.again(scene)) return;
  const { uniforms, drawnBy, plainDraws } = model.watcher;
  for (const draw of uniforms.keys()) {
    const source = drawnBy[draw]!;
    const set = found.find(({ set }) => set.location === keyOf(source.location))?.set;
    if (!set) continue;
    const { from, width } = intervalOf(set, source.law, plainDraws.find((seen) => seen.source === source)?.args ?? []);
    if (width > 0)
      scene.pushes.set(draw, set.kind === "tail" ? uniformAt(set.chance / 2, set.isHigh) : from + width / 2);
  }
  const [first] = scene.pushes;
  if (first && scene.pushes.size > 1) model.push(scene, ...first);
}

/**
 * Pushes draws to find the sets that lead into seldom-taken branches. A pushed call may meet branches and draws that no
 * plain one did, and those are pushed in their turn. `isSuspect` says which forks are worth it.
 */
export function findSets(model: WatchedModel, isSuspect: (fork: Fork) => boolean, isFar: IsFar): Candidate[] {
  const { forks, plainDraws } = model.watcher;
  const found: Candidate[] = [];
  const add = (sets: readonly RareSet[], cause: Candidate["cause"]): void => {
    for (const set of sets) {
      const at = found.findIndex((known) => overlap(known.set, set));
      if (at < 0) found.push({ set, cause });
      else found[at] = { ...found[at]!, set: merged(found[at]!.set, set) };
    }
  };
  let [fork, draw] = [0, 0];
  const pushEach = (): void => {
    while (model.left > 0 && (fork < forks.length || draw < plainDraws.length)) {
      const [seen, next] = draw < plainDraws.length ? [plainDraws[draw++]] : [undefined, forks[fork++]];
      if (seen?.scene.outputs) add(setsOfDraw(model, seen, isFar), seen.source);
      if (next && isSuspect(next)) add(setsOfFork(model, next), next);
    }
  };
  pushEach();
  pushTogether(model, found);
  pushEach();
  // A tail that has grown may have reached another set, and overlapping sets would be counted twice.
  return found.filter(({ set }, at) => !found.slice(0, at).some((earlier) => overlap(earlier.set, set)));
}
