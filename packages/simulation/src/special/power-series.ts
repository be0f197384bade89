// A power series is the list of its coefficients, the constant first.

export function evaluate(series: readonly number[], s: number): number {
  let sum = 0;
  for (let n = series.length - 1; n >= 0; n--) sum = sum * s + series[n]!;
  return sum;
}

/** Coefficient n of a product, which needs only the first n + 1 of each factor. */
export function productTerm(left: readonly number[], right: readonly number[], n: number): number {
  let sum = 0;
  for (let k = 0; k <= n; k++) sum += left[k]! * right[n - k]!;
  return sum;
}

export function product(left: readonly number[], right: readonly number[]): number[] {
  return left.map((_, n) => productTerm(left, right, n));
}

export function integral(series: readonly number[], constant: number): number[] {
  return [constant, ...series.map((term, n) => term / (n + 1))];
}
