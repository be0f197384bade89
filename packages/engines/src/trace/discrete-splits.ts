import type { DiscreteLaw } from "@monro/simulation";
import type { Split } from "./split.ts";
import type { Sweep } from "./sweep.ts";
import { type Fork, MOVES, netSlope, type Tape } from "./tape.ts";

/** A flow of probability between two values, as slopes in the law's arguments. */
interface Flow {
  readonly from: number;
  readonly to: number;
  readonly slopes: Float64Array;
}

function cdfSlopesAt(law: DiscreteLaw, value: number, args: readonly number[]): Float64Array {
  const slopes = new Float64Array(args.length);
  law.cdfSlopes(value, args, slopes);
  return slopes;
}

/**
 * For ordered values, −∂F(k) flows from k to k + 1. A run claims the two thresholds beside its own value, each divided by
 * the chance of drawing a value beside it, which stays large where one of the two is impossible.
 */
function flowsToNeighbours(law: DiscreteLaw, drawn: number, args: readonly number[]): Flow[] {
  const chance = (value: number): number => Math.exp(law.logDensity(value, args));
  return [drawn - 1, drawn]
    .filter((from) => from >= 0 && from < law.largest(args))
    .map((from) => {
      const seen = chance(from) + chance(from + 1);
      return { from, to: from + 1, slopes: cdfSlopesAt(law, from, args).map((slope) => -slope / seen) };
    });
}

/** Categories have no order: as Σ ∂p(k) = 0, the derivative is Σ ∂p(k) · (h(k) − h(drawn)). */
function flowsToCategories(law: DiscreteLaw, drawn: number, args: readonly number[]): Flow[] {
  const cumulative = args.map((_, category) => cdfSlopesAt(law, category, args));
  return cumulative
    .map((upTo, to) => {
      const slopes = upTo.map((slope, argument) => netSlope(slope, -(cumulative[to - 1]?.[argument] ?? 0)));
      return { from: drawn, to, slopes };
    })
    .filter(({ to }) => to !== drawn);
}

/** The splits of a discrete draw whose probabilities move with theta. */
export function discreteSplits(tape: Tape, sweep: Sweep, fork: Fork): Split[] {
  const draw = tape.draws[fork.a]!;
  const law = draw.law as DiscreteLaw;
  const flowsOf = law.name === "categorical" ? flowsToCategories : flowsToNeighbours;
  const splits: Split[] = [];
  for (const { from, to, slopes } of flowsOf(law, draw.value, tape.argumentsOf(draw))) {
    sweep.begin(MOVES);
    for (let argument = 0; argument < slopes.length; argument++) {
      sweep.seed(tape.argumentNode(draw, argument), slopes[argument]!);
    }
    sweep.run();
    tape.visits += 4 * slopes.length;
    const weights = Array.from(sweep.thetaSlopes);
    if (weights.some((weight) => weight !== 0)) splits.push({ fork, draw, from, to, weights, speed: 0, steepness: 1 });
  }
  return splits;
}
