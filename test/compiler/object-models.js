// biome-ignore-all lint: these are other people's styles, which the compiler must take
import { Simulation } from "monro";

// Each is a function of the parameters `x` and `y`, and of `random`.

const prices = new Map([
  ["day", 2],
  ["night", 1],
]);
const rush = new Set([2, 3]);

class Shape {
  #scale = 2;
  constructor(size) {
    this.size = size;
  }
  get area() {
    return this.#scale * this.size;
  }
  set area(area) {
    this.size = area / this.#scale;
  }
  *[Symbol.iterator]() {
    yield this.size;
    yield this.area;
  }
}
class Square extends Shape {
  get area() {
    return super.area * this.size;
  }
}

function* countdown(from, random) {
  let sent = 0;
  for (let left = from; left > 0; left -= random.exponential(0.3)) sent += (yield left) ?? 0;
  return sent;
}

export const replicationModels = {
  "a record that changes after it has been stored"(p, random) {
    const [line, first] = [[], { work: p.x }];
    if (random.bernoulli(0.5)) line.push(first);
    while (random.bernoulli(0.5)) line.push({ work: p.y });
    first.work *= 3;
    for (const job of line) job.done = job.work * p.x;
    return (line[0]?.done ?? 0) + (line[0] === first ? 1 : 0) + (first.done ?? 5);
  },
  "a linked list with a cycle"(p, random) {
    const first = { size: p.x, next: null };
    let last = first;
    while (random.bernoulli(0.8)) last = last.next = { size: random.exponential(p.y), next: null };
    last.next = first;
    let total = 0;
    for (let i = 0, node = first; i < 12; i++, node = node.next) total += node.size *= 0.9;
    return total;
  },
  "arrays of any length, and arrays of them"(p, random) {
    const rows = [];
    while (random.bernoulli(0.7)) rows.push(Array.from({ length: random.poisson(3) }, () => random.exponential(p.x)));
    const long = new Array(1000 + random.poisson(5)).fill(p.y);
    const typed = new Float64Array(random.poisson(4) + 1).fill(p.x, 1);
    const all = [p.y, ...rows.flat(), ...typed].concat(rows[0] ?? [], 7);
    all.push(...rows.map((row) => row.length));
    const filled = [];
    for (let i = 0; i < all.length; i++) filled[i] = all[i] * long.at(-1);
    all.push(filled.length, filled[1]);
    return Math.max(...all) + all.reverse().reduce((total, x, i) => total + x / (i + 1)) + long.length;
  },
  "splice, slice and the searches"(p, random) {
    const xs = [1, 2, 3];
    let total = 0;
    for (let round = 0; round < 12; round++) {
      const at = random.binomial(8, 0.5) - 4;
      const gone = random.bernoulli(0.6) ? xs.splice(at, random.poisson(1), round, p.x) : xs.splice(at, 1);
      total += gone.length + xs.slice(at, -1).length + (xs.at(at) ?? 0) + (xs.findLast((_, i) => i % 2) ?? 0);
      if (random.bernoulli(0.1)) xs.length = Math.min(2, xs.length);
    }
    const counts = [0, 1, 2, 3].filter(() => random.bernoulli(0.5));
    const [head = 9, ...tail] = counts;
    for (const [i, n] of counts.entries()) total += i * n;
    return total + head + tail.length + counts.indexOf(2) + counts.lastIndexOf(1) + counts.includes(3);
  },
  "sorting numbers, and records with ties"(p, random) {
    const jobs = Array.from({ length: random.poisson(40) + 1 }, () => ({
      rank: random.poisson(2),
      size: random.exponential(p.x),
    }));
    const weighed = (xs) => xs.reduce((total, x, i) => total + i * x, 0);
    const sizes = jobs.map(({ size }) => size + p.y).sort((a, b) => b - a);
    return weighed(sizes) + weighed(jobs.toSorted((a, b) => a.rank - b.rank).map(({ size }) => size));
  },
  "a Map that changes while it is looped over"(p, random) {
    const stock = new Map([[-0, p.x]]);
    for (let i = 0; i < 30; i++) stock.set(random.poisson(12), (stock.get(i) ?? p.y) * 1.1);
    let total = 0;
    for (const [item, amount] of stock) {
      total = 0.9 * total + amount + Math.atan(1 / item);
      if (random.bernoulli(0.5)) stock.delete(item);
      if (random.bernoulli(0.3)) stock.delete(item + 1);
      if (item < 50 && random.bernoulli(0.2)) stock.set(item + 50, p.x);
    }
    stock.delete(stock.keys().next().value);
    stock.forEach((amount, item) => (total += amount * item));
    return total + stock.size + [...stock.values()].length;
  },
  "Sets of records and of texts, and collections from outside"(p, random) {
    const [open, seen] = [new Set(), new Set(["night"])];
    let total = 0;
    for (let i = 0; i < 20; i++) {
      const job = { size: random.exponential(p.x) };
      const shift = random.bernoulli(0.5) ? "day" : "night";
      total += prices.get(shift) * seen.has(shift) + rush.has(random.poisson(2)) + open.has(job);
      seen.add(shift);
      open.add(job).add(job);
      for (const other of open) if (random.bernoulli(0.2)) total += open.delete(other) * other.size;
      if (random.bernoulli(0.05)) open.clear();
    }
    return total + open.size + seen.size;
  },
  "stored functions that share variables"(p, random) {
    const agenda = [];
    let total = 0;
    const visit = (size) => {
      let left = 2;
      const again = () => {
        total += size * left;
        if (--left > 0) agenda.push(again);
      };
      agenda.push(again);
    };
    for (let i = 0; random.bernoulli(0.8); i++) agenda.push(() => visit(i * p.x + random.exponential(p.y)));
    while (agenda.length > 0) (random.bernoulli(0.5) ? agenda.shift() : agenda.pop())();
    return total;
  },
  "objects of two classes in one array"(p, random) {
    const shapes = [];
    while (random.bernoulli(0.8)) shapes.push(new (random.bernoulli(0.5) ? Shape : Square)(random.exponential(p.x)));
    for (const shape of shapes) if (!(shape instanceof Square)) shape.area = shape.area * p.y;
    return shapes.flatMap((shape) => [...shape]).reduce((a, b) => a + b, 0);
  },
  "generators that are stored, sent values and resumed from two places"(p, random) {
    function* twice(from) {
      const levels = [p.x, p.y, 1];
      const sent = yield* countdown(from, random);
      levels[random.binomial(2, 0.5)] += sent;
      yield levels[random.binomial(2, 0.5)];
      return sent + levels[0] + (yield* countdown(from / 2, random));
    }
    const running = [twice(1), countdown(2, random)];
    let total = running[0].next().value;
    while (random.bernoulli(0.5)) running.push(twice(random.uniform()));
    for (let turn = 0; turn < 40; turn++) {
      const { value = -1, done } = running[turn % running.length].next(p.x * turn);
      total += done ? 2 * value : value;
    }
    return total;
  },
  "a generator that is begun by hand and finished by a loop"(p, random) {
    const times = countdown(2, random);
    let total = times.next().value;
    for (const time of times) total += p.x * time;
    return total + times.next().done;
  },
  "a generator that pauses in nested loops"(p, random) {
    function* rounds(scale) {
      for (let outer = 0; random.bernoulli(0.9); outer++) {
        const isWide = random.bernoulli(0.5);
        const job = { size: scale * outer };
        for (let inner = 0; inner < 9; inner++) {
          if (random.bernoulli(0.3)) continue;
          if (isWide) yield job;
          else if ((yield { size: inner }) > 0.7) break;
          job.size += isWide ? p.y : inner;
        }
      }
    }
    const [a, b] = [rounds(p.x), rounds(p.y)];
    let total = 0;
    for (let i = 0; i < 50; i++) total += (random.bernoulli(0.5) ? a : b).next(random.uniform()).value?.size ?? 0;
    return total;
  },
  "a stream for each generator, and rows of different lengths"(p, random) {
    const rows = [[p.x], [1, p.y], [p.x, 2, 3]];
    function* worker(index) {
      for (;;) {
        rows[index][random.binomial(index, 0.5)] += random.stream(`work ${index}`).exponential(p.x);
        yield random.stream(index).uniform();
      }
    }
    const workers = [0, 1, 2].map(worker);
    let total = 0;
    while (random.bernoulli(0.9)) total += workers[random.binomial(2, 0.5)].next().value;
    return rows.flat().reduce((a, b) => a * b, total);
  },
  "exceptions through calls, loops and finally"(p, random) {
    const risky = (x) => {
      if (random.bernoulli(0.3)) throw { cost: x * p.y };
      return x;
    };
    let total = 0;
    for (let i = 0; i < 9; i++) {
      try {
        try {
          total += risky(p.x);
          if (random.bernoulli(0.2)) continue;
          if (random.bernoulli(0.1)) return total;
        } finally {
          total *= 1.1;
        }
      } catch ({ cost }) {
        total -= cost;
      }
    }
    return total;
  },
  "processes with patience, preemption, a store and two runs"(p, random) {
    const sim = new Simulation();
    const [desk, lab, done] = [sim.resource(2), sim.resource(1), sim.store(3)];
    const waits = [];
    function* patient() {
      const from = sim.now;
      if (!(yield* desk.acquire({ patience: random.exponential(2) }))) return;
      waits.push(sim.now - from);
      yield* sim.wait(random.exponential(p.x));
      desk.release();
      yield* lab.use(random.exponential(0.3), { priority: random.poisson(1), preempt: true });
      yield* done.put({ from });
    }
    let stays = 0;
    function* clerk() {
      for (;;) stays += sim.now - (yield* done.get()).from + (yield* sim.wait(0.2));
    }
    sim.arrivals(random.stream("door"), p.y, patient);
    sim.run(5);
    sim.start(clerk());
    sim.run(20);
    return { wait: waits.reduce((a, b) => a + b, 0), stays, busy: desk.utilisation };
  },
};

