import { expect, test } from "vitest";
import { kinksIn } from "./kinks.ts";
import { readFunction } from "./read-function.ts";

function judge(code: string): boolean {
  const body = /^(if|const|let)\b/.test(code) ? code : `return ${code}`;
  const outside = "const LIMIT = 10, price = (x) => 3 * x, sample = (x) => x * Math.random();";
  return kinksIn(readFunction(new Function(`${outside} return (a, b, w, x) => { ${body} }`)())).size > 0;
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
  "const gap = a - b; f(); if (gap > 0) x = a; else x = b",
  "const late = a > b; x = late ? a : b; if (!late) w += b - a",
  "const left = 0.1 * a * b - 0.7 * a; if (left < 0) w -= 3 * left",
  "const fee = (y) => 2 * y; if (a > 0) w += fee(a) + price(a)",
  "if (x > LIMIT) x = 10",
  "let y; function f() { try { g() } catch { switch (y) { case 1: if (w < 0) w = 0 } } }",
  "new (class { clamp() { if (this.w < 0) this.w = 0 } })()",
  "if (x && w < 0) w = 0",
  "if (a > b) { const over = a - b; s.lost += over * Math.exp(x); s.level -= over }",
  "if (a > b) s.start = a; else s.start = b",
  "if (x) for (;;) list.map((y) => (y > 0 ? y : 0))",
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
  "const gap = a - b; a++; if (gap > 0) x = a; else x = b",
  "const gap = s.a - b; f(); if (gap > 0) x = s.a; else x = b",
  "const gap = s.a - b; t.a = 1; if (gap > 0) x = s.a; else x = b",
  "const gap = a - b; for (;;) { if (gap > 0) x = a; else x = b; a += 1 }",
  "const gap = a - b; { const a = 1; x = gap > 0 ? a : b }",
  "const gap = a - b; return (a) => (gap > 0 ? a : b)",
  "const gap = a - b; x = f(a++) + (gap > 0 ? a : b)",
  "const late = a > b; x = late ? a : b; return late",
  "if (a > 0) w += sample(1)",
  "const gap = a - b; const pick = () => (gap > 0 ? a : b); a++; return pick()",
  "const gap = a - b; (a = 1), (x = gap > 0 ? a : b)",
  "if (w < 0 && f()) w = 0",
  "if (a > b) { s.x = a; w = t.x } else { w = t.x; s.x = a }",
  "if (a > b) { w = 1; { let w = 2; w = x } } else w = x",
])("%s may jump", (code) => expect(judge(code)).toBe(false));
