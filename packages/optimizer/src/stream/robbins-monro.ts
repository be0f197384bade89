import { MonroError, showValue } from "@monro/simulation";
import { defer, type Observable, of, switchMap } from "rxjs";
import type { Constraints, Domain, Estimator, GradientRecord, Range, Theta } from "../estimator.ts";
import { automatic } from "../gains/automatic.ts";
import type { GainRule } from "../gains/gain-rule.ts";
import { scheduled } from "../gains/power.ts";
import { takeStep } from "../gains/take-step.ts";
import { project, type Region } from "../geometry/region.ts";
import type { Vector } from "../geometry/vectors.ts";
import { feedback, type Loop } from "./feedback.ts";
import { Layout, showRecord } from "./layout.ts";
import { MeanConstraints } from "./mean-constraints.ts";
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

interface Plan {
  readonly layout: Layout;
  readonly region: Region;
  readonly rule: GainRule;
  /** −1 to maximise. */
  readonly sign: number;
  /** The constraints that the region keeps; unset if the model has no constraints at all. */
  readonly kept: Constraints | undefined;
}

class Recursion implements Loop<Theta, GradientRecord, Iterate> {
  question: Theta;
  private readonly plan: Plan;
  private readonly averages: TailAverage;
  private readonly onMeans: MeanConstraints | undefined;
  private theta: Vector;
  private state: unknown;
  private n = 0;

  constructor(plan: Plan) {
    const { layout, region, rule } = plan;
    this.plan = plan;
    this.averages = new TailAverage(region);
    this.onMeans = plan.kept && new MeanConstraints(Object.keys(plan.kept));
    const start = project(region, layout.start);
    if (!start)
      throw new MonroError("input", "robbinsMonro: no point within the bounds meets the sums and constraints.");
    this.theta = start;
    this.state = rule.init({ n: 1, theta: this.theta, region });
    this.question = layout.record(this.theta);
  }

  advance(estimate: GradientRecord): Iterate {
    const { layout, region, rule, sign } = this.plan;
    const n = ++this.n;
    const gradient = layout.flatten(estimate?.gradient, sign);
    if (!gradient) {
      this.fail(
        `gave ${showRecord(estimate?.gradient ?? estimate)}`,
        "It must give { gradient }, with a finite number for each parameter.",
      );
    }
    this.onMeans?.watch(estimate, n, this.question);
    const { theta, state } = takeStep(rule, this.state, gradient, { n, theta: this.theta, region });
    this.state = state;
    this.theta = theta;
    this.question = layout.record(this.theta);
    return { n, theta: this.question, average: layout.record(this.averages.add(this.theta)), estimate };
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
 * The recursion of Robbins and Monro (1951): each theta is the one before, less gain × gradient, projected on the bounds
 * and the constraints on parameters. The observable is cold and endless, and stops all work on unsubscription. It lets the
 * event loop turn every few milliseconds, so await its end even when the estimator answers at once.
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
  const [rule, sign] = [ruleOf(gain), goal === "maximize" ? -1 : 1];
  const iterates = (kept: Constraints | undefined): Observable<Iterate<Parameters, Output>> => {
    const limits = Object.values(kept ?? {}).map((constraint) => (point: Vector) => constraint(layout.record(point)));
    const plan = { layout, region: { ...region, limits }, rule, sign, kept };
    // The layout rebuilds records in the shape of the start, which the types cannot see.
    return feedback(
      estimator,
      () => new Recursion(plan) as unknown as Loop<Parameters, Output, Iterate<Parameters, Output>>,
    );
  };
  // Each further operator costs a bare iteration a tenth of its time.
  if (!(domain && "constraints" in domain)) return iterates(undefined);
  return defer(() => {
    const { constraints } = domain;
    return constraints instanceof Promise ? constraints : of(constraints);
  }).pipe(switchMap(iterates));
}
