import { Conditioning } from "./conditioning.ts";
import type { RarePlan, RareSet } from "./rare-plan.ts";
import { Steering } from "./steering.ts";
import type { WatchedModel } from "./watched-model.ts";

/** The replications that try out a plan: enough to meet most pairs of six sets. */
const REPLICATIONS = 128;
/**
 * A branch of chance p that moves a result by Δ goes unseen only in fewer than about 3/p calls. If pΔ² is below this
 * share of the result's variance, the bias pΔ is then below the standard error.
 */
export const MATERIAL = 1 / 4;
/** A level of forcing that adds less than this share of what the rare branches add to a mean is left to chance. */
const NEGLIGIBLE = 1e-7;

/** One forced or shifted call, against the call that it branched off. */
export interface Term {
  readonly cause: RareSet | number;
  /** 0 for a shifted call. */
  readonly level: number;
  /** Its weight, as a share of all the replications. */
  readonly weight: number;
  readonly change: readonly number[];
}

/** What trying a plan has shown. */
export interface Weighing {
  /** The rare terms that changed an output whose variance they matter to. With none, the plan is needless. */
  readonly terms: readonly Term[];
  /** A term's weight times a power of its largest change, in standard deviations of what all else does to that output. */
  effectOf(term: Term, power: number): number;
  readonly depth: number;
}

/** A rare branch that came up by chance would pass for ordinary variance, so one call in this many is left out. */
const OUTLIERS = 32;

function varianceOf(all: readonly number[]): number {
  const sorted = Float64Array.from(all).sort();
  const median = sorted[all.length >> 1]!;
  let [from, to] = [0, all.length];
  for (let left = Math.floor(all.length / OUTLIERS); left > 0; left--) {
    if (median - sorted[from]! > sorted[to - 1]! - median) from++;
    else to--;
  }
  const values = sorted.subarray(from, to);
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  // Rounding is no variance, but nothing smaller than it matters.
  return (
    values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / Math.max(1, values.length - 1) + (1e-12 * mean) ** 2
  );
}

/** The variance of each output over some calls. */
export function variancesOf(calls: readonly (readonly number[])[]): number[] {
  return (calls[0] ?? []).map((_, output) => varianceOf(calls.map((outputs) => outputs[output]!)));
}

/** Runs a plan, and splits each output's variance between the calls of a chance below `rare` and the rest. */
export function weighPlan(
  model: WatchedModel,
  plan: RarePlan,
  rare: number,
  isTaken: (shift: number) => boolean,
): Weighing {
  const steering = new Steering(plan);
  const conditioning = new Conditioning(steering, model.key, 0);
  const bases: (readonly number[])[] = [];
  const found: (Term & { readonly isRare: boolean })[] = [];
  for (let made = 0; made < REPLICATIONS && model.left > plan.depth + plan.shifts.length; made++) {
    const replication = model.freshReplication();
    const results: (readonly number[] | undefined)[] = [];
    const taken: boolean[][] = [];
    const balances: number[] = [];
    const calls = conditioning.next(() => {
      results.push(model.steer(replication, steering));
      balances.push(steering.balance);
      taken.push(plan.shifts.map((_, shift) => isTaken(shift)));
    });
    if (!results[0]) continue;
    bases.push(results[0]);
    for (const [at, { cause, reach, chance }] of calls.entries()) {
      const level = typeof cause === "number" ? 0 : at;
      const [after, before] = [results[at], results[Math.max(0, level - 1)]];
      if (cause === undefined || !after || !before || (typeof cause === "number" && !taken[at]![cause])) continue;
      const change = after.map((value, output) => value - before[output]!);
      found.push({ cause, level, weight: level > 0 ? reach * balances[at]! : reach, change, isRare: chance < rare });
    }
  }
  const all = found.map((term) => ({ ...term, weight: term.weight / bases.length }));
  const moment = (terms: readonly Term[], output: number, power: number): number =>
    terms.reduce((sum, { weight, change }) => sum + weight * Math.abs(change[output]!) ** power, 0);
  const [rareTerms, others] = [all.filter(({ isRare }) => isRare), all.filter(({ isRare }) => !isRare)];
  const variances = variancesOf(bases).map((variance, output) => variance + moment(others, output, 2));
  const outputs = new Map(
    [...variances.entries()].filter(([output, rest]) => moment(rareTerms, output, 2) > MATERIAL * rest),
  );
  const matters = (level: number): boolean =>
    [...outputs.keys()].some(
      (output) =>
        moment(
          all.filter((term) => term.level === level),
          output,
          1,
        ) >
        NEGLIGIBLE * moment(all, output, 1),
    );
  let depth = plan.depth;
  while (depth > 0 && !matters(depth)) depth--;
  return {
    terms: rareTerms.filter(({ change }) => [...outputs.keys()].some((output) => change[output] !== 0)),
    effectOf: ({ weight, change }, power) =>
      Math.max(
        ...Array.from(
          outputs,
          ([output, rest]) => weight * (Math.abs(change[output]!) / (Math.sqrt(rest) || 1)) ** power,
        ),
      ),
    depth,
  };
}
