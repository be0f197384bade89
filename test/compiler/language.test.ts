// biome-ignore-all lint: these are other people's styles, which the compiler must take
import { describe, expect, test } from "vitest";
import { compileGeneral } from "../../packages/engines/src/general/compile-general.ts";
import { NotCompilable } from "../../packages/engines/src/index.ts";
import { compileNumeric } from "../../packages/engines/src/numeric/compile-numeric.ts";
import { Calendar } from "../../packages/simulation/src/index.ts";
import { compareWithReplay } from "../support/engines.ts";
import * as library from "./imported.js";
import { HeapOfOldStyle, Tariff, triple } from "./imported.js";

/** Runs a function of two moving numbers, and expects these kinds of discontinuity. The numeric compiler may refuse it. */
function expectDiscontinuities(fn, kinds) {
  const model = {
    parameters: { x: { start: 1.3 }, y: { start: 0.7 } },
    simulate: (p, random) => fn(random.exponential(p.x), random.normal(p.y, 1), random),
  };
  const { run, rows } = compareWithReplay(compileGeneral, model);
  expect([...new Set(run.discontinuities().map(({ kind }) => kind))]).toEqual(kinds);
  expect(rows.slopes.some((slope) => slope !== 0)).toBe(true);
  try {
    expect(compareWithReplay(compileNumeric, model).run.discontinuities().length).toBeGreaterThanOrEqual(kinds.length);
  } catch (thrown) {
    if (!(thrown instanceof NotCompilable)) throw thrown;
  }
}

class Meter {
  static unit = 2;
  static #offset = 0.5;
  #rate;
  constructor(rate) {
    this.#rate = rate;
  }
  static shifted(x) {
    return x + Meter.#offset;
  }
  #scale(x) {
    return x * this.#rate * Meter.unit;
  }
  charge(x) {
    return #rate in this ? this.#scale(x) : 0;
  }
}
class PeakMeter extends Meter {
  #rate = 7;
  charge(x) {
    return super.charge(x) + this.#rate * x;
  }
}
PeakMeter.prototype.added = function (x) {
  return this.charge(x) / 2;
};
const meter = new PeakMeter(3);
const prices = new Map([["day", { of: (x) => 2 * x }]]);
const weights = new Float64Array([0.25, 0.75]);
const settings = {
  base: 2,
  get doubled() {
    return this.base * 2;
  },
  nested: [
    [1, 2],
    [3, 4],
  ],
};
settings.self = settings;
const { max: larger } = Math;
const isEven = (n) => n === 0 || isOdd(n - 1);
const isOdd = (n) => n !== 0 && isEven(n - 1);

describe("smooth code gives replay's slopes and no discontinuity", () => {
  test.each(
    Object.entries({
      operators: (a, b) => -a + (+b * a ** 2) / (1 + b * b) - 2 ** b,
      "compound assignment": (a, b) => {
        const o = { v: [a] };
        let i = 0;
        o.v[i++] *= b;
        o.v[0] **= 2;
        o.v[0]--;
        return o.v[0]++ + ++a + i;
      },
      "order of evaluation": (a, b) => a + (a = b * 2) * a - ((b += 1), b),
      "operands that are not numbers": (a, b) => a * "2" + true + (b - null) + a / [4],
      "an object with valueOf": (a, b) => {
        const money = { valueOf: () => a };
        return money * b + (money + 1);
      },
      closures: (a, b) => {
        const counter = (total) => (step) => (total += step);
        const add = counter(a);
        add(b);
        return add(a * b);
      },
      "closures made in a loop": (a) => {
        const fs = [];
        for (let i = 1; i < 4; i++) fs.push(() => a ** i);
        return fs[0]() + fs[2]();
      },
      imports: (a, b) => triple(a) + library.triple(b) + library["triple"](a) + new Tariff(b).bill(a),
      "a module as a value": (a) => [library][0].triple(a),
      recursion: (a) => {
        const power = (n) => (n ? a * power(n - 1) : 1);
        return isEven(4) ? power(3) : 0;
      },
      "defaults, rest and arguments": (a, b) =>
        (function (x, y = x * b, { z = y + 1 } = {}, ...more) {
          return x + y + z + more[0] + arguments[3];
        })(a, undefined, {}, b),
      "destructuring and spread": (a, b) => {
        let [x, ...ys] = [a, b, a * b];
        const { u, ...others } = { u: x, ...{ v: ys[1] } };
        [ys[0], x] = [x, ys[0]];
        return u + 2 * others.v + 3 * ys[0] + x;
      },
      "array methods": (a, b) =>
        [a, [b]]
          .flat()
          .concat(a)
          .map((x, i) => x * (i + 1))
          .toReversed()
          .slice(1)
          .reduceRight((x, y) => x - y),
      "a closed-over instance with private fields": (a, b) => meter.charge(a) + meter.added(b) + Meter.shifted(a),
      "a class within the model": (a, b) => {
        class Box {
          static made = a * 2;
          size = b * a;
          static {
            this.made += b;
          }
          get half() {
            return this.size / 2;
          }
          set half(x) {
            this.size = 2 * x;
          }
        }
        const box = new Box();
        box.half += a;
        return box.size + Box.made;
      },
      "closed-over data": (a, b) =>
        prices.get("day").of(a) * weights[1] + settings.self.doubled * settings.nested[1][0] * b,
      "Map and Set": (a, b) => {
        const m = new Map([[1, a]]).set("b", b);
        const s = new Set([1, "b"]);
        let total = 0;
        for (const k of s) total += m.get(k);
        m.forEach((x) => (total *= x));
        return total;
      },
      "typed arrays": (a, b) => {
        const xs = new Float64Array(3).fill(a);
        xs[1] += b;
        xs[7] = a;
        xs[2] = true;
        xs.subarray(1)[0] *= b;
        [xs[0], xs[9]] = [xs[1], 4];
        return xs.map((x) => x * x).reduce((x, y) => x + y) + xs.length + (xs[7] ?? 0) + Math.max(...xs);
      },
      "sorting numbers": (a, b) =>
        [a, b, 1].sort((x, y) => y - x)[0] + 2 * Float64Array.of(a, b, Infinity, Infinity).sort()[0],
      "max, min and abs": (a, b) =>
        larger(a, b) + Math.min(...[a, b, 1]) + Math.abs(b) + Math.max.apply(null, [b]) + [b].map(Math.abs)[0],
      "hypot of three": (a, b) => Math.hypot(a, b, 0.3),
      "kinks written as branches": (a, b) => {
        let w = a - 1;
        if (w < 0) w = 0;
        return w + (a > b ? a : b) + (b < 0 ? -b : b);
      },
      "switch and labels": (a, b) => {
        let total = 0;
        outer: for (const kind of ["x", "y", "z"]) {
          switch (kind) {
            case "x":
              total += a;
            case "y":
              total += b;
              continue outer;
            default:
              break outer;
          }
        }
        return total;
      },
      "try and finally": (a, b) => {
        try {
          try {
            throw { a };
          } finally {
            b *= 2;
          }
        } catch ({ a: caught }) {
          return caught * b;
        }
      },
      generators: (a, b) => {
        function* g() {
          const x = a * (yield b);
          yield* [x];
        }
        const it = g();
        return it.next().value + it.next(b).value;
      },
      "optional chains": (a, b) => {
        const o = {
          f: null,
          g() {
            return this.v;
          },
          v: a,
        };
        return (o.f?.(b) ?? b) + o?.g?.() + (o.none?.x.y.z ?? 1) + o?.["v"];
      },
      "logical assignment": (a, b) => {
        const o = { n: 0, m: 1 };
        o.v ??= a;
        o.n ||= b;
        o.m &&= a * b;
        return o.v + o.n + o.m;
      },
      structuredClone: (a, b) => {
        const shared = [a];
        const copy = structuredClone({ shared, again: shared, m: new Map([[1, b]]) });
        copy.shared[0] *= 2;
        return copy.again[0] + shared[0] + copy.m.get(1);
      },
      "tests of type": (a, b) =>
        typeof a === "number" &&
        a.constructor === Number &&
        !(a instanceof Object) &&
        Number.isFinite(a) &&
        !isNaN(b) &&
        a !== undefined
          ? (a.value ?? a) * Number(b)
          : 0,
      "comparison with infinity": (a) => (a < Infinity ? 2 * a : 0),
      "template strings of plain values": (a) => ({ k1: a })[`k${1}`],
      "a steep function of what does not move": (a) => a + Math.sqrt(a - a) + 0 * Math.sqrt(0 * a),
    }),
  )("%s", (_name, fn) => {
    expectDiscontinuities(fn, []);
  });
});

