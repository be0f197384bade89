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

/** A fit needs so many rows for each feature, or its own noise would outweigh what it explains. */
const ROWS_PER_FEATURE = 10;

export function emptyFit(watched: readonly StatePath[]): ValueFit {
  return { value: { watched, discount: 1, weights: [] }, sums: null };
}

function pooled(parts: readonly ValueSums[], earlier: ValueSums | null, kept: number): ValueSums {
  const total = (name: keyof ValueSums): number[] => {
    const sums = parts[0]![name].map((_, at) => kept * (earlier?.[name][at] ?? 0));
    for (const { [name]: part } of parts) for (let at = 0; at < sums.length; at++) sums[at]! += part[at]!;
    return sums;
  };
  return { products: total("products"), squares: total("squares") };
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
    // The ridge settles features that repeat others or never change. It fades as the rows grow many.
    for (let j = 1; j <= count; j++)
      left.set(i - 1, j - 1, centred(j) / sizes[j]! + (i === j ? 1 / (ROWS_PER_FEATURE * rows) : 0));
    for (let output = 0; output < width; output++) right.set(i - 1, output, centred(1 + count + output));
  }
  const factors = new LuDecomposition(left);
  if (factors.isSingular()) return [];
  const weights = factors.solve(right).transpose().to2DArray();
  return weights.flat().every(Number.isFinite) ? weights.map((row) => row.map((w, i) => w / sizes[i + 1]!)) : [];
}

/** The fit after more chains, with a share of the earlier sums kept. */
export function refitted(
  { value, sums: earlier }: ValueFit,
  parts: readonly ValueSums[],
  width: number,
  kept: number,
): ValueFit {
  const sums = pooled(parts, earlier, kept);
  if (!sums.products.every(Number.isFinite)) return emptyFit(value.watched);
  return { value: { ...value, weights: solved(sums, new QuadraticFeatures(value.watched.length).count, width) }, sums };
}
