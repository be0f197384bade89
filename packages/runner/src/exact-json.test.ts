import fc from "fast-check";
import { expect, test } from "vitest";
import { fromExactJson, toExactJson } from "./exact-json.ts";

test("every double survives, bit for bit, wherever it stands", () => {
  const double = fc.oneof(fc.double(), fc.constantFrom(NaN, Infinity, -Infinity, -0, 5e-324));
  const data = fc.record(
    { alone: double, nested: fc.array(fc.array(double)), typed: fc.float64Array(), text: fc.string() },
    { noNullPrototype: true },
  );
  fc.assert(
    fc.property(data, (value) => {
      expect(fromExactJson(toExactJson(value))).toStrictEqual(value);
    }),
    { seed: 1 },
  );
});