/** Each has `initial` and `step`. */
export const chainModels = {
  "a queue of processes, run a stretch at a time": {
    initial(p, random) {
      const state = { sim: new Simulation(), waited: 0 };
      const server = state.sim.resource(1);
      state.sim.arrivals(random, 1, function* () {
        const from = state.sim.now;
        yield* server.use(random.exponential(p.x));
        state.waited += state.sim.now - from;
      });
      return state;
    },
    step(state, p) {
      state.waited = 0;
      state.sim.run(state.sim.now + 3);
      return state.waited * p.y;
    },
  },
  "a process started in each step, which keeps that step's parameters": {
    initial: () => ({ sim: new Simulation(), total: { cost: 0 } }),
    step({ sim, total }, p, random) {
      total.cost = 0;
      sim.start(
        (function* () {
          yield* sim.wait(random.exponential(3));
          total.cost += p.x * p.y;
        })(),
      );
      sim.run(sim.now + 1);
      return total.cost;
    },
  },
  "a state whose arrays are replaced in each step": {
    initial: () => ({ jobs: [], levels: [0, 0] }),
    step(state, p, random) {
      state.jobs = [...state.jobs.filter(() => random.bernoulli(0.8)), { size: random.exponential(p.x) }];
      state.levels = state.levels.map((level, i) => 0.5 * level + p.y * i + state.jobs[0].size);
      return state.levels[random.categorical(state.levels.map(() => 1))];
    },
  },
};
