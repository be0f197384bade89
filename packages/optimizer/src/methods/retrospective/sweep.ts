import { range } from "@monro/statistics";
import type { Vector } from "../../geometry/vectors.ts";
import { FIRST_SAMPLES, type Field } from "./field.ts";
import { type Ground, scaleAt, within } from "./ground.ts";
import { axisPoints, boxPoints, boxSize } from "./moves.ts";

const MOST_POINTS = 256;
/** A range is swept whole up to this width. A wider one says little of the problem, and its far end may be slow to run. */
const WIDEST = 1024;
/** It is then swept for so many scales either way. */
const SCALES = 4;

/** The nth number of van der Corput's sequence, each of whose prefixes covers (0, 1) evenly. */
function evenShare(n: number): number {
  return n === 0 ? 0 : ((n % 2) + evenShare(n >> 1)) / 2;
}

/**
 * Points far from the leader, in case it is only a local optimum: the whole box if that is small, and otherwise each
 * axis. They cost up to half the work so far for one coordinate, and less for more, where they cover less of the box.
 */
export function sweepPoints({ leader: { theta }, spent }: Field, ground: Ground): Vector[] {
  const { task, free, unit, movesChoices } = ground;
  const count = Math.min(MOST_POINTS, spent / (2 * free.length * FIRST_SAMPLES * unit));
  if (movesChoices) return boxSize(ground) <= count * free.length ? boxPoints(ground, theta).slice(0, MOST_POINTS) : [];
  if (boxSize(ground) <= count) return boxPoints(ground, theta);
  return free.flatMap((position, k) => {
    const { min, max } = task.coordinates[position]!;
    const own = theta[position]!;
    const reach = max - min <= WIDEST ? Infinity : SCALES * Math.max(SCALES, Math.abs(own), scaleAt(ground, position));
    const [low, high] = [Math.max(min, own - reach), Math.min(max, own + reach)];
    const values = range(1, Math.floor(count / free.length)).map((n) =>
      within(ground, position, low + evenShare(n) * (high - low + 1)),
    );
    return [...new Set(values)].flatMap((value) => axisPoints(ground, theta, k, value).slice(0, 1));
  });
}
