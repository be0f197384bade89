import { resultShape } from "@monro/engines";
import { leavesOf } from "@monro/simulation";
import { type Block, joinBlocks, type Linearized, SampledLaw, slopeIndex, tailStatistics } from "@monro/statistics";
import type { Tally } from "../job.ts";
import type { CompiledModel, Context, Design } from "../method.ts";
import { Criteria, type LawCall } from "../objective/criteria.ts";
import { meansPerObservation } from "../objective/per-observation.ts";
import { requestMatcher, requestsOf, sketchedOutputs } from "./law-requests.ts";
import type { Sketches } from "./sketching.ts";
import { tailOf } from "./support.ts";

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

/** Writes into the tallies of one theta what the model asks of `law` there. Gives the observations beyond each level. */
function answerAt(
  compiled: CompiledModel,
  theta: readonly number[],
  tallies: readonly Tally[],
  fallback: readonly number[] | undefined,
): number[] {
  const { width, problem } = compiled;
  const requests = requestsOf(compiled);
  const blocks = tallies.flatMap((tally) => tally.blocks);
  const { count, sums } = joinBlocks(blocks);
  const dimension = sums.length / width - 1;
  const laws = new Map(sketchedOutputs(requests).map((output, index) => [output, lawOf(tallies, index, dimension)]));
  const write = (position: number, number: Linearized): void => {
    for (const [block, sum] of pseudoSums(blocks, number).entries()) (blocks[block]!.sums as number[])[position] = sum;
  };
  const beyond = requests.map(() => Infinity);
  const requestOf = requestMatcher(requests);
  const answer = (call: LawCall): number => {
    const request = requestOf(call);
    const [{ at, moves }, law] = [request, laws.get(call.leaf.at)!];
    if (!(law.weight > 0) || Number.isNaN(call.argument)) {
      beyond[requests.indexOf(request)] = 0;
      write(at, { value: fallback?.[at] ?? 0, influence: [] });
      return fallback?.[at] ?? 0;
    }
    const statistic = tailStatistics[call.kind](law, call.argument);
    if (call.kind !== "shareAbove") beyond[requests.indexOf(request)] = law.weight * tailOf(call);
    write(at, statistic);
    for (const [coordinate, slope] of statistic.slopes.entries())
      write(slopeIndex(width, dimension, at, coordinate), slope);
    if (moves) write(at + 1, { value: call.argument, influence: [] });
    if (moves) write(at + 2, statistic.rate);
    return statistic.value;
  };
  const pooled = leavesOf(resultShape(compiled)).filter((leaf) => leaf.pooled);
  const means = meansPerObservation(
    pooled,
    sums.slice(0, width).map((sum) => sum / count),
  );
  new Criteria(compiled).callBoth({ means, theta, p: problem.parametersAt(theta), answer });
  return beyond;
}

/** A design of `means` jobs, whose tallies get the statistics of the laws before they are combined. */
export function withStatistics({ compiled, memory }: Context, design: Design): Design {
  if (requestsOf(compiled).length === 0) return design;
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
      let beyond = (memory.beyond as readonly number[] | undefined) ?? requestsOf(compiled).map(() => 0);
      for (const jobs of byTheta.values()) {
        const here = answerAt(
          compiled,
          design.jobs[jobs[0]!]!.theta,
          jobs.map((job) => tallies[job]!),
          memory.mean,
        );
        beyond = beyond.map((most, index) => Math.max(most, Math.min(Number.MAX_SAFE_INTEGER, here[index]!)));
      }
      const measurement = design.conclude(tallies);
      return { ...measurement, learned: { ...measurement.learned, beyond } };
    },
  };
}
