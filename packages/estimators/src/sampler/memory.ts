import type { Measurement, Memory } from "../method.ts";
import { learnSkew } from "../sampling/skew.ts";

/**
 * Adds a measurement's lessons. The means forget old batches, as theta has moved since, but ever more slowly, so that
 * at a settled theta they converge.
 */
export function remember(memory: Memory, { estimate, learned }: Measurement, width: number, work: number): Memory {
  const total = (memory.work ?? 0) + work;
  const weight = (work / total) ** (2 / 3);
  // A statistic of no observations teaches nothing.
  const own = estimate.value.slice(0, width).map((mean, at) => (Number.isNaN(mean) ? (memory.mean?.[at] ?? 0) : mean));
  const mean = memory.mean?.map((earlier, output) => earlier + weight * (own[output]! - earlier)) ?? own;
  return { ...memory, ...learned, ...learnSkew(memory, estimate, width, work), mean, work: total };
}
