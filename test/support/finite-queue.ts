/** The exact cost of the built-in M/M/1/K at its default prices. The number present has a truncated geometric law. */
export function finiteQueueCost(rate: number, room: number): number {
  const weights = Array.from({ length: room + 1 }, (_, present) => rate ** -present);
  const held = weights.reduce((sum, weight, present) => sum + present * weight, 0);
  return (held + 10 * weights[room]!) / weights.reduce((sum, weight) => sum + weight) + 3 * rate;
}
