import fc from "fast-check";
import { expect, test } from "vitest";
import { standardExponential } from "../special/standard-exponential.ts";
import { plainGenerator } from "./plain-generator.ts";
import { simdGenerator } from "./simd-generator.ts";
import { threefry } from "./threefry.ts";
import { xoshiro } from "./xoshiro.ts";

// The known answers that come with Random123: counter, key, result.
test.each([
  ["0 0 0 0", "0 0 0 0", "531c7e4f 39491ee5 2c855a92 3d6abf9a"],
  ["ffffffff ffffffff ffffffff ffffffff", "ffffffff ffffffff ffffffff ffffffff", "c4189358 1c9cc83a d5881c67 6a0a89e0"],
  ["243f6a88 85a308d3 13198a2e 03707344", "a4093822 299f31d0 082efa98 ec4e6c89", "4aa71d8f 734738c2 431fc6a8 ae6debf1"],
])("Threefry gives the published answer for %s", (...texts) => {
  const [counter, key, answer] = texts.map((text) =>
    Int32Array.from(text.split(" "), (word) => Number.parseInt(word, 16)),
  );
  const words = new Int32Array(4);
  threefry(key, ...counter, words);
  expect(words).toEqual(answer);
});

test("xoshiro256+ on halves equals its definition on 64-bit words", () => {
  const s = BigUint64Array.of(0x0123456789abcdefn, 0xfedcba9876543210n, 3n, 0xffffffffffffffffn);
  const state = new Int32Array(s.slice().buffer);
  const result = new Int32Array(2);
  for (let step = 0; step < 100; step++) {
    xoshiro(state, result);
    expect(new BigUint64Array(result.buffer)[0]).toBe(BigInt.asUintN(64, s[0] + s[3]));
    const t = s[1] << 17n;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= t;
    s[3] = (s[3] << 45n) | (s[3] >> 19n);
  }
});

test("WebAssembly and JavaScript give the same uniforms and exponentials, bit for bit", () => {
  const nearby = (...places) => fc.tuple(fc.constantFrom(...places), fc.nat(20)).map(([place, more]) => place + more);
  const keys = fc.int32Array({ minLength: 4, maxLength: 4 });
  const replications = nearby(0, 2 ** 32 - 15, 2 ** 50);
  const pairs = nearby(0, 0, 120, 2 ** 37 - 600);
  const twins = fc.property(
    keys,
    replications,
    pairs,
    nearby(1, 1, 300),
    nearby(1),
    (key, replication, pair, half, rows) => {
      const fill = { replication, position: 2 * pair, width: 2 * half, count: 2 * half * rows, offset: 3 };
      const [simd, plain] = [simdGenerator(key), plainGenerator(key)].map((generator) => {
        const both = new Float64Array(2 * (fill.count + 4));
        generator(fill, both.subarray(0, fill.count + 4), both.subarray(fill.count + 4));
        return Buffer.from(both.buffer);
      });
      return simd.equals(plain);
    },
  );
  fc.assert(twins, { seed: 1, numRuns: 300 });
});

test("the standard exponential is within a few units in the last place of −log1p(−u)", () => {
  const uniforms = fc.oneof(
    fc.double({ min: 1e-300, max: 1, maxExcluded: true, noNaN: true }),
    fc.integer({ min: 1, max: 1e9 - 1 }).map((k) => k / 1e9),
  );
  const isClose = (u) => Math.abs(standardExponential(u) / -Math.log1p(-u) - 1) < 4 * Number.EPSILON;
  fc.assert(fc.property(uniforms, isClose), { seed: 1, numRuns: 5000 });
});
