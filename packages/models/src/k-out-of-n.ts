import { defineModel, type Random } from "@monro/simulation";

function lifetime(law: string, theta: number, random: Random): number {
  if (law === "exponential") return random.exponential(theta);
  if (law === "weibull") return random.weibull(theta, 1);
  if (law === "uniform") return random.uniform(0, theta);
  throw new Error(`law must be exponential, weibull or uniform, not ${law}`);
}

/**
 * The life of a system that works while `needed` of its `components` do (L'Ecuyer 1990, §4.6 and §4.7).
 * `theta` is the mean of an `"exponential"` lifetime, the shape of a `"weibull"` one or the top of a `"uniform"` one.
 */
export const kOutOfN = defineModel({
  parameters: { theta: { start: 1, min: 0.2, max: 10 }, components: 8, needed: 2, law: "exponential" },
  simulate(p, random) {
    const lives: number[] = [];
    for (let component = 0; component < p.components; component++) lives.push(lifetime(p.law, p.theta, random));
    lives.sort((a, b) => a - b);
    return lives[p.components - p.needed]!;
  },
  goal: "maximize",
});

/** The log density of the fatal failure's time, up to a constant, from a Weibull component's cumulative hazard. */
function logDensityOfFatal(time: number, shape: number, scale: number, failed: number, alive: number): number {
  const hazard = (time / scale) ** shape;
  return Math.log((shape * hazard) / time) - (alive + 1) * hazard + failed * Math.log(-Math.expm1(-hazard));
}

/**
 * The same system with the second score of §4.6, which looks at the fatal failure alone. That time is drawn at
 * `sampledAt` and weighted by its likelihood ratio, so the pathwise derivative at `theta` = `sampledAt` is life × score.
 */
export const kOutOfNFatalFailure = defineModel({
  parameters: { theta: { start: 1, min: 0.2, max: 10 }, sampledAt: 1, components: 8, needed: 2, law: "exponential" },
  simulate(p, random) {
    if (p.law !== "exponential" && p.law !== "weibull")
      throw new Error(`law must be exponential or weibull, not ${p.law}`);
    const failed = p.components - p.needed;
    const alive = p.needed - 1;
    let hazard = 0;
    for (let working = p.components; working > alive; working--) hazard += random.exponential(1 / working);
    const weibull = p.law === "weibull";
    const life = weibull ? hazard ** (1 / p.sampledAt) : hazard * p.sampledAt;
    const wanted = logDensityOfFatal(life, weibull ? p.theta : 1, weibull ? 1 : p.theta, failed, alive);
    const sampled = logDensityOfFatal(life, weibull ? p.sampledAt : 1, weibull ? 1 : p.sampledAt, failed, alive);
    return life * Math.exp(wanted - sampled);
  },
  goal: "maximize",
});

/**
 * The exponential system as a continuous-time Markov chain that counts the working components (§4.6, fourth choice).
 * Its mean life is `theta` × (1/`needed` + … + 1/`components`).
 */
export const kOutOfNChain = defineModel({
  parameters: { theta: { start: 1, min: 0.2, max: 10 }, components: 8, needed: 2 },
  simulate(p, random) {
    let life = 0;
    for (let working = p.components; working >= p.needed; working--) life += random.exponential(p.theta / working);
    return life;
  },
  goal: "maximize",
});
