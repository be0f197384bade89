import fc from "fast-check";
import { expect, test } from "vitest";
import { operation, operators, slot, Variable } from "../ir/expression.ts";
import { assign } from "../ir/statement.ts";
import { javascript } from "./javascript.ts";
import { webAssembly } from "./webassembly.ts";

const awkward = [0, -0, 1, -1, 0.5, -2.5, NaN, Infinity, -Infinity, Number.MIN_VALUE, Number.MAX_VALUE];
const floats = fc.oneof(fc.constantFrom(...awkward), fc.double());
const tests = ["and", "or", "not", "select"];

/** Applies an operator to numbers from the heap, or to constants where some are given. */
function compile(backend, operator, constants = []) {
  const { takes, gives } = operators[operator];
  const inputs = takes.map((type) => new Variable(type));
  const loads = inputs.map((input, i) =>
    assign(input, input.type === "int" ? operation("toInt", slot(0, i)) : slot(0, i)),
  );
  const result = operation(operator, ...inputs.map((input, i) => constants[i] ?? input));
  const store = assign(slot(0, 3), gives === "int" ? operation("toFloat", result) : result);
  const { heap, routines } = backend({ run: [...loads, store] }, 4);
  return (args) => {
    heap.set(args);
    routines.run();
    return heap[3];
  };
}

const backends = Object.entries({ javascript, webAssembly });

test.each(backends)("%s computes each operator as JavaScript does, for zeros and NaN too", (_name, backend) => {
  for (const [operator, { takes, evaluate }] of Object.entries(operators)) {
    const run = compile(backend, operator);
    const ints = fc.integer(
      tests.includes(operator) ? { min: 0, max: 1 } : { min: operator === "isBelow" ? 0 : -999, max: 999 },
    );
    const whole = fc.integer({ min: -(2 ** 50), max: 2 ** 50 });
    const args = fc.tuple(...takes.map((type) => (type === "int" ? ints : operator === "toInt" ? whole : floats)));
    const agrees = (given) =>
      Object.is(run(given), operator === "multiplyInts" ? evaluate(...given) + 0 : evaluate(...given));
    fc.assert(fc.property(args, agrees), { seed: 1, numRuns: 300 });
  }
});

test.each(backends)("%s takes the larger or smaller of a constant and a number exactly", (_name, backend) => {
  for (const operator of ["max", "min"]) {
    for (const constant of awkward) {
      const [first, second] = [
        compile(backend, operator, [constant]),
        compile(backend, operator, [undefined, constant]),
      ];
      const wanted = awkward.map((x) => Math[operator](constant, x));
      expect(awkward.map((x) => first([0, x]))).toEqual(wanted);
      expect(awkward.map((x) => second([x, 0]))).toEqual(wanted);
    }
  }
});
