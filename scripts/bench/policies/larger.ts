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

/** Three stations in a row, which each job passes three times. Station s serves the classes s, s + 3 and s + 6. */
const [STATIONS, CLASSES, ARRIVALS] = [3, 9, 0.1];
const MEAN_SERVICE = [1, 4, 2, 5, 1, 2, 2, 3, 4];
const HOLDING = [1, 1, 2, 1, 3, 1, 2, 1, 1];
const EVENT_RATES = [
  ...[0, 1, 2].map((s) => 1 / Math.min(...MEAN_SERVICE.filter((_, k) => k % STATIONS === s))),
  ARRIVALS,
];

/** One event of the uniformised line. `passAt` says on which pass is the job that a station with work turns to. */
function advance(jobs: number[], passAt: (station: number) => number, random: Random): number {
  const [station, luck] = [random.categorical(EVENT_RATES), random.uniform()];
  if (station === STATIONS) jobs[0]!++;
  else if (jobs[station]! + jobs[station + STATIONS]! + jobs[station + 2 * STATIONS]! > 0) {
    const served = station + STATIONS * passAt(station);
    if (luck * EVENT_RATES[station]! * MEAN_SERVICE[served]! < 1) {
      jobs[served]!--;
      if (served + 1 < CLASSES) jobs[served + 1]!++;
    }
  }
  return jobs.reduce((cost, count, k) => cost + HOLDING[k]! * count, 0);
}

const ORDERS = ["210", "201", "120", "102", "021", "012"];
const priority = { choices: ORDERS, start: "210" };

export const line = {
  policy: defineModel({
    parameters: { bias: { start: zeros(CLASSES) }, weights: { start: zeros(CLASSES * CLASSES) } },
    initial: () => ({ jobs: zeros(CLASSES) }),
    step({ jobs }, p, random) {
      const passAt = (station: number): number => {
        const loads = jobs.map((count) => count / (2 + count));
        const odds = [0, 1, 2].map((pass) => {
          const k = station + STATIONS * pass;
          const score = loads.reduce((total, load, j) => total + p.weights[k * CLASSES + j]! * load, p.bias[k]!);
          return jobs[k]! > 0 ? Math.exp(score) : 0;
        });
        return random.stream("policy").categorical(odds);
      };
      return advance(jobs, passAt, random);
    },
  }),
  rule: defineModel({
    parameters: { first: priority, second: priority, third: priority },
    initial: (p) => ({ jobs: zeros(CLASSES), orders: [...`${p.first}${p.second}${p.third}`].map(Number) }),
    step({ jobs, orders }, _, random) {
      const passAt = (station: number): number => {
        let rank = 3 * station;
        while (jobs[station + STATIONS * orders[rank]!] === 0) rank++;
        return orders[rank]!;
      };
      return advance(jobs, passAt, random);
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
