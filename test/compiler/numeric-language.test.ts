import { describe, expect, test } from "vitest";
import { NotCompilable } from "../../packages/engines/src/index.ts";
import { compileNumeric } from "../../packages/engines/src/numeric/compile-numeric.ts";
import { builtInModels } from "../../packages/models/src/index.ts";
import { planOf, subjectOf } from "../support/engines.ts";
import { chain, expectAsReplay, replications } from "../support/numeric.ts";

const grid = [
  [1, 2, 3],
  [4, 5, 6],
];
const data = Float64Array.from({ length: 30_000 }, (_, i) => Math.sin(i));
const larger = Math.max;
const policy = {
  rate: 3,
  cost(x) {
    return this.rate * x;
  },
};

class Account {
  #balance = 0;
  constructor(rate) {
    this.rate = rate;
  }
  get worth() {
    return this.#grown();
  }
  #grown() {
    return this.#balance * this.rate;
  }
  pay(amount) {
    this.#balance += amount;
  }
}

const simulations = {
  "functions of Math, under any name": (p, random) => {
    const u = random.uniform(0.1, p.x);
    return (
      larger(u, 0.4, p.y / 3) + Math.sin(u) * Math.hypot(u, p.y) + u ** p.y + Math.log1p(Math.abs(u - 0.3)) + (u % 0.21)
    );
  },
  "two names for one array": (p, random) => {
    const a = [p.x, p.y, 1];
    const b = a;
    b[random.categorical([1, 1, 1])] *= random.exponential(p.x);
    return a[0] + 2 * a[1] + 3 * a[2];
  },
  "one record twice in an array": (p, random) => {
    const shared = { load: p.x };
    const servers = [shared, { load: p.y }, shared];
    servers[random.categorical([1, 2, 1])].load += random.exponential(p.y);
    return servers.reduce((total, { load }, i) => total + load * (i + 1), 0);
  },
  "a record chosen by a branch, then changed": (p, random) => {
    const [left, right] = [{ size: p.x }, { size: p.y }];
    (random.bernoulli(0.4) ? left : right).size *= p.x;
    return { left: left.size, right: right.size };
  },
  "tables and objects from outside": (p, random) =>
    grid[random.categorical([1, 1])][random.binomial(2, 0.5)] * p.x + policy.cost(p.y) * random.empirical(data),
  "an early return of a record that changes later": (p, random) => {
    const result = { cost: p.x, time: 1 };
    if (random.bernoulli(0.5)) return result;
    result.cost *= p.y;
    return result;
  },
  "labels, switch and do": (p, random) => {
    let total = 0;
    rounds: for (let round = 0; round < 9; round++) {
      do {
        switch (random.poisson(1.5)) {
          case 0:
            continue rounds;
          case 4:
            break rounds;
          case 1:
            total *= p.x;
            break;
          default:
            total += p.y;
        }
      } while (random.bernoulli(0.5));
    }
    return total;
  },
  "a variable that may be missing, and one that holds texts": (p, random) => {
    let best = null;
    let mood = "calm";
    for (let i = 0; i < 7; i++) {
      if (random.bernoulli(0.2)) best = { size: random.exponential(p.x), mood };
      if (random.bernoulli(0.3)) mood = mood === "calm" ? "wild" : "calm";
    }
    return (best?.size ?? p.y) * { calm: 1, wild: 5 }[best?.mood ?? mood];
  },
  "closures, classes and named streams": (p, random) => {
    const account = new Account(p.y);
    const payments = ["wage", "gift"].map(
      (name) => () => account.pay(random.stream(`${name}s`).stream(1).exponential(p.x)),
    );
    for (let day = 0; day < 6; day++) payments[random.categorical([2, 1])]();
    return account.worth;
  },
  "arrays too long to unroll": (p, random) => {
    const due = new Array(200).fill(0);
    for (let day = 0; day < 190; day++) due[day + (random.poisson(2) & 7)] += random.exponential(p.x) + 0.1 * due[day];
    return due.reduce((total, amount) => 0.99 * total + amount, p.y);
  },
  "records built in a long loop, and changed": (p, random) => {
    const units = [];
    for (let i = 0; i < 70; i++) units.push({ wear: p.x * i });
    units[random.binomial(69, 0.5)].wear *= p.y;
    return units.map(({ wear }) => wear).reduce((a, b) => a + b);
  },
  "more draws than are made ahead": (p, random) => {
    let total = 0;
    for (let n = random.bernoulli(0.1) ? 3000 : random.poisson(9); n > 0; n--)
      total += random.exponential(p.x) * random.uniform();
    return total;
  },
};

