import type { Run } from "@monro/engines";
import { type Problem, RandomSource } from "@monro/simulation";
import { type Block, evenShares, joinBlocks, meanOfBlocks, mergeBlocks, type Probe } from "@monro/statistics";
import type { Job, Tally } from "../job.ts";
import type { Carried, CompiledModel, Context, Kernel, Method } from "../method.ts";
import { meansKernel, nextBlocks } from "../sampling/means-kernel.ts";
import { leastCalls, shareCalls } from "../sampling/shares.ts";
import { designDifferences, type Stencil, type StencilRun } from "./bias-check.ts";
import { richardsonShare, type Secant, secantOf } from "./secants.ts";
import { DIFFERENCE_OPTIONS, stepsAt, usesCommonNumbers } from "./steps.ts";

interface SpsaDetail extends Pick<StencilRun, "steps" | "checking"> {
  /** The calls at each point, for each direction in turn. */
  readonly directions: readonly number[];
  /** How far apart the points' replication numbers are; 0 for common numbers. */
  readonly apart: number;
}

/** A new direction costs as much as many fast replications, so a job takes only these for each further coordinate. */
const DIRECTIONS_PER_JOB = 16;
const JOBS = 64;

/** Two opposite corners of the box that the secants span, picked by a sign for each coordinate. */
class Diagonal {
  readonly secants: readonly Secant[];
  readonly ends: readonly [number[], number[]];

  constructor(problem: Problem, theta: readonly number[], steps: readonly number[], signs: readonly boolean[]) {
    this.secants = steps.map((step, index) => secantOf(problem, theta, index, step, false));
    const corner = (up: boolean): number[] =>
      theta.map((value, index) => this.secants[index]?.[signs[index] === up ? "high" : "low"] ?? value);
    this.ends = [corner(false), corner(true)];
  }

  /** The outputs' average, then their difference over each coordinate's own signed span (Spall 1992). */
  sums(from: Block, to: Block): number[] {
    const spans = this.secants.map((_, index) => this.ends[1][index]! - this.ends[0][index]!);
    const averages = from.sums.map((sum, output) => (sum + to.sums[output]!) / 2);
    return averages.concat(from.sums.flatMap((sum, output) => spans.map((span) => (to.sums[output]! - sum) / span)));
  }
}

/** A source of signs that shares nothing with the model's streams. */
function signSource(compiled: CompiledModel, batch: number, first: number): () => boolean[] {
  const source = new RandomSource(compiled.keyOf(batch));
  const stream = source.stream("spsa directions");
  source.startReplication(first);
  return () => Array.from({ length: compiled.problem.dimension }, () => stream.bernoulli(0.5));
}

/** Asks for the outputs' sums at one point after another, so that a model may answer at once or later. */
function* directionBlocks(compiled: CompiledModel, job: Job<SpsaDetail>): Generator<Job, Tally, Tally> {
  const { steps, checking, directions, apart } = job.detail;
  const nextSigns = signSource(compiled, job.batch, job.first);
  const doubled = steps.map((step) => 2 * step);
  const blocks: Block[] = [];
  let first = job.first;
  for (const calls of directions) {
    const signs = nextSigns();
    const near = new Diagonal(compiled.problem, job.theta, steps, signs);
    const far = checking ? new Diagonal(compiled.problem, job.theta, doubled, signs) : undefined;
    const detail = { blocks: 1, warmUp: compiled.problem.longRun ? Math.floor(calls / 4) : 0 };
    const found: Block[] = [];
    for (const theta of far ? [...near.ends, ...far.ends, job.theta] : near.ends) {
      found.push((yield { ...job, theta, first: first + found.length * apart, work: calls, detail }).blocks[0]!);
    }
    first += calls;
    const sums = near.sums(found[0]!, found[1]!);
    const errors = far?.sums(found[2]!, found[3]!).map((sum, at) => {
      if (at < compiled.width) return sums[at]! - found[4]!.sums[at]!;
      return (sum - sums[at]!) * richardsonShare(near.secants, far.secants);
    });
    blocks.push({ count: found[0]!.count, sums: sums.concat(errors ?? []) });
  }
  return { work: job.work, operations: job.work, blocks: [joinBlocks(blocks)], discontinuities: [] };
}

