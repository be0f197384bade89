// biome-ignore-all lint: these are other people's styles, which the compiler must refuse
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { compileGeneral } from "../../packages/engines/src/general/compile-general.ts";
import { compiledEngines, NotCompilable } from "../../packages/engines/src/index.ts";
import { planOf, subjectOf } from "../support/engines.ts";

const lines = readFileSync(new URL(import.meta.url), "utf8").split("\n");

let calls = 0;
const outside = { calls: 0, list: [], seen: new Set(), totals: new Map(), buffer: new Float64Array(1) };
class Tally {
  static made = 0;
  count = 0;
  add() {
    this.count++;
  }
}
const tally = new Tally();
const bound = ((x) => x).bind(null);
const proxy = new Proxy({}, { get: () => 1 });
const snapshot = () => structuredClone([calls, outside, tally.count, Tally.made]);

// The formatter may spread a case over lines, so the one to be named is marked.
const cases = {
  "a counter outside": [/assigns to calls/, (x) => x + calls++ /* a counter outside */],
  "a property outside": [/changes an object/, (x) => x + outside.calls++ /* a property outside */],
  "an array outside": [/changes an object/, (x) => outside.list.push(x) /* an array outside */],
  "a Set outside": [/changes an object/, (x) => x + outside.seen.add(1).size /* a Set outside */],
  "a Map outside": [/changes an object/, (x) => outside.totals.set(1, x).size /* a Map outside */],
  "a typed array outside": [/changes an object/, (x) => (outside.buffer[0] = x) /* a typed array outside */],
  "an instance outside": [/changes an object/, (x) => tally.add() ?? x /* an instance outside */],
  "a static field": [/changes an object/, (x) => x + Tally.made++ /* a static field */],
  "Object.assign": [/changes an object/, (x) => Object.assign(outside, { calls: 1 }) && x /* Object.assign */],
  "a template": [/part of a text/, (x) => `${x}`.length /* a template */],
  concatenation: [/part of a text/, (x) => ("" + x).length /* concatenation */],
  toString: [/used as a text/, (x) => x.toString().length /* toString */],
  toPrecision: [/not followed|not a function/, (x) => +x.toPrecision(2) /* toPrecision */],
  JSON: [/used as a text/, (x) => JSON.parse(JSON.stringify({ x })).x /* JSON */],
  join: [/used as a text/, (x) => [x].join().length /* join */],
  "sorting as text": [/used as a text/, (x) => [x, 2 * x].sort()[0] /* sorting as text */],
  "an index": [/an index or a key/, (x) => [1, 2][x] ?? 0 /* an index */],
  "a key of a Map": [/an index or a key/, (x) => new Map([[x, 1]]).size /* a key of a Map */],
  "an item of a Set": [/an index or a key/, (x) => new Set([x, x + 0]).size /* an item of a Set */],
  "a count": [/a key or a count/, (x) => [1, 2].slice(x).length /* a count */],
  "a test for NaN": [/is NaN/, (x) => +Number.isNaN(Math.sqrt(x - 1)) /* a test for NaN */],
  "an order with NaN": [/is NaN/, (x) => +(Math.log(x - 1) < 0) /* an order with NaN */],
  "a sign by division": [/Math.sign/, (x) => (x - 1) / Math.abs(x - 1) /* a sign by division */],
  "a bound function": [/native function bound/, (x) => bound(x) /* a bound function */],
  "a Proxy": [/Proxy/, (x) => x * proxy.any /* a Proxy */],
  "Math.random": [/native function random/, (x) => x * Math.random() /* Math.random */],
  "a seed": [/random.seed/, (x, random) => x * random.seed() /* a seed */],
  "a case": [
    /case of a switch/,
    (x) => {
      switch (Math.max(0, x - 1) /* a case */) {
        case 0:
          return 1;
        default:
          return 2;
      }
    },
  ],
  "a catch": [
    /used as a text/,
    (x) => {
      try {
        return String(x).length; /* a catch */
      } catch {
        return 0;
      }
    },
  ],
  "a finally": [
    /part of a text/,
    (x) => {
      try {
        `${x}`; /* a finally */
      } finally {
        return 1;
      }
    },
  ],
};

test.each(Object.entries(cases))("refuses %s, names its line and changes nothing", (name, [reason, fn]) => {
  const subject = subjectOf({
    parameters: { x: { start: 1.3 } },
    simulate: (p, random) => fn(random.exponential(p.x), random),
  });
  const before = snapshot();
  let refusal;
  try {
    compileGeneral(subject).open(planOf(subject)).next(1, 20);
  } catch (thrown) {
    refusal = thrown;
  }
  expect(refusal).toBeInstanceOf(NotCompilable);
  expect(refusal.message).toMatch(reason);
  const line = lines.findIndex((text) => text.includes(`/* ${name} */`)) + 1;
  expect(refusal.place).toMatch(new RegExp(`refusals.test.ts:${line}$`));
  expect(snapshot()).toEqual(before);
});

const changes = Object.entries(cases).filter(([, [reason]]) => /assigns|changes/.test(reason.source));

test.each(changes)("no compiler takes %s, so the user's own function makes the change", (_name, [, fn]) => {
  const subject = subjectOf({
    parameters: { x: { start: 1.3 } },
    simulate: (p, random) => fn(random.exponential(p.x)),
  });
  expect(() => compiledEngines(subject)((engine) => engine.open(planOf(subject)).next(1, 20))).toThrow(NotCompilable);
});

test("a field that appears only later is refused, not dropped", () => {
  const simulate = (p, random) => (random.uniform() < 0.95 ? { cost: p.x } : { cost: p.x, late: 1 });
  const subject = subjectOf({ parameters: { x: { start: 1 } }, simulate });
  expect(() => compileGeneral(subject).open(planOf(subject)).next(1, 500)).toThrow(NotCompilable);
});

test("the model's own error passes through", () => {
  const simulate = (p, random) => {
    if (random.uniform() > 0.99) throw new RangeError("too rare");
    return p.x;
  };
  const subject = subjectOf({ parameters: { x: { start: 1 } }, simulate });
  expect(() => compileGeneral(subject).open(planOf(subject)).next(1, 2000)).toThrow(RangeError);
});
