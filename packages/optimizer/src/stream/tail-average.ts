import type { Region } from "../geometry/region.ts";
import { clamp, filled, type Vector } from "../geometry/vectors.ts";

/**
 * The running average of all but the first eighth to quarter of a sequence, in constant memory. It keeps one sum for each
 * of the last three doublings, so that huge early values leave no rounding behind.
 */
export class TailAverage {
  private readonly region: Region;
  private readonly average: number[];
  private older: Float64Array;
  private old: Float64Array;
  private recent: Float64Array;
  private count = 0;
  private doubling = 1;

  constructor(region: Region) {
    const { length } = region.lower;
    this.region = region;
    this.average = filled(length, Number.NaN);
    this.older = new Float64Array(length);
    this.old = new Float64Array(length);
    this.recent = new Float64Array(length);
  }

  /** The average so far, in an array that the next call overwrites. Rounding never takes it out of the bounds. */
  add(point: Vector): Vector {
    if (++this.count === 2 * this.doubling) {
      [this.older, this.old, this.recent] = [this.old, this.recent, this.older.fill(0)];
      this.doubling = this.count;
    }
    const { older, old, recent, average, region } = this;
    const kept = this.count + 1 - Math.max(1, this.doubling / 4);
    for (let i = 0; i < point.length; i++) {
      recent[i]! += point[i]!;
      average[i] = clamp((older[i]! + old[i]! + recent[i]!) / kept, region.lower[i]!, region.upper[i]!);
    }
    return average;
  }
}
