import { type Counts, noCounts } from "./counts.ts";

const SUMS = ["n", "x", "y", "xx", "xy", "yy"] as const;

/** The sums for a regression of the log of a root's speed on the log of the chain's age. */
export type Trend = Counts<(typeof SUMS)[number]>;

export const noTrend = (): Trend => noCounts(SUMS);

export function addToTrend(trend: Trend, age: number, speed: number): void {
  const x = Math.log(age);
  const y = Math.log(speed);
  trend.n++;
  trend.x += x;
  trend.y += y;
  trend.xx += x * x;
  trend.xy += x * y;
  trend.yy += y * y;
}

/**
 * Whether roots move ever faster as the chain ages; undefined where too little has been seen. So it is with two clocks
 * that never restart each other, such as buses every θ and their passengers: the k-th bus moves by k·dθ. The pathwise
 * and boundary terms then grow without end in opposite directions, and neither has a long-run mean.
 */
export function drifts({ n, x, y, xx, xy, yy }: Trend): boolean | undefined {
  const spread = xx - (x * x) / n;
  if (!(n >= 16 && spread > 0.1 * n)) return undefined;
  const power = (xy - (x * y) / n) / spread;
  const scatter = Math.max(0, yy - (y * y) / n - power * power * spread) / (n - 2);
  return power > 0.2 && power > 8 * Math.sqrt(scatter / spread);
}
