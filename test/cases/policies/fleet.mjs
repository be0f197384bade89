// Four wearing parts share a set-up cost. Each period a softmax over the subsets picks those to replace.
const WEAR = [0.3, 0.45, 0.6, 0.75];
const PART = [4, 3, 2, 2];
const PENALTY = [25, 20, 15, 15];
const SET_UP = 10;
const FAILED = 5;
const N = WEAR.length;

function weightsOf(w, wear) {
  const weights = [];
  for (let subset = 0; subset < 2 ** N; subset++) {
    let score = subset > 0 ? w[N * FAILED] : 0;
    let allowed = 1;
    for (let i = 0; i < N; i++) {
      const chosen = (subset >> i) & 1;
      if (wear[i] === FAILED) allowed *= chosen;
      else if (chosen) score += w[i * FAILED + wear[i]];
    }
    weights.push(allowed * Math.exp(score));
  }
  return weights;
}

function costOf(subset, wear) {
  let cost = subset > 0 ? SET_UP : 0;
  for (let i = 0; i < N; i++) if ((subset >> i) & 1) cost += PART[i] + (wear[i] === FAILED ? PENALTY[i] : 0);
  return cost;
}

export default {
  parameters: { w: { start: new Array(N * FAILED + 1).fill(0), min: -50, max: 50 } },
  initial: () => ({ wear: new Array(N).fill(0) }),
  step({ wear }, p, random) {
    const subset = random.stream("policy").categorical(weightsOf(p.w, wear));
    const cost = costOf(subset, wear);
    for (let i = 0; i < N; i++) wear[i] = Math.min(FAILED, ((subset >> i) & 1 ? 0 : wear[i]) + random.poisson(WEAR[i]));
    return cost;
  },
};

/** The exact cost of the policy w by relative value iteration; without w, that of the best policy. */
function exactCost(w) {
  const levels = FAILED + 1;
  const states = Array.from({ length: levels ** N }, (_, s) =>
    WEAR.map((_, i) => Math.floor(s / levels ** i) % levels),
  );
  const jumps = WEAR.map((mean) =>
    [1, 1, 2, 6, 24, 120].map((factorial, k) => (Math.exp(-mean) * mean ** k) / factorial),
  );
  let value = states.map(() => 0);
  let cost;
  for (let sweep = 0; sweep < 600; sweep++) {
    const ahead = WEAR.reduce(
      (v, _, i) =>
        states.map((wear, s) => {
          const top = v[s + (FAILED - wear[i]) * levels ** i];
          return (
            top + jumps[i].slice(0, FAILED - wear[i]).reduce((sum, f, k) => sum + f * (v[s + k * levels ** i] - top), 0)
          );
        }),
      value,
    );
    const next = states.map((wear, s) => {
      const weights = weightsOf(w ?? new Array(N * FAILED + 1).fill(0), wear);
      const q = weights.map(
        (_, subset) =>
          costOf(subset, wear) + ahead[wear.reduce((t, x, i) => t - ((subset >> i) & 1) * x * levels ** i, s)],
      );
      return w
        ? q.reduce((sum, x, a) => sum + x * weights[a], 0) / weights.reduce((a, b) => a + b)
        : Math.min(...q.filter((_, a) => weights[a] > 0));
    });
    cost = next[0] - value[0];
    value = next.map((x) => x - next[0]);
  }
  return cost;
}

export const reference = { best: () => exactCost(), cost: ({ w }) => exactCost(w) };
