// The cost of a policy for test/cases/policies/lost-sales.mjs, by a simulation that shares no code with monro.

const [LEAD, UNITS, MEAN, PENALTY] = [4, 16, 5, 9];

/** Relative value iteration over whole orders gives this. */
export const LEAST_COST = 6.8359;

/**
 * The mean cost of so many periods, each taken at its expectation given the stock. At 400,000 its standard error is
 * about 0.05% of the cost.
 */
export function lostSalesCost(w: readonly number[], periods = 400_000): number {
  const stock = [5, 5, 5, 5];
  let [bits, total] = [12_345, 0];
  for (let period = 0; period < periods; period++) {
    let order = w[UNITS * (LEAD + 2)]! + 4;
    for (let unit = 0; unit < UNITS; unit++) {
      let input = w[UNITS * LEAD + unit]!;
      for (let i = 0; i < LEAD; i++) input += (w[unit * LEAD + i]! * (stock[i]! - 5)) / 5;
      order += w[UNITS * (LEAD + 1) + unit]! * Math.tanh(input);
    }
    bits = (Math.imul(bits, 1_664_525) + 1_013_904_223) >>> 0;
    const shelf = stock[0]!;
    let [chance, below, meanLeft, left] = [Math.exp(-MEAN), 0, 0, 0];
    for (let demand = 0; demand < shelf; demand++) {
      meanLeft += chance * (shelf - demand);
      if (below <= bits / 2 ** 32 && bits / 2 ** 32 < below + chance) left = shelf - demand;
      below += chance;
      chance *= MEAN / (demand + 1);
    }
    total += meanLeft + PENALTY * (MEAN - shelf + meanLeft);
    stock.shift();
    stock[0]! += left;
    stock.push(Math.max(0, order));
  }
  return total / periods;
}
