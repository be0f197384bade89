/** A law on 0, 1, 2, … whose probabilities follow P(k + 1) = P(k) · (rise − fall · k) / (k + 1). */
export interface Recurrence {
  rise: number;
  fall: number;
}

/** The least k whose distribution function reaches `uniform`, by steps from `start`, where it is `cdf`. */
export function searchCount(uniform: number, start: number, mass: number, cdf: number, law: Recurrence): number {
  let k = start;
  while (k > 0 && mass > 0 && uniform <= cdf - mass) {
    cdf -= mass;
    mass *= k / (law.rise - law.fall * (k - 1));
    k--;
  }
  while (uniform > cdf) {
    mass *= (law.rise - law.fall * k) / (k + 1);
    k++;
    // Rounding may leave the sum short of a uniform close to 1.
    if (!(cdf + mass > cdf)) break;
    cdf += mass;
  }
  return k;
}
