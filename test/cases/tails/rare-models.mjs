// Small models with a rare branch of each kind, and the exact mean of each at its start.
const x = { start: 1, min: 0.5, max: 3 };
const rare = (mean, simulate) => ({ mean, model: { parameters: { x }, simulate } });
/** P(Z > z) for z = 4.753424, and the chance that a sum of ten exponentials of mean 1 exceeds 32. */
const [Z, TERMS] = [4.753424308822899, Array.from({ length: 10 }, (_, k) => k)];
const ERLANG = TERMS.reduce(
  (sum, k) => sum + TERMS.slice(0, k).reduce((term, j) => (term * 32) / (j + 1), Math.exp(-32)),
  0,
);
const POISSON = Array.from({ length: 30 }, (_, j) => 15 + j).reduce((sum, k) => {
  let term = Math.exp(-3);
  for (let j = 1; j <= k; j++) term *= 3 / j;
  return sum + term;
}, 0);
/** The chance that an exponential life of mean 2,000 ends before 1. */
const EARLY = -Math.expm1(-1 / 2000);

function happens(random, chance) {
  return random.uniform() < chance;
}

export default {
  "a test of a uniform": rare(11, (p, random) => random.normal(p.x, 1) + (random.uniform() < 1e-6 ? 1e7 : 0)),
  "a Bernoulli draw": rare(11, (p, random) => random.normal(p.x, 1) + (random.bernoulli(1e-6 / p.x) ? 1e7 : 0)),
  "a normal tail": rare(11, (p, random) => p.x + (random.normal(0, 1) > Z * p.x ? 1e7 : 0)),
  "a Weibull's lower tail": rare(11, (p, random) => p.x + (random.weibull(2, p.x) < 1e-3 ? 1e7 : 0) + 5e-6),
  "an excess over a limit": rare(11, (p, random) => p.x + 1e7 * Math.max(0, random.exponential(p.x) - Math.log(1e6))),
  "a far count": rare(1 + 1e7 * POISSON, (p, random) => p.x + (random.poisson(3) >= 15 ? 1e7 : 0)),
  "a category in the middle": rare(12, (p, random) => p.x + [0, 1e7, 2][random.categorical([0.499999, 1e-6, 0.5])]),
  "a band of a uniform": rare(12.4, (p, random) => {
    const u = random.uniform();
    return p.x + (u < 0.7 ? 2 : u < 0.700001 ? 1e7 : 0);
  }),
  "two uniforms together": rare(
    11,
    (p, random) => p.x + (random.uniform() < 1e-3 && random.uniform() < 1e-3 ? 1e7 : 0),
  ),
  "three failures together": rare(11, (p, random) => {
    let failed = 0;
    for (let pump = 0; pump < 3; pump++) if (random.bernoulli(0.01)) failed++;
    return p.x + (failed === 3 ? 1e7 : 0);
  }),
  "a helper that is also used for common events": rare(
    12,
    (p, random) => p.x + (happens(random, 0.5) ? 2 : 0) + (happens(random, 1e-6) ? 1e7 : 0),
  ),
  "any of a random number of claims": rare(21, (p, random) => {
    let cost = p.x;
    for (let claims = random.poisson(10); claims > 0; claims--) cost += random.uniform() < 1e-7 ? 1e7 + 1 : 1;
    return cost;
  }),
  "a rounded draw": rare(
    11,
    (p, random) => random.normal(p.x, 1) + (Math.floor(1e6 * random.uniform()) === 0 ? 1e7 : 0),
  ),
  "the first of two lives": rare(11 - 5e-6, (p, random) => {
    const life = Math.min(random.exponential(2e6), random.exponential(2e6));
    return life < p.x ? 1e7 + 1 : 1;
  }),
  "the second of three lives": rare(1 + 1e7 * (3 * EARLY ** 2 - 2 * EARLY ** 3), (p, random) => {
    const lives = [random.exponential(2000), random.exponential(2000), random.exponential(2000)];
    return lives.sort((a, b) => a - b)[1] < p.x ? 1e7 + 1 : 1;
  }),
  "two tests in a loop": rare(1 + 1e7 * 0.03 ** 2 * 1e-3, (p, random) => {
    let failed = 0;
    for (let pump = 0; pump < 2; pump++) if (random.uniform() < 0.03) failed++;
    return p.x + (failed === 2 && random.bernoulli(1e-3) ? 1e7 : 0);
  }),
  "the longer of two paths": rare(21 - 1e-5, (p, random) => {
    const paths = [random.normal(0, 3) + random.normal(0, 4), random.normal(0, 4) + random.normal(0, 3)];
    return p.x + (Math.max(paths[0], paths[1]) > 5 * Z * p.x ? 1e7 : 0);
  }),
  "a load above a strength": rare(
    11,
    (p, random) => p.x + (random.normal(0, 3) > random.normal(5 * Z * p.x, 4) ? 1e7 : 0),
  ),
  "a sum of ten draws": rare(1 + 1e7 * ERLANG, (p, random) => {
    let total = 0;
    for (let task = 0; task < 10; task++) total += random.exponential(p.x);
    return p.x + (total > 32 ? 1e7 : 0);
  }),
};
