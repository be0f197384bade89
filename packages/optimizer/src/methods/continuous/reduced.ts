import { type Probe, sum } from "@monro/statistics";
import type { Reply, Setting } from "../../driver/task.ts";
import { filled, type Vector } from "../../geometry/vectors.ts";
import { freeCoordinates, type Pin, pinned } from "../direct-search/pins.ts";
import { gradientFrom, stencilOf, stencilSize } from "./ridge-differences.ts";

/** The problem that is left for Newton's method when some coordinates are pinned. Along the pins it is smooth. */
export interface Reduced {
  readonly setting: Setting;
  readonly free: readonly number[];
  /** From the whole theta to the reduced one, and back. */
  reduce(theta: Vector): Vector;
  expand(theta: Vector): Vector;
  /** The probes that answer one of Newton's method. */
  probes(probe: Probe): Probe[];
  /** The reply to that one, from the replies to those. */
  reply(replies: readonly Reply[]): Reply;
}

export function reducedBy(pins: readonly Pin[], setting: Setting): Reduced {
  const { task } = setting;
  const { dimension, coordinates } = task;
  const free = freeCoordinates(pins, dimension);
  const same = <Value>(value: Value): Value => value;
  if (pins.length === 0)
    return { setting, free, reduce: same, expand: same, probes: (probe) => [probe], reply: ([reply]) => reply! };

  const reduce = <Item>(items: readonly Item[]): Item[] => [...free.map((i) => items[i]!), ...items.slice(dimension)];
  const expand = (theta: Vector): Vector => {
    const point = filled(dimension, 0);
    for (const [k, i] of free.entries()) point[i] = theta[k]!;
    const inside = pinned(pins, point).map((x, i) => Math.min(Math.max(x, coordinates[i]!.min), coordinates[i]!.max));
    return [...inside, ...theta.slice(free.length)];
  };
  const sums = task.sums.flatMap(({ coordinates: members, total }) => {
    const taken = sum(pins.filter(({ coordinate }) => members.includes(coordinate)).map(({ offset }) => offset));
    const left = members.filter((i) => free.includes(i)).map((i) => free.indexOf(i));
    return left.length > 0 ? [{ coordinates: left, total: total - taken }] : [];
  });
  const exactConstraints = task.exactConstraints.map(({ index, at }) => ({
    index,
    at: (theta: Vector) => at(expand(theta)),
  }));

  const { values } = setting.costs;
  const hasRidge = pins.some(({ slopes }) => slopes);
  const gradients = hasRidge || free.length === 0 ? values * stencilSize(free.length) : setting.costs.gradients;
  const reduced = {
    ...setting,
    task: { ...task, coordinates: reduce(coordinates), dimension: free.length, sums, exactConstraints },
    costs: { values, gradients },
  };
  const withFreeSlopes = ({ theta, estimate, quantities, ...rest }: Reply): Reply => {
    const kept = (numbers: Vector) =>
      numbers.filter((_, at) => at < quantities || free.includes((at - quantities) % dimension));
    const { value, errors, bias, freedom } = estimate;
    return {
      ...rest,
      quantities,
      theta: reduce(theta),
      estimate: { value: kept(value), errors: errors.map(kept), bias: kept(bias), freedom },
    };
  };
  return {
    setting: reduced,
    free,
    reduce,
    expand,
    probes: (probe) =>
      (hasRidge ? stencilOf(probe, reduced) : [probe]).map((each) => ({ ...each, theta: expand(each.theta) })),
    reply: (replies) => gradientFrom(replies.map(withFreeSlopes)),
  };
}
