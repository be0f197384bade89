import { MissingCdf } from "@monro/simulation";
import {
  type Block,
  evenShares,
  type JointEstimate,
  joinBlocks,
  meanOfBlocks,
  mergeBlocks,
  select,
  transform,
} from "@monro/statistics";
import type { Job, Tally } from "../job.ts";
import type { Kernel } from "../method.ts";
import { mostWorkPerReplication, NotReweightable, type Response, type Sweep, Sweeper } from "./sweep.ts";
import type { Draw } from "./taped-model.ts";
import { doubtOf, effectiveSamples, errorIsUnknown, joinWeights, WeightCensus, type Weights } from "./weights.ts";

interface CurveDetail extends Sweep {
  readonly blocks: number;
}

/** The weights at each point, and the number of draws that they weigh: in all, and in the longest replication. */
interface Weighed {
  readonly weights: readonly Weights[];
  readonly draws: number;
  readonly mostDraws: number;
}

/** Where a job had to give up, it says what the parameter does that forbids weights. */
type CurveNotes = Weighed | { readonly obstacle: string };

/** The parts of an error. With 64 an interval is 2% wider than with a known variance. */
const BLOCKS = 64;
/** A job starts with a full replay. With this many times that work, the start costs little. */
const LEAST_JOB = 100;

/** Room for a law's score, which grows with the longest list of arguments. */
let partials = new Float64Array(4);

/** Adds one replication's log likelihood ratio, and its derivative, at each point. */
function addLikelihoods(
  draws: readonly Draw[],
  responses: readonly Response[],
  logWeights: Float64Array,
  scores: Float64Array,
): void {
  for (const [at, { moves, args, slopes }] of responses.entries()) {
    if (!moves) continue;
    const { law, value, args: sampled } = draws[at]!;
    if (partials.length < sampled.length) partials = new Float64Array(sampled.length);
    const base = law.logDensity(value, sampled);
    for (let point = 0; point < args.length; point++) {
      const slope = slopes[point]!;
      logWeights[point]! += law.logDensity(value, args[point]!) - base;
      law.score(value, args[point]!, partials);
      for (let argument = 0; argument < slope.length; argument++)
        if (slope[argument] !== 0) scores[point]! += partials[argument]! * slope[argument]!;
    }
  }
}

/** Sums L and L·S, then h·L and h·L·S for each output, at each point: equation (10) of L'Ecuyer (1995). */
export const curveKernel: Kernel<CurveDetail, CurveNotes> = {
  name: "reweighted-curve",
  run(compiled, job): Tally<CurveNotes> {
    const { points, blocks } = job.detail;
    const sweeper = new Sweeper(compiled, job);
    const stride = 2 * (1 + compiled.width);
    const filled = Array.from({ length: blocks }, () => ({
      count: 0,
      sums: new Array<number>(points.length * stride).fill(0),
    }));
    const weighed = { draws: 0, mostDraws: 0 };
    const censuses = points.map(() => new WeightCensus(job.work / 2));
    const [logWeights, scores] = [new Float64Array(points.length), new Float64Array(points.length)];
    const tally = (notes: CurveNotes, blocks: readonly Block[]) => ({
      work: sweeper.work,
      operations: sweeper.work,
      blocks,
      discontinuities: [],
      notes,
    });
    try {
      for (let count = 0; sweeper.work + mostWorkPerReplication(job.detail) <= job.work; count++) {
        const responses = sweeper.next();
        const { draws, outputs } = sweeper.sampled;
        addLikelihoods(draws, responses, logWeights.fill(0), scores.fill(0));
        const moving = responses.filter(({ moves }) => moves).length;
        weighed.draws += moving;
        weighed.mostDraws = Math.max(weighed.mostDraws, moving);
        const block = filled[count % blocks]!;
        block.count++;
        for (let point = 0, at = 0; point < points.length; point++) {
          const weight = Math.exp(logWeights[point]!);
          censuses[point]!.add(weight);
          for (let output = -1; output < outputs.length; output++) {
            const term = output < 0 ? weight : weight * outputs[output]!;
            block.sums[at++]! += term;
            block.sums[at++]! += term * scores[point]!;
          }
        }
      }
    } catch (thrown) {
      if (thrown instanceof NotReweightable) return tally({ obstacle: thrown.message }, []);
      if (MissingCdf.caused(thrown)) return tally({ obstacle: "moves a law that was defined without a cdf" }, []);
      throw thrown;
    }
    return tally({ ...weighed, weights: censuses.map((census) => census.weights()) }, filled);
  },
};

