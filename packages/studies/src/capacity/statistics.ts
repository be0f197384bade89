import quickselect from "quickselect";

export function meanOf(values: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += values[index]!;
  return sum / values.length;
}

/** The value at position `share` × (n − 1) in sorted order, interpolated. It reorders `values`. */
export function percentileOf(values: Float64Array, share: number): number {
  const position = share * (values.length - 1);
  const rank = Math.floor(position);
  quickselect(values as unknown as number[], rank);
  if (rank === position) return values[rank]!;
  let next = Infinity;
  for (let index = rank + 1; index < values.length; index++) next = Math.min(next, values[index]!);
  return values[rank]! + (position - rank) * (next - values[rank]!);
}

/** The least of `values` that at least `share` of them do not exceed. It reorders `values`. */
export function rankedOf(values: Float64Array, share: number): number {
  const rank = Math.max(0, Math.ceil(share * values.length - 1e-9) - 1);
  quickselect(values as unknown as number[], rank);
  return values[rank]!;
}
