// A larger problem of each kind. Each has a policy with many weights, and the simple rule that it has to beat.
import { defineModel, type Random } from "monro";

const logistic = (x: number): number => 1 / (1 + Math.exp(-x));
const zeros = (length: number): number[] => new Array<number>(length).fill(0);

/** Weights of no pattern, with the variance of 1 / inputs that keeps a layer's outputs as large as its inputs. */
const layer = (inputs: number, units: number): number[] =>
  Array.from({ length: (inputs + 1) * units }, (_, i) => Math.sqrt(2 / inputs) * Math.sin(5 * (i + inputs) ** 2));

const [PARTS, FAILED] = [12, 8];
const WEAR = Array.from({ length: PARTS }, (_, i) => 0.25 + 0.05 * i);
const PART_COST = Array.from({ length: PARTS }, (_, i) => 1 + ((5 * i) % 7));
const FAILURE_COST = Array.from({ length: PARTS }, (_, i) => 5 + 10 * ((3 * i) % 5));

/** One period of twelve parts that share the cost of a visit. A failure forces one. */
function maintain(wear: number[], visits: boolean, replaces: (part: number) => boolean, random: Random): number {
  const isVisit = visits || wear.some((level) => level === FAILED);
  let cost = isVisit ? 25 : 0;
  for (let i = 0; i < PARTS; i++) {
    const failed = wear[i] === FAILED;
    if (isVisit && (failed || replaces(i))) {
      cost += PART_COST[i]! + (failed ? FAILURE_COST[i]! : 0);
      wear[i] = 0;
    }
    wear[i] = Math.min(FAILED, wear[i]! + random.poisson(WEAR[i]!));
  }
  return cost;
}

export const plant = {
  policy: defineModel({
    parameters: { visit: { start: zeros(PARTS * (FAILED + 1)) }, replace: { start: zeros(PARTS * FAILED) } },
    initial: () => ({ wear: zeros(PARTS) }),
    step({ wear }, p, random) {
      const choices = random.stream("policy");
      const urge = wear.reduce((total, level, i) => total + p.visit[i * (FAILED + 1) + level]!, 0);
      const replaces = (i: number): boolean => choices.bernoulli(logistic(p.replace[i * FAILED + wear[i]!]!));
      return maintain(wear, choices.bernoulli(logistic(urge)), replaces, random);
    },
  }),
  rule: defineModel({
    parameters: {
      visitAt: { start: 6, min: 1, max: FAILED, integer: true },
      replaceAt: { start: 4, min: 1, max: FAILED, integer: true },
    },
    initial: () => ({ wear: zeros(PARTS) }),
    step: ({ wear }, p, random) =>
      maintain(
        wear,
        wear.some((level) => level >= p.visitAt),
        (i) => wear[i]! >= p.replaceAt,
        random,
      ),
  }),
};

/**
 * Four classes of job share a first station. Each of the first three then goes on to a slower station of its own, and the
 * last leaves. Every station has a load of 0.8. Queues 0 to 3 are at the shared one, and 4 to 6 at the others.
 */
const [CLASSES, QUEUES] = [4, 7];
const [ARRIVAL_RATES, SHARED_RATE, OWN_RATES] = [[0.4, 0.32, 0.24, 0.64], 2, [0.5, 0.4, 0.3]];
const EVENT_RATES = [...ARRIVAL_RATES, ...OWN_RATES, SHARED_RATE];

/** One event of the uniformised network. `choose` gives a class with waiting jobs, for the shared station to serve. */
function advance(jobs: number[], choose: () => number, random: Random): number {
  const event = random.categorical(EVENT_RATES);
  if (event < CLASSES) jobs[event]!++;
  else if (event < QUEUES) jobs[event] = Math.max(0, jobs[event]! - 1);
  else if (jobs[0]! + jobs[1]! + jobs[2]! + jobs[3]! > 0) {
    const served = choose();
    jobs[served]!--;
    if (CLASSES + served < QUEUES) jobs[CLASSES + served]!++;
  }
  return jobs.reduce((total, count) => total + count, 0);
}

const ordersOf = (classes: string): string[] =>
  classes === "" ? [""] : [...classes].flatMap((k) => ordersOf(classes.replace(k, "")).map((rest) => k + rest));

export const network = {
  policy: defineModel({
    parameters: { bias: { start: zeros(CLASSES) }, weights: { start: zeros(CLASSES * QUEUES) } },
    initial: () => ({ jobs: zeros(QUEUES) }),
    step({ jobs }, p, random) {
      const choose = (): number => {
        const loads = jobs.map((count) => Math.log1p(count));
        const odds = p.bias.map((bias, k) =>
          jobs[k]! > 0
            ? Math.exp(loads.reduce((total, load, j) => total + p.weights[k * QUEUES + j]! * load, bias))
            : 0,
        );
        return random.stream("policy").categorical(odds);
      };
      return advance(jobs, choose, random);
    },
  }),
  rule: defineModel({
    parameters: { priority: { choices: ordersOf("0123"), start: "0123" } },
    initial: (p) => ({ jobs: zeros(QUEUES), order: [...p.priority].map(Number) }),
    step({ jobs, order }, _, random) {
      const choose = (): number => {
        let rank = 0;
        while (jobs[order[rank]!] === 0) rank++;
        return order[rank]!;
      };
      return advance(jobs, choose, random);
    },
  }),
};

const LEAD_TIME = 6;

/** One period of lost sales, with a geometric demand of mean 5. */
function sell(stock: number[], order: number, random: Random): number {
  const surplus = stock[0]! - Math.floor(random.exponential(1 / Math.log(1.2)));
  stock[0] = Math.max(0, surplus) + stock[1]!;
  for (let i = 1; i < LEAD_TIME - 1; i++) stock[i] = stock[i + 1]!;
  stock[LEAD_TIME - 1] = Math.max(0, order);
  return Math.max(0, surplus) + 19 * Math.max(0, -surplus);
}

function dense(inputs: readonly number[], weights: readonly number[], units: number): number[] {
  const outputs = zeros(units);
  for (let unit = 0; unit < units; unit++) {
    const first = unit * (inputs.length + 1);
    let total = weights[first + inputs.length]!;
    for (let i = 0; i < inputs.length; i++) total += weights[first + i]! * inputs[i]!;
    outputs[unit] = total;
  }
  return outputs;
}

const rectified = (numbers: readonly number[]): number[] => numbers.map((x) => Math.max(0, x));

/** The order comes from a network with two layers of so many unbounded units. */
export function shopWith(units: number) {
  return defineModel({
    parameters: {
      first: { start: layer(LEAD_TIME, units) },
      second: { start: layer(units, units) },
      last: { start: layer(units, 1) },
    },
    initial: () => ({ stock: new Array<number>(LEAD_TIME).fill(5) }),
    step({ stock }, p, random) {
      const inputs = stock.map((amount) => amount / 5 - 1);
      const hidden = rectified(dense(rectified(dense(inputs, p.first, units)), p.second, units));
      return sell(stock, 4 + dense(hidden, p.last, 1)[0]!, random);
    },
  });
}

export const shop = {
  policy: shopWith(28),
  rule: defineModel({
    parameters: { level: { start: 40, min: 0, max: 100 }, cap: { start: 6, min: 0, max: 20 } },
    initial: () => ({ stock: new Array<number>(LEAD_TIME).fill(5) }),
    step: ({ stock }, p, random) =>
      sell(stock, Math.min(p.cap, p.level - stock.reduce((total, amount) => total + amount, 0)), random),
  }),
};
