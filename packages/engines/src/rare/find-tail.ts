import { keyOf, type RareSet, UNLIKELY } from "./rare-plan.ts";
import type { Source } from "./watcher.ts";

/** How far into a tail a draw is pushed: as far as a uniform near 1 can go, and less far if the model then fails. */
export const DEPTHS = [1e-15, 1e-9, 1e-6];
/** The start of a branch is found to within this share of its chance, which is the share of forced calls that miss it. */
const RESOLUTION = 0.03;
/** A tail reaches out to where a replication meets it by itself once in so many, in case the branch moves that way. */
const SELF_FOUND = 1e-3;

export type Tail = Extract<RareSet, { kind: "tail" }>;

export const uniformAt = (depth: number, isHigh: boolean): number => (isHigh ? 1 - depth : depth);

/** The last point from `inside` towards `outside` at which a test holds, by bisection until the two are `near`. */
export function edgeOf(inside: number, outside: number, holds: (point: number) => boolean, near: number): number {
  while (Math.abs(outside - inside) > near) {
    const middle = (inside + outside) / 2;
    if (holds(middle)) inside = middle;
    else outside = middle;
  }
  return inside;
}

/** The tail of a draw in which `happens` holds. It gives nothing where the call fails. */
export function tailWhere(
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
