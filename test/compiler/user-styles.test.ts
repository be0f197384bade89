import { readdirSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { compileGeneral } from "../../packages/engines/src/general/compile-general.ts";
import { compileNumeric } from "../../packages/engines/src/numeric/compile-numeric.ts";
import { expectSameGradient, gradientWithin, medianOf } from "../support/central-differences.ts";
import { compareWithReplay } from "../support/engines.ts";

const files = readdirSync(new URL("../user-styles", import.meta.url));

const errors = [];

test.each(files)("%s reaches both compilers, and gets the gradient that differences give", async (file) => {
  const { default: model } = await import(new URL(`../user-styles/${file}`, import.meta.url).href);
  const [general, fast] = [compileGeneral, compileNumeric].map((compile) =>
    compareWithReplay(compile, model, { drawMode: { scored: "discrete" } }).run.discontinuities(),
  );
  expect(fast.length > 0).toBe(general.length > 0);
  const result = await gradientWithin(model, 1e4);
  expect(result.engine).toBe("compiled");
  errors.push(...expectSameGradient(result, model, 1e4));
});

afterAll(() => {
  expect(files).toHaveLength(20);
  expect(medianOf(errors)).toBeLessThan(0.06);
});
