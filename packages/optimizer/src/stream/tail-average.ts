import { filled, type Vector } from "../geometry/vectors.ts";

/**
 * The running average of all but the first eighth to quarter of a sequence, in constant memory. It keeps one sum for each
 * of the last three doublings, so that huge early values leave no rounding behind.
 */
export class TailAverage {
  private older: Vector;
  private old: Vector;
  private recent: number[];
  private count = 0;
  private doubling = 1;

  constructor(dimension: number) {
    this.older = this.old = filled(dimension, 0);
    this.recent = filled(dimension, 0);
  }

  add(point: Vector): number[] {
    if (++this.count === 2 * this.doubling) {
      [this.older, this.old, this.recent] = [this.old, this.recent, filled(point.length, 0)];
      this.doubling = this.count;
    }
    const { older, old, recent } = this;
    const kept = this.count + 1 - Math.max(1, this.doubling / 4);
    const average = point.slice();
    for (let i = 0; i < point.length; i++) {
      recent[i]! += point[i]!;
      average[i] = (older[i]! + old[i]! + recent[i]!) / kept;
    }
    return average;
  }
}
