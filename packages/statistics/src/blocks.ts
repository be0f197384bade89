import type { JointEstimate } from "./joint-estimate.ts";

/** Sums over a stretch of replications, steps or cycles. */
export interface Block {
  readonly count: number;
  readonly sums: readonly number[];
}

/** The block that covers all of these. There must be at least one. */
export function joinBlocks(blocks: readonly Block[]): Block {
  const sums = blocks[0]!.sums.map(() => 0);
  let count = 0;
  for (const block of blocks) {
    count += block.count;
    for (let index = 0; index < sums.length; index++) sums[index]! += block.sums[index]!;
  }
  return { count, sums };
}

/** Splits a whole number into so many whole shares, which differ by at most 1. */
export function evenShares(total: number, shares: number): number[] {
  const least = Math.floor(total / shares);
  return Array.from({ length: shares }, (_, share) => least + (share < total - least * shares ? 1 : 0));
}

/** Cuts `total` successive numbers, from `from` up, into so many stretches of even shares. */
export function evenStretches(total: number, stretches: number, from = 0): { first: number; size: number }[] {
  let end = from;
  return evenShares(total, stretches).map((size) => {
    end += size;
    return { first: end - size, size };
  });
}

/** Joins neighbours until at most `limit` blocks remain. */
export function mergeBlocks(blocks: readonly Block[], limit: number): readonly Block[] {
  if (blocks.length <= limit) return blocks;
  return evenStretches(blocks.length, limit).map(({ first, size }) => joinBlocks(blocks.slice(first, first + size)));
}

/** The means per count, with one part of the error for each block. The blocks are taken to be independent. */
export function meanOfBlocks(blocks: readonly Block[]): JointEstimate {
  const { count, sums } = joinBlocks(blocks);
  const value = sums.map((sum) => sum / count);
  const filled = blocks.filter((block) => block.count > 0).length;
  const factor = filled > 1 ? Math.sqrt(filled / (filled - 1)) / count : 0;
  const errors = blocks.map((block) => block.sums.map((sum, index) => (sum - block.count * value[index]!) * factor));
  return { value, errors, freedom: filled - 1, bias: value.map(() => 0) };
}
