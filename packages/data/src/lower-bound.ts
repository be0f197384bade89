/** The first index of sorted `values` whose value is `value` or more. */
export function lowerBound(values: ArrayLike<number>, value: number, from = 0, to = values.length): number {
  let low = from;
  for (let high = to; low < high; ) {
    const middle = (low + high) >>> 1;
    if (values[middle]! < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** As `lowerBound`, for many searches of one list: a table of evenly spaced values leads each to its neighbourhood. */
export function searchOf(values: Float64Array): (value: number) => number {
  const { length } = values;
  const [least, density] = [values[0]!, length / (values.at(-1)! - values[0]!)];
  const slotOf = (value: number): number => Math.max(0, Math.min(length, Math.floor((value - least) * density) || 0));
  const starts = new Uint32Array(length + 2);
  for (const value of values) starts[slotOf(value) + 1]!++;
  for (let slot = 0; slot <= length; slot++) starts[slot + 1]! += starts[slot]!;
  return (value) => {
    const slot = slotOf(value);
    return lowerBound(values, value, starts[slot], starts[slot + 1]);
  };
}
