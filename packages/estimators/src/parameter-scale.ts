import type { Coordinate } from "@monro/simulation";

/** A change of a parameter that counts as large: its own size or, near 0, what its start and bounds suggest. */
export function parameterScale({ start, min, max }: Coordinate, value: number): number {
  const range = max - min;
  const suggested = start !== 0 ? Math.abs(start) / 10 : Number.isFinite(range) ? range / 10 : 1;
  return Math.min(range, Math.max(Math.abs(value), suggested));
}
