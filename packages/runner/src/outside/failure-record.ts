import type { Problem, Warning } from "@monro/simulation";

/** The calls at one point. */
interface Point {
  readonly theta: readonly number[];
  calls: number;
  /** Those that succeeded only on a further try. */
  failed: number;
}

/** The calls whose value of one coordinate is at or beyond a threshold. */
interface Side {
  readonly coordinate: number;
  readonly direction: 1 | -1;
  readonly threshold: number;
  readonly calls: number;
  readonly failed: number;
  /** Minus the log of a bound on the chance of so many failures there, if they had nothing to do with the values. */
  readonly surprise: number;
}

/** The chance of a warning where calls fail at random. Lower would miss more ties, and higher cry wolf. */
const FALSE_ALARM = 0.001;

/** The chance that `hits` or more of `draws` fall into a `share` is at most exp(−this): Hoeffding (1963), theorems 1 and 4. */
function surpriseOf(hits: number, draws: number, share: number): number {
  const seen = hits / draws;
  // A share of 0 is that of a call which an interruption has kept from succeeding.
  if (!(seen > share && share > 0)) return 0;
  return draws * (seen * Math.log(seen / share) + (seen < 1 ? (1 - seen) * Math.log((1 - seen) / (1 - share)) : 0));
}

/** Which calls had to be tried again, and whether that goes with the parameters' values. */
export class FailureRecord {
  readonly #points = new Map<string, Point>();
  #calls = 0;
  #failed = 0;
  #example = "";

  noteSuccesses(theta: readonly number[], calls: number): void {
    this.#pointAt(theta).calls += calls;
    this.#calls += calls;
  }

  /** Notes the first failure of a call, which counts among the successes once a further try gets through. */
  noteFailure(theta: readonly number[], message: string): void {
    this.#pointAt(theta).failed++;
    this.#failed++;
    this.#example ||= message;
  }

  #pointAt(theta: readonly number[]): Point {
    const key = theta.join();
    if (!this.#points.has(key)) this.#points.set(key, { theta, calls: 0, failed: 0 });
    return this.#points.get(key)!;
  }

  /** Failures by chance leave no trace: the further try has the same seed, and so gives what the first would have. */
  warnings(open: () => Problem): Warning[] {
    if (this.#failed === 0) return [];
    const { coordinates, repeatable } = open();
    const sides = coordinates.flatMap((_, at) => [...this.#sides(at, 1), ...this.#sides(at, -1)]);
    const worst = sides.reduce<Side | undefined>((a, b) => (a && a.surprise >= b.surprise ? a : b), undefined);
    const omission = `Only the tries that succeeded count, so the result leaves out what a failure costs. One said: ${this.#example}`;
    // Bonferroni's correction, over the thresholds that were tried.
    if (worst && worst.surprise > Math.log(sides.length / FALSE_ALARM)) {
      const { coordinate, direction, threshold, calls, failed } = worst;
      const where = `${coordinates[coordinate]!.label} ${direction > 0 ? "≥" : "≤"} ${Number(threshold.toPrecision(4))}`;
      const counts = `${failed} of ${calls} calls failed at first there, and ${this.#failed - failed} of ${this.#calls - calls} elsewhere`;
      return [{ code: "failed-calls", message: `The model's failures go with ${where}: ${counts}. ${omission}` }];
    }
    if (repeatable) return [];
    return [{ code: "failed-calls", message: `${this.#failed} of ${this.#calls} calls failed at first. ${omission}` }];
  }

  /** One side for each value at which a call failed. */
  *#sides(coordinate: number, direction: 1 | -1): Generator<Side> {
    const points = [...this.#points.values()].sort((a, b) => direction * (b.theta[coordinate]! - a.theta[coordinate]!));
    let [calls, failed, failedBefore] = [0, 0, 0];
    for (const [at, point] of points.entries()) {
      const threshold = point.theta[coordinate]!;
      calls += point.calls;
      failed += point.failed;
      if (failed === failedBefore || points[at + 1]?.theta[coordinate] === threshold) continue;
      failedBefore = failed;
      const surprise = surpriseOf(failed, this.#failed, calls / this.#calls);
      yield { coordinate, direction, threshold, calls, failed, surprise };
    }
  }
}