describe("code that can jump gives replay's slopes and a discontinuity", () => {
  const comparisons = {
    "an if": (a, b) => (a < b ? a : 2),
    "equality with a clamped number": (a, b) => (Math.max(0, b) === 0 ? a : 0),
    "loose equality": (a, b) => (Math.max(0, b) != "0" ? a : 0),
    "Object.is": (a, b) => (Object.is(Math.max(a, b), a) ? a : 0),
    truthiness: (a, b) => Math.max(0, b) || a,
    negation: (a, b) => a * !Math.max(0, b),
    Boolean: (a, b) => a * [Math.max(0, b)].filter(Boolean).length,
    "a predicate that returns a number": (a, b) => a * [b].some((x) => Math.max(0, x)),
    "a method by a computed name": (a, b) => a * [b][["some"][0]]((x) => Math.max(0, x)),
    indexOf: (a, b) => a * [a, b].indexOf(Math.min(a, b)),
    includes: (a, b) => a * [Math.max(0, b)].includes(0),
    "Math.sign": (a, b) => a * Math.sign(b),
    "Math.atan2": (a, b) => Math.atan2(b, -a),
    "sorting records": (a, b) =>
      [
        { t: a, w: 1 },
        { t: b, w: 2 },
      ].sort((x, y) => x.t - y.t)[0].w * a,
    "sorting indices": (a, b) => {
      const xs = [a, b];
      return a * [0, 1].sort((i, j) => xs[i] - xs[j])[0];
    },
    "a heap from a library": (a, b) => {
      const heap = new HeapOfOldStyle();
      for (const x of [a, b, 1]) heap.push(x);
      return heap.pop();
    },
    "the calendar": (a, b) => {
      const calendar = new Calendar();
      calendar.schedule(a, 1);
      calendar.schedule(b * b, 2);
      return calendar.next() * calendar.now;
    },
  };
  const roundings = {
    "Math.floor": (a, b) => Math.floor(a) * b,
    remainder: (a, b) => (a % 0.3) + (5 % (1 + b * b)),
    "bit operators": (a, b) => a * ((a | 0) + ~~b + (a >> 1)),
    toFixed: (a, b) => a * Number(b.toFixed(1)),
    parseInt: (a, b) => a * parseInt(3 + b * b),
    "an array of integers": (a, b) => {
      const xs = new Int32Array(1);
      xs[0] = 3 * a;
      return xs[0] * b;
    },
  };
  test.each(Object.entries(comparisons))("%s", (_name, fn) => {
    expectDiscontinuities(fn, ["comparison"]);
  });
  test.each(Object.entries(roundings))("%s", (_name, fn) => {
    expectDiscontinuities(fn, ["rounding"]);
  });
});
