import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { generatorNames } from "./generators.ts";
import { RandomSource } from "./random-source.ts";

const open = (key = {}) => new RandomSource({ seed: 1, batch: 0, ...key });
const take = (random, count) => Array.from({ length: count }, () => random.uniform());
const mean = (values) => values.reduce((sum, x) => sum + x, 0) / values.length;
const correlation = (xs, ys) => 12 * mean(xs.map((x, i) => (x - 0.5) * (ys[i] - 0.5)));

function firstOfEach(random, replications) {
  return Array.from({ length: replications }, (_, replication) => {
    random.startReplication(replication);
    return random.uniform();
  });
}

describe.each(generatorNames)("the generator %s", (generator) => {
  test("gives each position of each replication one value, whatever was drawn before", () => {
    const visit = fc.record({
      jump: fc.constantFrom(1, 1, 1, 1, 1, 1, 0, -1, 9),
      draws: fc.oneof({ weight: 12, arbitrary: fc.nat(5) }, { weight: 3, arbitrary: fc.nat(40) }, fc.nat(1200)),
      name: fc.constantFrom("a", "a", "b"),
    });
    const isPure = fc.property(fc.array(visit, { maxLength: 40, size: "max" }), (visits) => {
      const random = open({ generator });
      let replication = 50;
      return visits.every(({ jump, draws, name }) => {
        replication += jump;
        random.startReplication(replication);
        const width = 2 * draws + 2;
        const expected = new Float64Array(width);
        open({ generator })
          .stream(name)
          .generator({ replication, position: 0, width, count: width, offset: 0 }, expected);
        return take(random.stream(name), draws).every((u, i) => u === expected[i]);
      });
    });
    fc.assert(isPure, { seed: 1, numRuns: generator === "threefry" ? 150 : 4 });
  });

  test("starts neighbouring seeds and replications on unrelated numbers", () => {
    const count = generator === "threefry" ? 10_000 : 1000;
    const bySeed = Array.from({ length: count }, (_, seed) => open({ seed: seed + 1, generator }).uniform());
    for (const values of [bySeed, firstOfEach(open({ generator }), count)]) {
      expect(new Set(values).size).toBe(count);
      expect(Math.abs(mean(values) - 0.5)).toBeLessThan(4 / Math.sqrt(12 * count));
      expect(Math.abs(correlation(values.slice(1), values))).toBeLessThan(4 / Math.sqrt(count));
    }
  });
});

test("a long stream is uncorrelated at the lags where its lanes and segments meet", () => {
  const values = take(open(), 200_000);
  for (const lag of [1, 2, 32, 256, 512]) {
    expect(Math.abs(correlation(values.slice(lag), values))).toBeLessThan(4 / Math.sqrt(values.length));
  }
});

test("seed 0 is a seed, and no two keys share a replication", () => {
  expect(take(open({ seed: 0 }), 100)).toEqual(take(open({ seed: 0 }), 100));
  const keys = [...[0, 1, 2, 3, 11, -1, 2 ** 32 + 1].map((seed) => ({ seed })), { batch: 1 }, { batch: 2 ** 32 }];
  expect(new Set(keys.flatMap((key) => firstOfEach(open(key), 1000))).size).toBe(1000 * keys.length);
});

test("an unknown generator gets the nearest name", () => {
  expect(() => open({ generator: "alae" })).toThrow('Did you mean "alea"?');
});

describe("named streams", () => {
  test("are unmoved by other draws and by the order of opening", () => {
    const busy = open();
    take(busy, 7);
    for (let other = 0; other < 20; other++) take(busy.stream(`other ${other}`), 3);
    expect(take(busy.stream("arrivals"), 50)).toEqual(take(open().stream("arrivals"), 50));
  });

  test("differ for every name and path", () => {
    const random = open();
    const named = ["a", "b", "ab", "abab", "a\0", "a/b", "/"].map((name) => random.stream(name));
    const streams = [random, ...named, random.stream("a").stream("b"), random.stream("b").stream("a")];
    expect(new Set(streams.flatMap((stream) => take(stream, 100))).size).toBe(100 * streams.length);
  });

  test("need a name", () => {
    expect(() => open().stream(undefined)).toThrow("random.stream: name must be");
  });
});

test("draws counts the present replication's, over all streams", () => {
  const random = open();
  take(random, 9);
  random.startReplication(1);
  take(random, 3);
  take(random.stream("a"), 700);
  expect(random.draws).toBe(703);
});

test("seed() gives 31-bit integers that other draws do not shift, and is noticed", () => {
  const [quiet, busy] = [open(), open()];
  take(busy, 9);
  expect(busy.seedCalled).toBe(false);
  const seeds = Array.from({ length: 200 }, () => busy.seed());
  expect(busy.seedCalled).toBe(true);
  expect(seeds).toEqual(seeds.map(() => quiet.seed()));
  expect(new Set(seeds).size).toBe(200);
  expect(seeds.every((seed) => Number.isInteger(seed) && seed > 0 && seed < 2 ** 31)).toBe(true);
  quiet.startReplication(1);
  expect(seeds).not.toContain(quiet.seed());
});

test("an interceptor takes over the draws of every stream", () => {
  const random = open();
  const early = random.stream("early");
  const seen = [];
  random.interceptor = {
    draw(stream, law, args) {
      seen.push([stream.name, law.name, ...args]);
      return 1;
    },
  };
  expect([random.exponential(2), early.bernoulli(0), random.stream("late").empirical(["x", "y"])]).toEqual([
    1,
    true,
    "y",
  ]);
  expect(seen).toEqual([
    ["", "exponential", 2],
    ["early", "bernoulli", 0],
    ["late", "empirical", 2],
  ]);
});
