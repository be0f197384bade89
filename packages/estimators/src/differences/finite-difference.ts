import type { Run } from "@monro/engines";
import { type Block, meanOfBlocks, type Probe } from "@monro/statistics";
import type { Carried, Context, Design, Method } from "../method.ts";
import { meansJob } from "../sampling/means.ts";
import { nextBlocks } from "../sampling/means-kernel.ts";
import { leastCalls, meansOfShares, shareCalls } from "../sampling/shares.ts";
import { designDifferences, type Stencil, type StencilRun } from "./bias-check.ts";
import { kinkSums, richardsonShare, type Secant, secantOf, secantSums } from "./secants.ts";
import { DIFFERENCE_OPTIONS, stepsAt, usesCommonNumbers } from "./steps.ts";

/** Secants along every coordinate, and the distinct points that their ends need. */
interface Cross {
  readonly secants: readonly Secant[];
  readonly points: readonly (readonly number[])[];
  /** Picks each secant's low and high end from the points' blocks. */
  ends(blocks: readonly Block[]): Block[];
}

function isForward({ options }: Context): boolean {
  return options.scheme === "forward";
}

function crossAt(context: Context, theta: readonly number[], steps: readonly number[]): Cross {
  const forward = isForward(context);
  const secants = steps.map((step, index) => secantOf(context.compiled.problem, theta, index, step, forward));
  const points = forward ? [theta] : [];
  const positions = secants.flatMap(({ low, high }, index) =>
    [low, high].map((value) => (forward && value === theta[index] ? 0 : points.push(theta.with(index, value)) - 1)),
  );
  return { secants, points, ends: (blocks) => positions.map((position) => blocks[position]!) };
}

function pointsOfCross(context: Context): number {
  const { dimension } = context.compiled.problem;
  return isForward(context) ? dimension + 1 : 2 * dimension;
}

/** The points of a run, and how their blocks make one of outputs, slopes and, when checking, the errors of both. */
interface Layout {
  readonly points: readonly (readonly number[])[];
  combine(blocks: readonly Block[]): number[];
}

function layoutOf(context: Context, { theta, findsKinks }: Probe, { steps, checking }: StencilRun): Layout {
  const { width, problem } = context.compiled;
  const narrow = crossAt(context, theta, steps);
  const sumsOf = (cross: Cross, blocks: readonly Block[]): number[] => secantSums(cross.secants, cross.ends(blocks));
  if (!checking) return { points: narrow.points, combine: (blocks: readonly Block[]) => sumsOf(narrow, blocks) };
  const doubled = steps.map((step) => 2 * step);
  const wide = crossAt(context, theta, doubled);
  const shares = narrow.secants.map((secant, index) => richardsonShare([secant], [wide.secants[index]!]));
  return {
    points: [...narrow.points, ...wide.points, theta],
    combine(blocks: readonly Block[]): number[] {
      const [near, far] = [sumsOf(narrow, blocks), sumsOf(wide, blocks.slice(narrow.points.length))];
      const errors = near.map((sum, at) =>
        at < width ? sum - blocks.at(-1)!.sums[at]! : (far[at]! - sum) * shares[(at - width) % problem.dimension]!,
      );
      // A statistic of a law is answered for each point from its own runs, so the bend between points is not its own.
      if (findsKinks || context.options.wide || context.compiled.setup.requests?.length) return [...near, ...errors];
      const [nearEnds, farEnds] = [narrow.ends(blocks), wide.ends(blocks.slice(narrow.points.length))];
      return [...near, ...errors, ...kinkSums(wide.secants, nearEnds, farEnds, blocks.at(-1)!)];
    },
  };
}

function stencilOf(context: Context, probe: Probe): Stencil {
  return {
    points: (checking) => (checking ? 2 * pointsOfCross(context) + 1 : pointsOfCross(context)),
    design(run): Design {
      const { points, combine } = layoutOf(context, probe, run);
      const shares = shareCalls(context, probe, run.calls, run.first);
      const apart = usesCommonNumbers(context) ? 0 : run.calls;
      return {
        jobs: shares.flatMap((share) =>
          points.map((theta, point) =>
            meansJob(context, { ...probe, theta }, { ...share, first: share.first + point * apart }),
          ),
        ),
        conclude(tallies) {
          const blocks = shares.map((_, share) => {
            const own = tallies.slice(share * points.length, (share + 1) * points.length);
            return own[0]!.blocks.map(({ count }, at) => ({
              count,
              sums: combine(own.map((tally) => tally.blocks[at]!)),
            }));
          });
          return meansOfShares(context, probe, blocks);
        },
      };
    },
  };
}

/** One chain for each point, each going on from theta to theta. */
function carry(context: Context, steps: number): Carried {
  const { engine, width, keyOf } = context.compiled;
  const runs: Run[] = [];
  return (theta, now) => {
    const { secants, points, ends } = crossAt(now, theta, stepsAt(now, theta, steps));
    const blocks = points.map((point, index) => {
      runs[index] ??= engine.open({ theta: point, key: keyOf(0), first: usesCommonNumbers(now) ? 0 : index });
      runs[index].moveTo(point);
      return nextBlocks(runs[index], width, 0, 1, steps)[0]!;
    });
    const estimate = meanOfBlocks([{ count: steps, sums: secantSums(secants, ends(blocks)) }]);
    return { measurement: { estimate }, work: steps * points.length };
  };
}

/** Differences of the outputs along each coordinate: equations (8) to (11) of L'Ecuyer (1992). It runs any model. */
export const finiteDifferenceMethod: Method = {
  name: "finite-difference",
  options: {
    scheme: { meaning: "which differences to take; central by default", accepts: ["central", "forward"] },
    ...DIFFERENCE_OPTIONS,
  },
  kernels: [],
  leastWork: (context) => leastCalls(context) * pointsOfCross(context),
  design: (context, probe) => designDifferences(context, probe, stencilOf(context, probe)),
  carry,
};
