import { DEPTHS, type Tail, tailWhere, uniformAt } from "./find-tail.ts";
import type { WatchedModel } from "./watched-model.ts";
import type { Scene, Source } from "./watcher.ts";

/** Draws of one call, each by its place and its number. */
type Draws = readonly (readonly [Source, number])[];

/** The draws among which cut sets are sought. Six have 63 subsets to try, at a call each. */
const MOST_DRAWS = 6;

/** All ways to choose so many of some draws. */
function subsetsOf(draws: Draws, size: number): Draws[] {
  if (size === 0) return [[]];
  return draws.flatMap((one, at) => subsetsOf(draws.slice(at + 1), size - 1).map((rest) => [one, ...rest]));
}

/** The draws of a scene from the same places as some `rivals`, the nearest to the `open` ones first. */
function drawsAround(model: WatchedModel, scene: Scene, rivals: Draws, open: Draws): Draws {
  if (!model.again(scene)) return [];
  const { uniforms, drawnBy } = model.watcher;
  const distanceOf = (draw: number): number => Math.min(...open.map(([, own]) => Math.abs(draw - own)));
  return uniforms
    .map((_, draw) => [drawnBy[draw]!, draw] as const)
    .filter(([source]) => rivals.some(([rival]) => rival === source))
    .sort(([, a], [, b]) => distanceOf(a) - distanceOf(b))
    .slice(0, MOST_DRAWS);
}

/**
 * The tails of draws that tip a fork only together, as the lives of redundant parts do in `Math.max(a, b) < mission`.
 * It seeks the minimal cut sets among the `rivals`, with the other rivals at their medians. Each `open` place in one gets
 * the tail that tips the fork while the rest of its cut set is held far out.
 */
export function tailsOfCuts(
  model: WatchedModel,
  scene: Scene,
  rivals: Draws,
  open: Draws,
  tips: (scene: Scene, draw: number, uniform: number) => boolean | undefined,
): Tail[] {
  const draws = drawsAround(model, scene, rivals, open);
  return [false, true].flatMap((isHigh) => {
    const far = uniformAt(DEPTHS[1]!, isHigh);
    const holding = (cut: Draws): Scene => {
      const held = draws.map((one) => [one[1], cut.includes(one) ? far : 0.5] as const);
      return { replication: scene.replication, pushes: new Map([...scene.pushes, ...held]) };
    };
    const isCut = (cut: Draws): boolean => tips(holding(cut), cut[0]![1], far) === true;
    if (draws.length < 2 || !isCut(draws)) return [];
    const [cuts, tails] = [[] as Draws[], [] as Tail[]];
    const left = new Set(open.map(([source]) => source));
    for (const cut of draws.flatMap((_, size) => subsetsOf(draws, size + 1))) {
      if (left.size === 0 || cuts.some((known) => known.every((one) => cut.includes(one))) || !isCut(cut)) continue;
      cuts.push(cut);
      for (const [source, draw] of cut) {
        const tail = left.delete(source) && tailWhere(source, isHigh, (at) => tips(holding(cut), draw, at), false);
        if (tail) tails.push(tail);
      }
    }
    return tails;
  });
}
