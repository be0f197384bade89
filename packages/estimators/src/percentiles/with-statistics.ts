import { resultShape } from "@monro/engines";
import { leavesOf } from "@monro/simulation";
import {
  type Block,
  joinBlocks,
  type Linearized,
  SampledLaw,
  slopeIndex,
  sum,
  tailStatistics,
} from "@monro/statistics";
import type { Tally } from "../job.ts";
import type { Context, Design } from "../method.ts";
import { Criteria, type LawCall } from "../objective/criteria.ts";
import { meansPerObservation } from "../objective/per-observation.ts";
import { chanceFormsIn, kindEstimated, lineOf, standInFor } from "./chance-form.ts";
import { type Footing, footingOf, learnFootings } from "./footing.ts";
import { requestMatcher, requestsOf, sketchedOutputs } from "./law-requests.ts";
import type { Sketches } from "./sketching.ts";
import { learnStairs, type Stair, stairOf } from "./stairs.ts";

/** The empirical law of one sketched result, over all the blocks of some tallies. */
export function lawOf(tallies: readonly Tally[], index: number, dimension: number): SampledLaw {
  const sketches = tallies.flatMap(({ notes }) => (notes as Sketches).map((block) => block[index]!));
  return new SampledLaw(sketches, dimension);
}

/** For each block, a sum such that the blocks' mean is a statistic, and their spread its error: its pseudo-values. */
export function pseudoSums(blocks: readonly Block[], { value, influence }: Linearized): number[] {
  const calls = blocks.reduce((total, { count }) => total + count, 0);
  return blocks.map(({ count }, block) => count * value + calls * (influence[block] ?? 0));
}

/** What the statistics at one theta rest on. */
interface Point {
  readonly footings: readonly Footing[];
  readonly stairs: readonly Stair[];
  readonly calls: number;
}

/** Writes into the tallies of one theta what the model asks of `law` there, and 0 for what has no value. */
function answerAt({ compiled, memory }: Context, theta: readonly number[], tallies: readonly Tally[]): Point {
  const { width, problem } = compiled;
  const requests = requestsOf(compiled);
  const blocks = tallies.flatMap((tally) => tally.blocks);
  const { count, sums } = joinBlocks(blocks);
  const dimension = sums.length / width - 1;
  const laws = new Map(sketchedOutputs(requests).map((output, index) => [output, lawOf(tallies, index, dimension)]));
  const write = (position: number, number: Linearized): void => {
    for (const [block, own] of pseudoSums(blocks, number).entries()) (blocks[block]!.sums as number[])[position] = own;
  };
  const writeWithSlopes = (at: number, statistic: Linearized & { readonly slopes: readonly Linearized[] }): void => {
    write(at, statistic);
    for (const [coordinate, slope] of statistic.slopes.entries())
      write(slopeIndex(width, dimension, at, coordinate), slope);
  };
  const footings: Footing[] = [];
  const stairs: Stair[] = [];
  const requestOf = requestMatcher(requests);
  const answer = (call: LawCall): number => {
    const request = { ...requestOf(call), argument: call.argument };
    const [{ at, moves }, law] = [request, laws.get(call.leaf.at)!];
    if (!(law.weight > 0) || Number.isNaN(call.argument)) {
      footings.push({ at, beyond: 0, freedom: 0 });
      write(at, { value: 0, influence: [] });
      return Number.NaN;
    }
    const statistic = tailStatistics[call.kind](law, call.argument);
    const kind = kindEstimated(memory, request);
    footings.push({ at, ...footingOf(law, { ...request, kind }) });
    if (kind === request.kind) stairs.push(...stairOf(law, request, statistic));
    writeWithSlopes(at, statistic);
    if (moves) write(at + 1, { value: call.argument, influence: [] });
    if (moves) write(at + 2, statistic.rate);
    return statistic.value;
  };
  const pooled = leavesOf(resultShape(compiled)).filter((leaf) => leaf.pooled);
  const means = meansPerObservation(
    pooled,
    sums.slice(0, width).map((total) => total / count),
  );
  new Criteria(compiled).callBoth({ means, theta, p: problem.parametersAt(theta), answer });

  const forms = chanceFormsIn(memory);
  const answered = forms.length > 0 ? joinBlocks(blocks).sums.slice(0, width) : [];
  const perCall = answered.map((total) => total / count);
  for (const form of forms) {
    const { leaf, argument } = requests.find(({ at }) => at === form.at)!;
    const law = laws.get(leaf.at)!;
    const line = lineOf(compiled, theta, perCall, form);
    // At some whole values a constraint may not read its quantile at all.
    if (law.weight > 0 && Number.isFinite(line.limit)) writeWithSlopes(form.at, standInFor(law, argument, line));
  }
  return { footings, stairs, calls: sum(blocks.map(({ count }) => count)) };
}

/** The stairs at the points that differences compare with the first. Those with as many calls share its random numbers. */
function stairsBeside([first, ...others]: readonly Point[]): Stair[] {
  const paired = others.filter(({ calls }) => calls === first!.calls);
  return (paired.length > 0 ? paired : others).flatMap(({ stairs }) => stairs);
}

/**
 * A design of `means` jobs, whose tallies get the statistics of the laws before they are combined. A statistic of no
 * observations is NaN, and one of few leaves the estimate few degrees of freedom, or none.
 */
export function withStatistics(context: Context, design: Design): Design {
  if (requestsOf(context.compiled).length === 0) return design;
  return {
    jobs: design.jobs,
    conclude(given) {
      const tallies = given.map((tally) => ({
        ...tally,
        blocks: tally.blocks.map(({ count, sums }) => ({ count, sums: [...sums] })),
      }));
      const byTheta = new Map<string, number[]>();
      for (const [job, { theta }] of design.jobs.entries())
        byTheta.set(theta.join(), [...(byTheta.get(theta.join()) ?? []), job]);
      const points = Array.from(byTheta.values(), (jobs) =>
        answerAt(
          context,
          design.jobs[jobs[0]!]!.theta,
          jobs.map((job) => tallies[job]!),
        ),
      );
      const { estimate, learned, ...measurement } = design.conclude(tallies);
      const missing = new Set(
        points.flatMap(({ footings }) => footings).flatMap(({ at, beyond }) => (beyond > 0 ? [] : at)),
      );
      if (missing.size > 0) {
        // What the method has learned from the zeros is dropped with them.
        const value = estimate.value.map((own, at) => (missing.has(at) ? Number.NaN : own));
        return { ...measurement, estimate: { ...estimate, value, freedom: 0 } };
      }
      // The first point is among those with the most calls. Others may only check the bias of differences.
      const { footings = [], stairs = [] } = points[0] ?? {};
      const freedom = Math.min(estimate.freedom, ...footings.map((footing) => footing.freedom));
      const work = sum(design.jobs.map((job) => job.work));
      // More batches at such an edge give either value, so their mean stays between the two however many they are.
      const bias = estimate.bias.map((own, at) => own + (stairs.find((stair) => stair.at === at)?.doubt ?? 0));
      const isGradient = estimate.value.length > context.compiled.width;
      return {
        ...measurement,
        estimate: { ...estimate, freedom, bias },
        learned: {
          ...learned,
          ...learnFootings(context, footings, work),
          ...(isGradient && learnStairs(context, stairs, stairsBeside(points))),
        },
      };
    },
  };
}
