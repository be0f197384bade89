/**
 * Where `f` falls to 0 or below, given that f(low) > 0 ≥ f(high): a point with f ≤ 0 within `tolerance` of the crossing.
 * It is the Illinois rule, with a halving whenever two steps fail to halve the bracket, so `f` may have jumps.
 */
export function findRoot(f: (x: number) => number, low: number, high: number, tolerance: number): number {
  let [above, below] = [f(low), f(high)];
  let movedLow: boolean | undefined;
  let earlierWidth = Infinity;
  for (let step = 1; high - low > tolerance; step++) {
    const width = high - low;
    const secant = low + (width * above) / (above - below);
    const isSlow = step % 3 === 0 && width > earlierWidth / 2;
    if (step % 3 === 1) earlierWidth = width;
    const x =
      isSlow || Number.isNaN(secant)
        ? low + width / 2
        : Math.min(Math.max(secant, low + tolerance / 2), high - tolerance / 2);
    const value = f(x);
    if (value > 0) [low, above, below] = [x, value, movedLow === true ? below / 2 : below];
    else [high, below, above] = [x, value, movedLow === false ? above / 2 : above];
    movedLow = value > 0;
  }
  return high;
}

/**
 * As `findRoot` for a falling `f`, with the bracket found by steps from `start` that begin at `step` and double.
 * Gives ±Infinity where there is no crossing within `reach` of the start.
 */
export function searchRoot(
  f: (x: number) => number,
  start: number,
  { step, reach, tolerance }: { step: number; reach: number; tolerance: number },
): number {
  const known = new Map<number, number>();
  const once = (x: number): number => known.get(x) ?? known.set(x, f(x)).get(x)!;
  const direction = once(start) > 0 ? 1 : -1;
  let near = start;
  for (let distance = step; distance < 2 * reach; distance *= 2) {
    const far = start + direction * Math.min(distance, reach);
    if (once(far) > 0 !== direction > 0) return findRoot(once, Math.min(near, far), Math.max(near, far), tolerance);
    near = far;
  }
  return direction * Infinity;
}
