import fc from "fast-check";
import { expect, test } from "vitest";
import { compileGeneral } from "../../packages/engines/src/general/compile-general.ts";
import { compileNumeric } from "../../packages/engines/src/numeric/compile-numeric.ts";
import { expectSameGradient, gradientWithin, medianOf } from "../support/central-differences.ts";
import { compareWithReplay } from "../support/engines.ts";
import { chainPrograms, modelOf, objectPrograms, replicationPrograms } from "../support/programs.ts";

const seed = 1;
const programs = fc.oneof(replicationPrograms, chainPrograms);
const drawModes = fc.record({ scored: fc.constantFrom("none", "discrete", "all") }, { noNullPrototype: true });

test.each([
  ["the general compiler", compileGeneral],
  ["the numeric compiler in forward mode", (subject) => compileNumeric(subject, { mode: "forward" })],
  ["the numeric compiler on a tape", (subject) => compileNumeric(subject, { mode: "tape" })],
])("%s gives the original's values bit for bit, and replay's derivatives", (_name, compile) => {
  const agrees = fc.property(programs, drawModes, (program, drawMode) => {
    compareWithReplay(compile, modelOf(program), { drawMode, rows: 2, calls: 25, tolerance: 2e-3 });
  });
  fc.assert(agrees, { seed, numRuns: 20 });
});

test("with generators and collections too, the numeric compiler gives replay's values and derivatives", () => {
  const modes = fc.constantFrom("forward", "tape");
  const agrees = fc.property(objectPrograms, modes, (program, mode) => {
    const compile = (subject) => compileNumeric(subject, { mode });
    compareWithReplay(compile, modelOf(program), {
      drawMode: { scored: "discrete" },
      rows: 2,
      calls: 25,
      tolerance: 2e-3,
    });
  });
  fc.assert(agrees, { seed, numRuns: 4, endOnFailure: true });
});

test("with no estimator named, the gradient agrees with a long run of central differences", async () => {
  const errors = [];
  const agrees = fc.asyncProperty(programs, async (program) => {
    const model = modelOf(program);
    const result = await gradientWithin(model, 3e4);
    expect(result.engine).toBe("compiled");
    errors.push(...expectSameGradient(result, model, 3e4));
  });
  await fc.assert(agrees, { seed, numRuns: 4, endOnFailure: true });
  expect(medianOf(errors)).toBeLessThan(0.05);
});
