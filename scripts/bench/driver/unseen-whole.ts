// Five problems of whole numbers and choices that were written after the search was, each with its exact objective.
import { defineModel } from "monro";
import type { ExactProblem } from "./exact-answers.ts";

const upTo = (count: number) => Array.from({ length: count }, (_, k) => k);
const total = (numbers: readonly number[]) => numbers.reduce((sum, number) => sum + number, 0);
const leastOf = <Item>(items: readonly Item[], cost: (item: Item) => number) =>
  items.reduce((best, item) => (cost(item) < cost(best) ? item : best));

/** The chances of 0, 1, 2, … under a Poisson law, as far as they matter. */
function poisson(mean: number): number[] {
  const chances = [Math.exp(-mean)];
  for (let k = 1; k < 6 * mean + 30; k++) chances.push((chances[k - 1]! * mean) / k);
  return chances;
}

/** Four stages in series, each of 1 to 4 parts of one grade in parallel. The line may fail 1 time in 10. */
function redundancy(): ExactProblem {
  const grades: Record<string, { price: number; risk: number }> = {
    basic: { price: 2, risk: 1 },
    sturdy: { price: 3.5, risk: 0.45 },
    premium: { price: 7, risk: 0.1 },
  };
  const [stress, size] = [
    [0.1, 0.3, 0.5, 0.2],
    [1, 2, 1.5, 3],
  ] as const;
  type Design = { readonly grade: readonly string[]; readonly parts: readonly number[] };
  const costOf = ({ grade, parts }: Design) => total(size.map((own, k) => own * parts[k]! * grades[grade[k]!]!.price));
  const risksOf = ({ grade, parts }: Design) => stress.map((own, k) => (own * grades[grade[k]!]!.risk) ** parts[k]!);
  const holds = (design: Design) => risksOf(design).reduce((works, risk) => works * (1 - risk), 1) >= 0.9;
  const designs = upTo(12 ** 4).map((code): Design => {
    const digits = upTo(4).map((k) => Math.floor(code / 12 ** k) % 12);
    return {
      grade: digits.map((digit) => Object.keys(grades)[digit % 3]!),
      parts: digits.map((digit) => 1 + Math.floor(digit / 3)),
    };
  });
  const best = leastOf(designs.filter(holds), costOf);
  return {
    name: "redundancy",
    model: defineModel({
      parameters: {
        grade: { choices: Object.keys(grades), start: ["basic", "basic", "basic", "basic"] },
        parts: { start: [1, 1, 1, 1], min: 1, max: 4, integer: true },
      },
      simulate: (p, random) => (risksOf(p).filter((risk) => random.uniform() < risk).length > 0 ? 1 : 0),
      objective: (_, p) => costOf(p),
      constraints: (failure) => ({ failure: failure - 0.1 }),
    }),
    optimum: best,
    best: costOf(best),
    isRight: ({ values }) =>
      holds(values as unknown as Design) && costOf(values as unknown as Design) <= 1.02 * costOf(best),
  };
}

/** An (s, S) policy for a Poisson demand of 10, whose cost over the order size has several local minima. */
function wholeInventory(): ExactProblem {
  const demand = poisson(10);
  const dayCost = (level: number) => total(demand.map((chance, k) => chance * Math.max(level - k, 9 * (k - level))));
  // The expected days in a cycle that begin with so many units sold.
  const visits: number[] = [];
  for (const sold of upTo(120))
    visits.push(
      (Number(sold === 0) + total(visits.map((days, before) => days * (demand[sold - before] ?? 0)))) /
        (1 - demand[0]!),
    );
  const costOf = ([low, high]: readonly number[]) => {
    const cycle = visits.slice(0, high! - low!);
    return (64 + total(cycle.map((days, sold) => days * dayCost(high! - sold)))) / total(cycle);
  };
  const best = leastOf(
    upTo(15).flatMap((low) => upTo(50).map((gap) => [low, low + 1 + gap])),
    costOf,
  );
  return {
    name: "whole (s, S)",
    model: defineModel({
      parameters: {
        low: { start: 15, min: 0, max: 100, integer: true },
        high: { start: 20, min: 0, max: 100, integer: true },
      },
      initial: () => ({ stock: 0 }),
      step(state, p, random) {
        const orders = state.stock <= p.low;
        state.stock = (orders ? p.high : state.stock) - random.poisson(10);
        return (orders ? 64 : 0) + Math.max(state.stock, -9 * state.stock);
      },
      constraints: (_, p) => ({ order: p.low + 1 - p.high }),
    }),
    optimum: { low: best[0]!, high: best[1]! },
    best: costOf(best),
    isRight: ({ values }) => costOf([Number(values.low), Number(values.high)]) <= 1.002 * costOf(best),
  };
}

