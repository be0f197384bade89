/**
 * The nth of a sequence of points that fills the unit cube evenly: Roberts's additive recurrence, whose steps are the
 * inverse powers of the root of x^(d+1) = x + 1.
 */
export function evenPoint(n: number, dimension: number): number[] {
  let ratio = 2;
  for (let pass = 0; pass < 40; pass++) ratio = (1 + ratio) ** (1 / (dimension + 1));
  return Array.from({ length: dimension }, (_, i) => (0.5 + n / ratio ** (i + 1)) % 1);
}
