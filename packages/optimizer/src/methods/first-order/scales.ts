import { average } from "@monro/statistics";
import type { Axis, Task } from "../../driver/task.ts";
import { project, type Region } from "../../geometry/region.ts";
import type { Vector } from "../../geometry/vectors.ts";

/**
 * The length that counts as large for each coordinate: its own start, or the root mean square of its list's starts if
 * that is more, and at most its range. A weight, which may have either sign, is taken to be of size 1 at least: its
 * start is small by design, and says nothing of where it will end.
 */
export function scalesOf({ coordinates, dimension }: Task): number[] {
  const axes = coordinates.slice(0, dimension);
  const listOf = ({ label }: Axis): string => label.replace(/\[\d+\]$/, "");
  const lists = new Map<string, number[]>();
  for (const axis of axes)
    (lists.get(listOf(axis)) ?? lists.set(listOf(axis), []).get(listOf(axis))!).push(axis.start ** 2);
  const typical = new Map([...lists].map(([list, squares]) => [list, Math.sqrt(average(squares))]));
  return axes.map((axis) => {
    const { start, min, max } = axis;
    const size = Math.max(Math.abs(start), typical.get(listOf(axis))!, min < 0 && max > 0 ? 1 : 0);
    return Math.min(size || (max - min < Infinity ? max - min : 1), max - min) || 1;
  });
}

/** A number in (−1, 1) that looks random, from the mixing steps of MurmurHash3's finaliser. */
function scatter(index: number): number {
  let bits = Math.imul(index ^ (index >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) / 2 ** 31;
}

/** A point with each coordinate moved by up to `size` times its scale. Each `draw` gives another. `allowed` stands in if the region has none near. */
export function shaken(point: Vector, region: Region, size: number, draw: number, allowed = point): Vector {
  const first = 1 + draw * point.length;
  const target = point.map((value, i) => value + size * region.scale[i]! * scatter(first + i));
  return project(region, target) ?? allowed;
}