/** A newsvendor's supplier. The best one loses at the order that suits the first. */
function supplier(): ExactProblem {
  const offers: Record<string, { fee: number; price: number; pack: number }> = {
    local: { fee: 0, price: 6, pack: 1 },
    regional: { fee: 90, price: 4.6, pack: 1 },
    overseas: { fee: 235, price: 3, pack: 12 },
    broker: { fee: 400, price: 2.2, pack: 0.5 },
  };
  const orderFrom = (name: string) => (100 * Math.log(10 / offers[name]!.price)) / offers[name]!.pack;
  const profitOf = (name: string, packs: number) => {
    const { fee, price, pack } = offers[name]!;
    return 1000 * (1 - Math.exp((-packs * pack) / 100)) - price * packs * pack - fee;
  };
  const best = leastOf(Object.keys(offers), (name) => -profitOf(name, orderFrom(name)));
  return {
    name: "supplier",
    model: defineModel({
      parameters: {
        supplier: { choices: Object.keys(offers), start: "local" },
        packs: { start: 40, min: 0, max: 500 },
      },
      goal: "maximize",
      simulate(p, random) {
        const { fee, price, pack } = offers[p.supplier]!;
        return 10 * Math.min(p.packs * pack, random.exponential(100)) - price * p.packs * pack - fee;
      },
    }),
    optimum: { supplier: best, packs: orderFrom(best) },
    best: profitOf(best, orderFrom(best)),
    isRight: ({ values }) => values.supplier === best && Math.abs(Number(values.packs) / orderFrom(best) - 1) < 0.03,
  };
}

/** The stocks of 100 products on a shelf that holds too few. The exact answer is from dynamic programming. */
function shelf(): ExactProblem {
  const room = 900;
  const products = upTo(100).map((k) => ({ mean: 2 + ((k * 7) % 11), margin: 3 + ((k * 5) % 8), width: 1 + (k % 3) }));
  const sales = products.map(({ mean, margin }) =>
    upTo(31).map((stock) => margin * total(poisson(mean).map((chance, k) => chance * Math.min(k, stock)))),
  );
  let most = upTo(room + 1).map(() => 0);
  for (const [k, { width }] of products.entries()) {
    const before = most;
    most = before.map((_, space) =>
      Math.max(...sales[k]!.map((own, stock) => own + (before[space - stock * width] ?? -Infinity))),
    );
  }
  return {
    name: "shelf of 100",
    model: defineModel({
      parameters: { stock: { start: products.map(() => 1), min: 0, max: 30, integer: true } },
      goal: "maximize",
      simulate: (p, random) =>
        total(products.map(({ mean, margin }, k) => margin * Math.min(p.stock[k]!, random.poisson(mean)))),
      constraints: (_, p) => ({ room: total(products.map(({ width }, k) => width * p.stock[k]!)) - room }),
    }),
    options: { budget: 5e4 },
    optimum: {},
    best: most[room]!,
    isRight: ({ values }) =>
      total((values.stock as number[]).map((stock, k) => sales[k]![stock]!)) >= 0.995 * most[room]!,
  };
}

/** How many machines, and how fast, to clear a normal load on 19 days in 20. Their product is held by that chance. */
function machines(): ExactProblem {
  const needed = 10 + 2 * 1.6448536;
  const costOf = (count: number) => count * (3 + (needed / count) ** 2);
  const count = leastOf(upTo(30).slice(1), costOf);
  return {
    name: "machines",
    model: defineModel({
      parameters: { count: { start: 2, min: 1, max: 30, integer: true }, speed: { start: 1, min: 0.2, max: 10 } },
      simulate: (p, random) => (random.normal(10, 2) > p.count * p.speed ? 1 : 0),
      objective: (_, p) => p.count * (3 + p.speed ** 2),
      constraints: (late) => ({ late: late - 0.05 }),
    }),
    optimum: { count, speed: needed / count },
    best: costOf(count),
    isRight: ({ values }) => values.count === count && Math.abs((Number(values.speed) * count) / needed - 1) < 0.01,
  };
}

export const wholeProblems: readonly ExactProblem[] = [redundancy(), wholeInventory(), supplier(), shelf(), machines()];
