import { generate } from "astring";
import { expect, test } from "vitest";
import { readFunction } from "./read-function.ts";

const read = (code) => generate(readFunction(new Function(`return ${code}`)()).node);

test("a function that Istanbul has instrumented reads as it was written", () => {
  const counted = `(x) => {
    cov_a1().f[0]++;
    const y = (cov_a1().s[0]++, (cov_a1().b[0][0]++, x) || (cov_a1().b[0][1]++, x++, 2));
    switch (y) { case 1: cov_a1().b[1][0]++; counts().s[0]++; }
  }`;
  expect(read(counted)).toBe(read("(x) => { const y = x || (x++, 2); switch (y) { case 1: counts().s[0]++; } }"));
});
