// The criss-cross network at a load of 0.8, uniformised. The first server picks a class by a logistic rule.
const [A, B, FIRST, SECOND] = [0.8, 0.8, 2, 1];
const TOTAL = A + B + FIRST + SECOND;
const chance = (w, a, b, c) =>
  1 /
  (1 +
    Math.exp(
      -(w[0] + w[1] * Math.log1p(a) + w[2] * Math.log1p(b) + w[3] * c + (c === 0 ? w[4] : 0) + (c === 1 ? w[5] : 0)),
    ));

export default {
  parameters: { w: { start: [0, 0, 0, 0, 0, 0] } },
  initial: () => ({ a: 0, b: 0, c: 0 }),
  step(q, p, random) {
    const jobs = q.a + q.b + q.c;
    const u = random.stream("events").uniform(0, TOTAL);
    if (u < A) q.a++;
    else if (u < A + B) q.b++;
    else if (u < A + B + FIRST) {
      if (q.a > 0 && (q.b === 0 || random.stream("policy").bernoulli(chance(p.w, q.a, q.b, q.c)))) {
        q.a--;
        q.c++;
      } else if (q.b > 0) q.b--;
    } else if (q.c > 0) q.c--;
    return jobs;
  },
};

/** The exact cost of the policy w on a lattice cut at 44 jobs a class; without w, that of the best policy. */
function exactCost(w) {
  const n = 45;
  const chances = new Float64Array(n ** 3).map((_, i) =>
    w ? chance(w, Math.floor(i / n / n), Math.floor(i / n) % n, i % n) : 0,
  );
  let [value, next, last] = [new Float64Array(n ** 3), new Float64Array(n ** 3), 0];
  for (let sweep = 1; ; sweep++) {
    for (let a = 0, i = 0; a < n; a++)
      for (let b = 0; b < n; b++)
        for (let c = 0; c < n; c++, i++) {
          const one = a ? value[i - n * n + (c < n - 1)] : value[i];
          const two = b ? value[i - n] : value[i];
          const served = !a ? two : !b ? one : w ? two + chances[i] * (one - two) : Math.min(one, two);
          next[i] =
            a +
            b +
            c +
            (A * value[a < n - 1 ? i + n * n : i] +
              B * value[b < n - 1 ? i + n : i] +
              FIRST * served +
              SECOND * value[c ? i - 1 : i]) /
              TOTAL;
        }
    const cost = next[0] - value[0];
    [value, next] = [next, value];
    if (sweep % 200 === 0) {
      if (Math.abs(cost - last) < 5e-4) return cost;
      last = cost;
    }
  }
}

export const reference = { best: () => exactCost(), cost: ({ w }) => exactCost(w) };