/** The jobs that spend so much work on replications at theta, reweighted to each point of a sweep. */
export function curveJobs(theta: readonly number[], sweep: Sweep, work: number, batch: number): Job[] {
  const jobs = Math.max(1, Math.min(BLOCKS, Math.floor(work / (LEAST_JOB * mostWorkPerReplication(sweep)))));
  const detail: CurveDetail = { ...sweep, blocks: Math.ceil(BLOCKS / jobs) };
  const shares = evenShares(work, jobs);
  return shares.map((share, job) => ({
    kernel: curveKernel.name,
    theta,
    batch,
    first: job * shares[0]!,
    work: share,
    detail,
  }));
}

/** What the parameter does that forbids reweighting, if these jobs met it. */
export function curveObstacle(tallies: readonly Tally[]): string | undefined {
  return tallies.map((tally) => tally.notes as CurveNotes).find((notes) => "obstacle" in notes)?.obstacle;
}

/** One point of a reweighted curve. */
export interface ReweightedPoint {
  /** The outputs' means, then their derivatives in the swept coordinate. Unset where no weight is left. */
  readonly estimate: JointEstimate | undefined;
  readonly effectiveSamples: number;
  readonly doubt: string | undefined;
}

/** Weights of mean 1 that average less than this have missed most of the law that they stand for. */
const LEAST_MEAN_WEIGHT = 1 / 2;
/** A replication with this many times the usual draws shows that their number has a long tail. */
const OPEN_ENDED = 3;

/** Dividing by the weights' own mean makes the curve exact for a constant, and its slope the curve's own. */
function normalise([weight, weightSlope, ...terms]: readonly number[]): number[] {
  const means = terms.filter((_, at) => at % 2 === 0).map((sum) => sum / weight!);
  return [...means, ...means.map((mean, output) => (terms[2 * output + 1]! - mean * weightSlope!) / weight!)];
}

/** The points of a curve, from the tallies of all its jobs so far. Their errors pair up by position. */
export function reweightedPoints(tallies: readonly Tally[]): ReweightedPoint[] {
  const notes = tallies.map((tally) => tally.notes as Weighed);
  const samples = notes.map(({ weights }) => weights);
  const meanDraws =
    notes.reduce((sum, { draws }) => sum + draws, 0) / joinBlocks(tallies.flatMap(({ blocks }) => blocks)).count;
  const openEnded = notes.some(({ mostDraws }) => mostDraws > OPEN_ENDED * Math.max(1, meanDraws));
  const all = meanOfBlocks(
    mergeBlocks(
      tallies.flatMap(({ blocks }) => blocks),
      4 * BLOCKS,
    ),
  );
  const stride = all.value.length / samples[0]!.length;
  return samples[0]!.map((_, point) => {
    const weights = joinWeights(samples.map((sample) => sample[point]!));
    const own = select(
      all,
      Array.from({ length: stride }, (_, at) => point * stride + at),
    );
    const missed =
      own.value[0]! < LEAST_MEAN_WEIGHT ? "the replications that matter there were never drawn" : undefined;
    const effective = effectiveSamples(weights);
    const estimate = effective > 0 ? transform(own, normalise) : undefined;
    return {
      estimate: estimate && (missed || errorIsUnknown(weights)) ? { ...estimate, freedom: 0 } : estimate,
      effectiveSamples: effective,
      doubt: doubtOf(weights, openEnded) ?? missed,
    };
  });
}