describe("the numeric compiler agrees with replay on", () => {
  test.each(Object.entries(simulations))("%s", (_name, simulate) => {
    expectAsReplay(replications(simulate));
  });

  test("a line that grows and shrinks at both ends, read before it is written", () => {
    const step = ({ line }, p, random) => {
      let cost = 0;
      if (line.length > 0 && random.bernoulli(0.6)) cost = (random.bernoulli(0.8) ? line.shift() : line.pop()).work;
      if (random.bernoulli(0.3)) line.push({ work: random.exponential(p.x) });
      else if (random.bernoulli(0.25)) line.unshift({ work: p.x });
      for (const { work } of line) cost += p.y * work;
      return cost + (line.at(-1)?.work ?? 0);
    };
    expectAsReplay(
      chain(() => ({ line: [] }), step),
      { calls: 700 },
    );
  });

  test("an array whose length is an integer parameter, at each of its values", () => {
    const simulate = (p, random) =>
      Array.from({ length: p.n }, () => random.exponential(p.x)).reduce((a, b) => a + b, 0);
    const subject = subjectOf(replications(simulate, { n: { start: 2, min: 1, max: 9, integer: true } }));
    const engine = compileNumeric(subject);
    const meanAt = (n) => engine.open({ ...planOf(subject), theta: [0.5, 1, n] }).next(1, 40_000).outputs[0] / 40_000;
    for (const n of [2, 7, 2]) expect(Math.abs(meanAt(n) - n / 2)).toBeLessThan((4 * 0.5 * Math.sqrt(n)) / 200);
  });

  test.each(["tandem", "group-replacement", "priority-queue", "round-robin", "open-jackson", "closed-jackson"])(
    "%s",
    (name) => {
      expectAsReplay(builtInModels[name].model, { drawMode: { scored: "discrete" }, tolerance: 1e-3 });
    },
  );
});

describe.each(["none", "all"])("with %s of the draws scored, it draws as random does", (scored) => {
  const everyLaw = (p, random) => ({
    uniform: random.uniform() + random.uniform(-p.x, p.y),
    exponential: random.exponential(p.x),
    normal: random.normal(p.x, p.y) + random.lognormal(p.x, p.y / 2),
    gamma: random.gamma(2.5, p.x) + random.gamma(p.y, 2) + random.beta(p.y, 2),
    weibull:
      [0.1, 0.5, 1, 2, 3, 4, 5, 6, 7].reduce((sum, shape) => sum + Math.log(random.weibull(shape, p.x)), 0) +
      random.weibull(p.y, 2),
    triangular: random.triangular(0, p.x, 3),
    counts: random.bernoulli(p.x) + random.poisson(p.y) + random.binomial(9, p.x) + random.geometric(p.x),
    picks: random.categorical([0, p.x, 0, p.y, 1]) + random.empirical([p.x, 3, p.y]),
  });
  test("from every law", () => {
    expectAsReplay(replications(everyLaw), { drawMode: { scored }, calls: 100, tolerance: 1e-3 });
  });
});

test("a draw mode can score one stream and one law alone", () => {
  const simulate = (p, random) => random.stream("a").exponential(p.x) * random.exponential(p.x) + random.normal(p.y, 1);
  expectAsReplay(replications(simulate), {
    drawMode: { scored: "none", streams: { a: true }, laws: { normal: true } },
  });
});

describe("it refuses rather than guesses at", () => {
  let calls = 0;
  const clock = {
    get now() {
      return ++calls;
    },
  };
  const refused = {
    "a variable outside the model": (p) => p.x * ++calls,
    "a getter": (p) => p.x * clock.now,
    "Math.random": (p) => p.x * Math.random(),
    "the holes of an array": (p) => new Array(3).map(() => p.x).length,
    "an index beyond an array": (p, random) => [p.x, p.y][random.poisson(1)] ?? 0,
    "a derivative that is not finite": (p, random) => Math.sqrt(Math.max(0, random.normal(p.x, 1))),
    "a field that is returned only at times": (p, random) =>
      random.bernoulli(0.05) ? { cost: p.x, late: 1 } : { cost: p.y },
  };
  test.each(Object.entries(refused))("%s", (_name, simulate) => {
    const subject = subjectOf(replications(simulate));
    expect(() => compileNumeric(subject).open(planOf(subject)).next(1, 300)).toThrow(NotCompilable);
  });
});

test("an impossible argument ends the run", () => {
  const subject = subjectOf(replications((p, random) => random.exponential(p.x - random.uniform(0, 0.72))));
  expect(() => compileNumeric(subject).open(planOf(subject)).next(1, 1000)).toThrow(
    /random.exponential .*numeric-language.test.ts/,
  );
});