const spsaKernel: Kernel<SpsaDetail> = {
  name: "spsa",
  run(compiled, job) {
    const requests = directionBlocks(compiled, job);
    const resume = (answer?: Tally): Tally | Promise<Tally> => {
      let request = answer ? requests.next(answer) : requests.next();
      while (!request.done) {
        const tally = (meansKernel as Kernel).run(compiled, request.value);
        if (tally instanceof Promise) return tally.then(resume);
        request = requests.next(tally);
      }
      return request.value;
    };
    return resume();
  },
};

/** The calls for each direction. A chain's must outlast its transient, so they grow with the work. */
function callsPerDirection(context: Context, probe: Probe, calls: number): number[] {
  const { longRun, dimension } = context.compiled.problem;
  if (!longRun) return evenShares(calls, Math.min(calls, JOBS * (1 + DIRECTIONS_PER_JOB * (dimension - 1))));
  const chains = 8 * shareCalls(context, probe, calls).length;
  return evenShares(calls, Math.max(1, Math.min(chains, Math.floor(calls / leastCalls(context)))));
}

function stencilOf(context: Context, probe: Probe): Stencil {
  const points = (checking: boolean): number => (checking ? 5 : 2);
  return {
    points,
    design({ steps, calls, first, checking }) {
      const remaining = callsPerDirection(context, probe, calls);
      const apart = usesCommonNumbers(context) ? 0 : calls;
      let next = first;
      const jobs = evenShares(remaining.length, Math.min(remaining.length, context.serial ? 1 : JOBS)).map(
        (count): Job<SpsaDetail> => {
          const directions = remaining.splice(0, count);
          const total = directions.reduce((sum, size) => sum + size, 0);
          const detail = { steps, checking, directions, apart };
          next += total;
          const { theta, batch } = probe;
          return { kernel: spsaKernel.name, theta, batch, first: next - total, work: total * points(checking), detail };
        },
      );
      return {
        jobs,
        conclude(tallies) {
          const blocks = tallies.flatMap((tally) => tally.blocks);
          return { estimate: meanOfBlocks(mergeBlocks(blocks, JOBS)) };
        },
      };
    },
  };
}

/** Two chains that go on from theta to theta. Each first runs a third of its steps to take on its new direction. */
function carry({ compiled }: Context, steps: number): Carried {
  const nextSigns = signSource(compiled, 0, 0);
  const runs: Run[] = [];
  const warmUp = Math.floor(steps / 3);
  return (theta, now) => {
    const diagonal = new Diagonal(compiled.problem, theta, stepsAt(now, theta, steps), nextSigns());
    const [from, to] = diagonal.ends.map((point, index) => {
      runs[index] ??= compiled.engine.open({
        theta: point,
        key: compiled.keyOf(0),
        first: usesCommonNumbers(now) ? 0 : index,
      });
      runs[index].moveTo(point);
      if (warmUp > 0) runs[index].next(1, warmUp);
      return nextBlocks(runs[index], compiled.width, 0, 1, steps - warmUp)[0]!;
    });
    const estimate = meanOfBlocks([{ count: steps - warmUp, sums: diagonal.sums(from!, to!) }]);
    return { measurement: { estimate }, work: 2 * steps };
  };
}

/** Simultaneous perturbation: one difference along a random diagonal stands for all coordinates, at two calls. */
export const spsaMethod: Method = {
  name: "spsa",
  options: DIFFERENCE_OPTIONS,
  kernels: [spsaKernel],
  leastWork: (context) => 2 * leastCalls(context),
  design: (context, probe) => designDifferences(context, probe, stencilOf(context, probe)),
  carry,
};
