/** Arithmetic that cannot be skipped, to stand for a large simulation. */
export function churn(rounds) {
  let sum = 0;
  for (let round = 1; round <= rounds; round++) sum = (sum + Math.sqrt(round)) % 7;
  return sum;
}

export default {
  parameters: { x: { start: 5, min: 0 }, rounds: 0 },
  simulate: (p, random) => (p.x - random.exponential(2)) ** 2 + 1e-9 * churn(p.rounds),
};
