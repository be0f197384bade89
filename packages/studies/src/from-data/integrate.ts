/** With this step and reach the rule has 105 nodes, and agrees with SciPy's `quad` in the test of discounted costs. */
const [STEP, REACH] = [1 / 16, 52];

/** The nodes on (0, 1) and their weights. They crowd at both ends, where a lifetime's law changes fastest. */
const NODES = Array.from({ length: 2 * REACH + 1 }, (_, index) => {
  const t = (index - REACH) * STEP;
  const u = (Math.PI / 2) * Math.sinh(t);
  return { at: 1 / (1 + Math.exp(-2 * u)), weight: (STEP * Math.PI * Math.cosh(t)) / (4 * Math.cosh(u) ** 2) };
});

/** The integral of `f` from 0 to `end`, by the tanh-sinh rule of Takahasi and Mori (1974). */
export function integrate(f: (x: number) => number, end: number): number {
  return end * NODES.reduce((sum, { at, weight }) => sum + weight * f(end * at), 0);
}
