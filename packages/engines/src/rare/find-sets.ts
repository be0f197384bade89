import { type Law, laws } from "@monro/simulation";
import type { SourceLocation } from "../general/algebra.ts";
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

/** How far into a tail a draw is pushed: as far as a uniform near 1 can go, and less far if the model then fails. */
const DEPTHS = [1e-15, 1e-9, 1e-6];
/** The start of a branch is found to within this share of its chance, which is the share of forced calls that miss it. */
const RESOLUTION = 0.03;
/** A tail reaches out to where a replication meets it by itself once in so many, in case the branch moves that way. */
const SELF_FOUND = 1e-3;
/** The most outcomes of one categorical draw that get a set. */
const MOST_OUTCOMES = 8;
/** A change is sudden if it shrinks this many times where its chance doubles. A power tail with a mean shrinks less than twice. */
const SUDDEN = 4;

type Tail = Extract<RareSet, { kind: "tail" }>;

const uniformAt = (depth: number, isHigh: boolean): number => (isHigh ? 1 - depth : depth);

/** The last point from `inside` towards `outside` at which a test holds, by bisection until the two are `near`. */
function edgeOf(inside: number, outside: number, holds: (point: number) => boolean, near: number): number {
  while (Math.abs(outside - inside) > near) {
    const middle = (inside + outside) / 2;
    if (holds(middle)) inside = middle;
    else outside = middle;
  }
  return inside;
}

/** The tail of a draw in which `happens` holds. It gives nothing where the call fails. */
function tailWhere(
  { location, most }: Source,
  isHigh: boolean,
  happens: (uniform: number) => boolean | undefined,
  mayBeCommon: boolean,
): Tail | undefined {
  const at = (depth: number): boolean | undefined => happens(uniformAt(depth, isHigh));
  let deep: boolean | undefined;
  const deepest = DEPTHS.find((depth) => {
    deep = at(depth);
    return deep !== undefined;
  });
  if (!deep) return undefined;
  const isCommon = at(UNLIKELY);
  if (isCommon && !mayBeCommon) return undefined;
  const edge = isCommon
    ? UNLIKELY
    : Math.exp(edgeOf(Math.log(deepest!), Math.log(UNLIKELY), (log) => at(Math.exp(log)) === true, RESOLUTION));
  const chance = edge * Math.exp(RESOLUTION);
  const [reach, floor] = [Math.max(2 * chance, SELF_FOUND / most), Math.max(deepest!, Math.min(1e-12, chance / 100))];
  return { kind: "tail", location: keyOf(location), isHigh, chance, reach, floor };
}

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

/** The sets that tip a fork, each by pushing one draw of the scene in which it came nearest to tipping. */
function setsOfFork(model: WatchedModel, fork: Fork): RareSet[] {
  const { scene, draws, isSingle } = fork.closest!;
  return draws.flatMap((seen) =>
    [false, true].flatMap((isHigh) => {
      const [source, draw] = seen;
      let isMet = true;
      const happens = (uniform: number): boolean | undefined => {
        const isTaken = model.push(scene, draw, uniform) && fork.isTaken;
        isMet = fork.margin < Infinity;
        return isTaken;
      };
      const tail = tailWhere(source, isHigh, happens, !isSingle);
      return tail ?? (isSingle && !isMet ? (bandOf(model, fork, scene, seen, isHigh) ?? []) : []);
    }),
  );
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
  for (let [fork, draw] = [0, 0]; model.left > 0 && (fork < forks.length || draw < plainDraws.length); ) {
    const [seen, next] = draw < plainDraws.length ? [plainDraws[draw++]] : [undefined, forks[fork++]];
    if (seen?.scene.outputs) add(setsOfDraw(model, seen, isFar), seen.source);
    if (next && isSuspect(next)) add(setsOfFork(model, next), next);
  }
  // A tail that has grown may have reached another set, and overlapping sets would be counted twice.
  return found.filter(({ set }, at) => !found.slice(0, at).some((earlier) => overlap(earlier.set, set)));
}
