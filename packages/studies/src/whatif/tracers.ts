import {
  curveJobs,
  curveObstacle,
  mostWorkPerReplication,
  reweightedPoints,
  type Sampler,
  type Sweep,
  type Tally,
  type Trial,
  UndefinedObjective,
} from "@monro/estimators";
import { type JointEstimate, pool, range, select, varianceOf } from "@monro/statistics";
import { thinOf } from "../measure/doubts.ts";
import type { PointOfCurve } from "./best-point.ts";

/** What is known of one point of a curve. */
export interface TracedPoint extends PointOfCurve {
  /** The objective, the constraints and the means. Unset where they are unknown. */
  readonly observed?: JointEstimate;
  readonly effectiveSamples: number | null;
}

/** A way for the points of a curve to share one run. */
export interface Tracer {
  readonly leastWork: number;
  /** Spends one more batch. Where the method turns out not to apply, gives what the parameter does to forbid it. */
  extend(work: number, batch: number): Promise<string | undefined>;
  /** Empty before the first batch. */
  points(): TracedPoint[];
}

const UNKNOWN: JointEstimate = { value: [Number.NaN, Number.NaN], errors: [], freedom: 0, bias: [0, 0] };

const thetaAt = ({ problem }: Sampler, { coordinate }: Sweep, at: number): number[] =>
  problem.start.with(coordinate, at);

/** Why the sample at a point, however it was weighted, does not support an interval. */
function doubtOfSample(outputs: JointEstimate, objective: JointEstimate, width: number): string | undefined {
  if (!(objective.freedom > 0)) return "the run was too short to know its error";
  if (outputs.value.slice(0, width).every((mean, at) => mean === 0 && varianceOf(outputs, at) === 0))
    return "every result was 0, as it would be for an event too rare to be seen";
  return thinOf(objective).includes(0) ? "a handful of calls carry nearly all of its variance" : undefined;
}

function tracedPoint(
  sampler: Sampler,
  sweep: Sweep,
  at: number,
  outputs: JointEstimate | undefined,
  doubt: string | undefined,
): TracedPoint {
  const unknown = { at, estimate: UNKNOWN, feasible: false, doubt, effectiveSamples: null };
  if (!outputs) return unknown;
  const { problem, constraintNames, compiled } = sampler;
  try {
    const all = sampler.applyObjective(thetaAt(sampler, sweep, at), outputs);
    const slope = sampler.slopesFrom + sweep.coordinate;
    const feasible = constraintNames.every((_, constraint) => all.value[1 + constraint]! <= 0);
    const estimate = select(all, sweep.coordinate < problem.dimension ? [0, slope] : [0]);
    return {
      ...unknown,
      feasible,
      estimate,
      observed: all,
      doubt: doubt ?? doubtOfSample(outputs, estimate, compiled.width),
    };
  } catch (thrown) {
    if (thrown instanceof UndefinedObjective)
      return { ...unknown, doubt: doubt ?? "the objective or a constraint has no finite value or slope there" };
    throw thrown;
  }
}

/** Lays out means and their slopes in one coordinate as for all. The other coordinates' slopes are never read. */
function inEveryCoordinate(estimate: JointEstimate, dimension: number): JointEstimate {
  const width = estimate.value.length / 2;
  const outputs = range(0, width);
  return select(estimate, [
    ...outputs,
    ...outputs.flatMap((output) => new Array<number>(dimension).fill(width + output)),
  ]);
}

/** Simulates at the start, and weights each replication by its likelihood ratio at every point (L'Ecuyer 1995). */
export function reweighting(sampler: Sampler, sweep: Sweep): Tracer {
  const theta = sampler.problem.start;
  const sampledAt = theta[sweep.coordinate]!;
  const tallies: Tally[] = [];
  return {
    leastWork: 4 * mostWorkPerReplication(sweep),
    async extend(work, batch) {
      const latest = await sampler.run(curveJobs(theta, sweep, work, batch));
      const obstacle = curveObstacle(latest);
      if (obstacle === undefined) tallies.push(...latest);
      return obstacle;
    },
    points() {
      const weighted = tallies.length > 0 ? reweightedPoints(tallies) : [];
      return weighted.map(({ estimate, effectiveSamples, doubt }, point) => {
        const at = sweep.points[point]!;
        // Weights only get wilder further out, however tame a sample of them looks.
        const nearer = weighted.find(
          ({ doubt }, other) => doubt && (sweep.points[other]! - sampledAt) * (at - sweep.points[other]!) > 0,
        );
        const outputs = estimate && inEveryCoordinate(estimate, sampler.problem.dimension);
        return { ...tracedPoint(sampler, sweep, at, outputs, doubt ?? nearer?.doubt), effectiveSamples };
      });
    },
  };
}

/** Simulates at every point with the same random numbers, by the run's own estimator. */
export function commonNumbers(sampler: Sampler, sweep: Sweep): Tracer {
  const wants = sweep.coordinate < sampler.problem.dimension ? "gradients" : "values";
  let trials: Trial[][] = [];
  return {
    leastWork: sweep.points.length * sampler.leastWork(wants),
    async extend(work, batch) {
      const share = Math.floor(work / sweep.points.length);
      const latest = await sampler.measure(
        sweep.points.map((at) => ({ theta: thetaAt(sampler, sweep, at), work: share, batch, wants })),
      );
      // A chain that had not settled, a batch with no known error, or an estimator that has since met a jump, says
      // nothing of what follows.
      trials = latest.map((trial, point) => {
        const sound = trial.settled !== false && !trial.missed;
        const earlier = (trials[point] ?? []).filter(
          (old) => sound && old.settled !== false && old.estimate.freedom > 0,
        );
        return [...earlier, { ...trial, settled: sound }];
      });
      return undefined;
    },
    points: () =>
      trials.map((own, point) => {
        const pooled = pool(
          own.map(({ estimate }) => estimate),
          own.map(({ work }) => work),
        );
        if (own.at(-1)!.settled) return tracedPoint(sampler, sweep, sweep.points[point]!, pooled, undefined);
        const doubt = "the run had not settled: the system is unstable there, or the budget too small";
        return tracedPoint(sampler, sweep, sweep.points[point]!, { ...pooled, freedom: 0 }, doubt);
      }),
  };
}
