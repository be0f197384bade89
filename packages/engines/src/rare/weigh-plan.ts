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

/** The variance of some values without the `outliers` that lie farthest from their median. */
function varianceOf(all: readonly number[], outliers: number): number {
  const sorted = Float64Array.from(all).sort();
  const median = sorted[all.length >> 1]!;
  let [from, to] = [0, all.length];
  for (let left = outliers; left > 0; left--) {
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
export function variancesOf(calls: readonly (readonly number[])[], outliers = 0): number[] {
  return (calls[0] ?? []).map((_, output) =>
    varianceOf(
      calls.map((outputs) => outputs[output]!),
      outliers,
    ),
  );
}

/** Whether a change is so large that it could matter at a chance of `rare`. */
export function isLarge(change: readonly number[], variances: readonly number[], rare: number): boolean {
  return change.some((size, at) => rare * size ** 2 > MATERIAL * variances[at]!);
}

/**
 * Runs a plan, and splits each output's variance between the rare terms and the rest. A rare term has a chance below
 * `rare` and a large change: small changes add up to something only where they are common, taken together.
 */
export function weighPlan(
  model: WatchedModel,
  plan: RarePlan,
  { rare, variances: plain }: { rare: number; variances: readonly number[] },
  isTaken: (shift: number) => boolean,
): Weighing {
  const steering = new Steering(plan);
  const conditioning = new Conditioning(steering, model.key, 0);
  const bases: (readonly number[])[] = [];
  const found: (Term & { readonly chance: number })[] = [];
  let replications = 0;
  for (let made = 0; made < REPLICATIONS && model.left > plan.depth + plan.shifts.length; made++) {
    const replication = model.freshReplication();
    const results: (readonly number[] | undefined)[] = [];
    const taken: boolean[][] = [];
    const calls = conditioning.next(() => {
      results.push(model.steer(replication, steering));
      taken.push(plan.shifts.map((_, shift) => isTaken(shift)));
    });
    if (!results[0]) continue;
    replications++;
    // It keeps out of the sets, but may take a shift's branch by chance, which would pass for ordinary variance.
    if (!taken[0]!.includes(true)) bases.push(results[0]);
    for (const [at, { cause, reach, balance, chance }] of calls.entries()) {
      const level = typeof cause === "number" ? 0 : at;
      const [after, before] = [results[at], results[Math.max(0, level - 1)]];
      if (cause === undefined || !after || !before || (typeof cause === "number" && !taken[at]![cause])) continue;
      const change = after.map((value, output) => value - before[output]!);
      found.push({ cause, level, weight: level > 0 ? reach * balance : reach, change, chance });
    }
  }
  const all = found.map((term) => ({ ...term, weight: term.weight / replications }));
  const moment = (terms: readonly Term[], output: number, power: number): number =>
    terms.reduce((sum, { weight, change }) => sum + weight * Math.abs(change[output]!) ** power, 0);
  const usual = variancesOf(bases).map((variance, output) => Math.max(variance, plain[output] ?? 0));
  const isRare = ({ chance, change }: (typeof all)[0]): boolean => chance < rare && isLarge(change, usual, rare);
  const [rareTerms, others] = [all.filter(isRare), all.filter((term) => !isRare(term))];
  const variances = usual.map((variance, output) => variance + moment(others, output, 2));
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
