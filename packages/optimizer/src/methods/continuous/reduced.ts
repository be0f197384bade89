import { type JointEstimate, range, sum } from "@monro/statistics";
import type { Reply, Setting } from "../../driver/task.ts";
import { filled, type Vector } from "../../geometry/vectors.ts";
import { freeCoordinates, type Pin, pinned } from "../direct-search/pins.ts";

/** The problem that is left for Newton's method when some coordinates are pinned. Along the pins it is smooth. */
export interface Reduced {
  readonly setting: Setting;
  readonly free: readonly number[];
  /** From the whole theta to the reduced one, and back. */
  reduce(theta: Vector): Vector;
  expand(theta: Vector): Vector;
  /** A reply to a probe at an expanded theta, with its slopes along the free coordinates alone. */
  reply(reply: Reply): Reply;
}

export function reducedBy(pins: readonly Pin[], setting: Setting): Reduced {
  const { task } = setting;
  const { dimension, coordinates } = task;
  const free = freeCoordinates(pins, dimension);
  const same = <Value>(value: Value): Value => value;
  if (pins.length === 0) return { setting, free, reduce: same, expand: same, reply: same };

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

  /** By the chain rule, a free coordinate's slope takes in that of each pinned one which follows it. */
  const along = (numbers: Vector, quantities: number, weigh: (slope: number) => number): Vector => {
    const rows = range(0, (numbers.length - quantities) / dimension).map((row) => quantities + row * dimension);
    const slope = (first: number, i: number) =>
      numbers[first + i]! +
      sum(pins.map(({ coordinate, slopes }) => weigh(slopes?.[i] ?? 0) * numbers[first + coordinate]!));
    return [...numbers.slice(0, quantities), ...rows.flatMap((first) => free.map((i) => slope(first, i)))];
  };
  return {
    setting: {
      ...setting,
      task: { ...task, coordinates: reduce(coordinates), dimension: free.length, sums, exactConstraints },
      costs: free.length > 0 ? setting.costs : { values: setting.costs.values, gradients: setting.costs.values },
    },
    free,
    reduce,
    expand,
    reply(reply) {
      const { value, errors, bias, freedom } = reply.estimate;
      const estimate: JointEstimate = {
        value: along(value, reply.quantities, same),
        errors: errors.map((part) => along(part, reply.quantities, same)),
        bias: along(bias, reply.quantities, Math.abs),
        freedom,
      };
      return { ...reply, theta: reduce(reply.theta), estimate };
    },
  };
}
