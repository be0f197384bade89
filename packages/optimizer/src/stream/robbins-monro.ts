import { MonroError, showValue } from "@monro/simulation";
import type { Observable } from "rxjs";
import type { Domain, Estimator, GradientRecord, Range, Theta } from "../estimator.ts";
import { automatic } from "../gains/automatic.ts";
import type { GainRule } from "../gains/gain-rule.ts";
import { scheduled } from "../gains/power.ts";
import { project, type Region } from "../geometry/region.ts";
import { diagonalMetric, filled, type Metric, minus, type Vector } from "../geometry/vectors.ts";
import { feedback, type Loop } from "./feedback.ts";
import { Layout, showRecord } from "./layout.ts";
import { TailAverage } from "./tail-average.ts";

/** How to run the recursion. */
export interface RobbinsMonroOptions<Parameters extends Theta = Theta> {
  /** The first theta. One outside the bounds is projected on them. */
  readonly start: Parameters;
  /** A rule such as `harmonic(0.1)`, or the gain as a function of n. By default, one that finds its own scale. */
  readonly gain?: GainRule | ((n: number) => number);
  /** `{ min, max }` or `[min, max]` for a parameter, in place of the estimator's bounds for it. */
  readonly bounds?: Readonly<Record<string, Range | readonly [min: number, max: number]>>;
  /** Default: the estimator's goal, or else `"minimize"`. */
  readonly goal?: Domain["goal"];
}

/** One step of the recursion. It never changes once emitted. */
export interface Iterate<Parameters extends Theta = Theta, Output extends GradientRecord = GradientRecord> {
  /** The number of gradients used so far. */
  readonly n: number;
  /** The newest iterate. */
  readonly theta: Parameters;
  /** The average of the iterates, leaving out the first eighth to quarter. */
  readonly average: Parameters;
  /** The estimator's record for the theta before this one. */
  readonly estimate: Output;
}

interface Course {
  readonly layout: Layout;
  readonly region: Region;
  readonly rule: GainRule;
  /** −1 to maximise. */
  readonly sign: number;
}

class Recursion implements Loop<Theta, GradientRecord, Iterate> {
  question: Theta;
  private readonly course: Course;
  private readonly averages: TailAverage;
  private readonly evenMetric: Metric | undefined;
  private theta: Vector;
  private state: unknown;
  private n = 0;

  constructor(course: Course) {
    const { layout, region, rule } = course;
    const dimension = layout.start.length;
    this.course = course;
    this.averages = new TailAverage(region);
    this.evenMetric = region.sums.length > 0 ? diagonalMetric(filled(dimension, 1)) : undefined;
    this.theta = this.projected(layout.start, undefined);
    this.state = rule.init({ n: 1, theta: this.theta, region });
    this.question = layout.record(this.theta);
  }

  advance(estimate: GradientRecord): Iterate {
    const { layout, region, rule, sign } = this.course;
    const n = ++this.n;
    const gradient = layout.flatten(estimate?.gradient, sign);
    if (!gradient) {
      this.fail(
        `gave ${showRecord(estimate?.gradient ?? estimate)}`,
        "It must give { gradient }, with a finite number for each parameter.",
      );
    }
    const { step, state, metric } = rule.update(this.state, gradient, { n, theta: this.theta, region });
    this.state = state;
    this.theta = this.stepped(step, metric);
    this.question = layout.record(this.theta);
    return { n, theta: this.question, average: layout.record(this.averages.add(this.theta)), estimate };
  }

  private stepped(step: Vector, metric: Metric | undefined): Vector {
    const { lower, upper, sums } = this.course.region;
    const target = minus(this.theta, step);
    let isInside = sums.length === 0;
    for (let i = 0; i < target.length; i++) {
      const value = target[i]!;
      if (!Number.isFinite(value))
        this.fail("led to a step that is not finite", "Lower the gain or leave it out, or set bounds.");
      isInside &&= value >= lower[i]! && value <= upper[i]!;
    }
    return isInside ? target : this.projected(target, metric);
  }

  private projected(target: Vector, metric: Metric | undefined): Vector {
    const point = project(this.course.region, target, metric ?? this.evenMetric);
    if (!point) throw new MonroError("input", "robbinsMonro: no point within the bounds has the required sum.");
    return point;
  }

  private fail(event: string, remedy: string): never {
    const place = `at iteration ${this.n}, for ${showRecord(this.question)}`;
    throw new MonroError("run", `robbinsMonro: the estimator ${event} ${place}. ${remedy}`);
  }
}

function ruleOf(gain: RobbinsMonroOptions["gain"]): GainRule {
  if (gain === undefined) return automatic;
  if (typeof gain === "function") return scheduled(gain);
  if (typeof gain?.update === "function") return gain;
  throw new MonroError("input", `robbinsMonro: gain must be a rule such as harmonic(0.1), but is ${showValue(gain)}.`);
}

/**
 * The recursion of Robbins and Monro (1951): each theta is the one before, less gain × gradient, projected on the bounds.
 * The observable is cold and endless, and stops all work on unsubscription. It lets the event loop turn every few
 * milliseconds, so await its end even when the estimator answers at once.
 */
export function robbinsMonro<Parameters extends Theta, Output extends GradientRecord>(
  estimator: Estimator<Parameters, Output>,
  options: RobbinsMonroOptions<Parameters>,
): Observable<Iterate<Parameters, Output>> {
  const { domain } = estimator;
  const { start, gain, bounds = {}, goal = domain?.goal ?? "minimize" } = options;
  if (goal !== "minimize" && goal !== "maximize") {
    throw new MonroError("input", `robbinsMonro: goal must be "minimize" or "maximize", but is ${showValue(goal)}.`);
  }
  const layout = new Layout(start);
  layout.requireNames(bounds);
  const region = layout.region({ ...domain?.bounds, ...bounds }, domain?.sums ?? {});
  const course = { layout, region, rule: ruleOf(gain), sign: goal === "maximize" ? -1 : 1 };
  // The layout rebuilds records in the shape of the start, which the types cannot see.
  return feedback(
    estimator,
    () => new Recursion(course) as unknown as Loop<Parameters, Output, Iterate<Parameters, Output>>,
  );
}
