import { parse } from "acorn";
import { expect, test } from "vitest";
import { isKink } from "./kinks.ts";

function judge(code: string): boolean {
  const [first, next] = parse(code, { ecmaVersion: "latest", allowReturnOutsideFunction: true }).body;
  return isKink(first.expression ?? first, next);
}

test.each([
  "a > b ? a : b",
  "xs[i + 1] <= s.limit ? s.limit : xs[i + 1]",
  "x < 0 ? -x : x",
  "stock > 0 ? h * stock : -b * stock",
  "a + b > 2 * c ? (a + b) / 2 : c",
  "d > q ? (d - q) ** 2 : 0",
  "if (w < 0) w = 0",
  "if (x > 0) cost += h * x; else cost -= b * x",
  "if (level > cap) { spilt += level - cap; level = cap }",
  "if (a > b) start = a; else start = b",
  "if (a > b) return a; return b",
])("%s is continuous", (code) => expect(judge(code)).toBe(true));

test.each([
  "a > b ? a : c",
  "a > b ? 1 : 0",
  "x > 0 ? x / total : 0",
  "f(a) > b ? f(a) : b",
  "xs[i++] > b ? xs[i++] : b",
  "a * a > b * b ? a : b",
  "if (w < 0) w = 1",
  "if (w < 0) { w = 0; idle++ }",
  "if (x < least) { least = x; best = i }",
  "if (a > b) x = a; else y = b",
  "if (a > b) return a",
  "if (a > b) return a; else x = b",
  "if (x > 0) return x; return 1",
  "if (x > 0) break_(x)",
  "a === b ? a : b",
])("%s may jump", (code) => expect(judge(code)).toBe(false));
