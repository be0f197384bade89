import type { StatePath } from "@monro/engines";
import { LuDecomposition, Matrix } from "ml-matrix";
import { QuadraticFeatures } from "./quadratic.ts";
import type { ValueFunction } from "./value-function.ts";
import type { ValueSums } from "./value-sums.ts";

/** A value function with the sums behind it. Plain data. */
export interface ValueFit {
  readonly value: ValueFunction;
  readonly sums: ValueSums | null;
}

/** How a fit weighs what it has seen. */
export interface FitRule {
  /** The share of the earlier sums that is kept. */
  readonly kept: number;
  /**
   * The largest ratio of a number's variance to its summed squared moves at which it counts as stationary. That ratio
   * falls to 0 as a stationary chain grows, but is 1/6 on average for a random walk, and more for a clock or a counter.
   */
  readonly wandering: number;
}

/** A fit needs so many rows for each feature, or its own noise would outweigh what it explains. */
const ROWS_PER_FEATURE = 10;

export function emptyFit(watched: readonly StatePath[]): ValueFit {
  return { value: { watched, used: [...watched.keys()], weights: [] }, sums: null };
}

function pooled(parts: readonly ValueSums[], earlier: ValueSums | null, kept: number): ValueSums {
  const total = (name: keyof ValueSums): number[] => {
    const sums = parts[0]![name].map((_, at) => kept * (earlier?.[name][at] ?? 0));
    for (const { [name]: part } of parts) for (let at = 0; at < sums.length; at++) sums[at]! += part[at]!;
    return sums;
  };
  return {
    products: total("products"),
    squares: total("squares"),
    variances: total("variances"),
    variations: total("variations"),
  };
}

/**
 * Least-squares temporal differences (Bradtke and Barto 1996) for the average cost: each row's outputs, less its steps
 * times the mean, less the fall of V over it, are to be uncorrelated with the features before it.
 */
function solved({ products, squares }: ValueSums, count: number, width: number): number[][] {
  const [rows, stride] = [squares[0]!, 1 + count + width];
  if (count === 0 || rows < ROWS_PER_FEATURE * count) return [];
  const meanOf = (i: number): number => products[i * stride]! / products[0]!;
  const variances = squares.map((square, i) => Math.max(square / rows - meanOf(i) ** 2, 1e-12 * (square / rows)) || 1);
  const sizes = variances.map(Math.sqrt);
  const [left, right] = [new Matrix(count, count), new Matrix(count, width)];
  for (let i = 1; i <= count; i++) {
    const centred = (j: number): number => (products[i * stride + j]! - meanOf(i) * products[j]!) / (rows * sizes[i]!);
    // The ridge acts as a discount over as many rows as the data span, and settles features that repeat others.
    for (let j = 1; j <= count; j++) left.set(i - 1, j - 1, centred(j) / sizes[j]! + (i === j ? 1 / rows : 0));
    for (let output = 0; output < width; output++) right.set(i - 1, output, centred(1 + count + output));
  }
  const factors = new LuDecomposition(left);
  if (factors.isSingular()) return [];
  const weights = factors.solve(right).transpose().to2DArray();
  return weights.flat().every(Number.isFinite) ? weights.map((row) => row.map((w, i) => w / sizes[i + 1]!)) : [];
}

/**
 * The fit after more chains. Only stationary numbers are used: the count of a cost, kept in the state, would explain
 * that cost away. Where the set of those changes, the fit starts anew.
 */
export function refitted(fit: ValueFit, parts: readonly ValueSums[], width: number, rule: FitRule): ValueFit {
  const { watched, used } = fit.value;
  const sums = pooled(parts, fit.sums, rule.kept);
  if (!sums.products.every(Number.isFinite)) return emptyFit(watched);
  const stationary = [...watched.keys()].filter((i) => sums.variances[i]! < rule.wandering * sums.variations[i]!);
  if (stationary.join() !== used.join())
    return { value: { watched, used: stationary, weights: [] }, sums: { ...sums, products: [], squares: [] } };
  return { value: { watched, used, weights: solved(sums, new QuadraticFeatures(used).count, width) }, sums };
}
