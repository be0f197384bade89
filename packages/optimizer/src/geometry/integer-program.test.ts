import fc from "fast-check";
import { expect, test } from "vitest";
import { optionOf, solveProgram } from "./integer-program.ts";

const VALUES = [0, 1, -1];
const small = fc.integer({ min: -9, max: 9 });
const column = fc.record({ cost: small, loads: fc.array(small, { minLength: 2, maxLength: 2 }) });
const programs = fc.record({
  columns: fc.array(column, { minLength: 2, maxLength: 6 }),
  limits: fc.array(fc.nat(6), { minLength: 2, maxLength: 2 }),
});

test("the answer to a small program meets its rows, and is nearly always the best that enumeration finds", () => {
  const isBest = fc.sample(programs, { seed: 1, numRuns: 200 }).map(({ columns, limits }) => {
    const totalOf = (values, read) => values.reduce((sum, value, k) => sum + value * read(columns[k]), 0);
    const meets = (values) => limits.every((limit, row) => totalOf(values, ({ loads }) => loads[row]) <= limit);
    const costOf = (values) => totalOf(values, ({ cost }) => cost);
    const all = columns.reduce((points) => points.flatMap((point) => VALUES.map((value) => [...point, value])), [[]]);
    const menus = columns.map(({ cost, loads }) =>
      VALUES.map((value) =>
        optionOf(
          value,
          value * cost,
          loads.map((load) => value * load),
        ),
      ),
    );
    const { values } = solveProgram({ menus, limits }, 200);
    expect(meets(values)).toBe(true);
    return costOf(values) === Math.min(...all.filter(meets).map(costOf));
  });
  expect(isBest.filter(Boolean).length).toBeGreaterThan(175);
});
