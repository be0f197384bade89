import { describe, expect, test } from "vitest";
import { measureTable } from "../../scripts/reproduce/table.ts";
import * as apa from "../../scripts/reproduce/tables/gaivoronski-1992.ts";
import * as glynn from "../../scripts/reproduce/tables/glynn-1987.ts";
import * as unified from "../../scripts/reproduce/tables/lecuyer-1990.ts";
import * as rates from "../../scripts/reproduce/tables/lecuyer-1992.ts";
import * as interchange from "../../scripts/reproduce/tables/lecuyer-1995.ts";

// `npm run reproduce` runs these tables at the papers' own sizes, with the ones that are too slow for a test.

/** Every line agrees with its exact value, and its error is below `power` of its scale. */
async function expectTable(table, effort, power) {
  const lines = await measureTable(table, effort);
  const show = ({ row, estimator, value, stderr, exact }) => `${row}, ${estimator}: ${value} ± ${stderr}, not ${exact}`;
  expect(lines.length).toBeGreaterThan(0);
  expect(lines.filter(({ agrees }) => !agrees).map(show)).toEqual([]);
  expect(lines.filter(({ stderr, scale, exact }) => !(stderr < power * (scale ?? Math.abs(exact)))).map(show)).toEqual(
    [],
  );
  return lines;
}

const only = (table, keep) => ({ ...table, lines: table.lines.filter(keep) });
const linesOf = (lines, name) => lines.filter(({ estimator }) => estimator === name);

/** The geometric mean, over the rows that have both, of one estimator's standard error over another's. */
function errorRatio(lines, name, other) {
  const logs = linesOf(lines, name).flatMap(({ row, stderr }) =>
    linesOf(lines, other).flatMap((line) => (line.row === row ? [Math.log(stderr / line.stderr)] : [])),
  );
  return Math.exp(logs.reduce((sum, log) => sum + log) / logs.length);
}

describe("L'Ecuyer (1990)", () => {
  test("§4.1: IPA and LR are both right, and IPA is far more precise", async () => {
    const lines = await expectTable(
      only(unified.exponentialService, ({ row, estimator }) => row === "θ = 0.5" || !estimator.startsWith("variance")),
      0.1,
      0.15,
    );
    expect(errorRatio(lines, "LR", "IPA")).toBeGreaterThan(3);
  });

  test("§4.1: both Hessians are right, and the printed one is not", async () => {
    await expectTable(
      only(unified.secondDerivative, ({ row }) => row === "θ = 0.5"),
      0.1,
      0.1,
    );
  });

  test("§4.2 and §4.3: IPA gives 0 where a probability moves, and is right where a size does", async () => {
    await expectTable(unified.twoPointService, 0.1, 0.1);
  });

  test("Tables 1 and 2: the hybrid is right, and noisier for each replication than common differences", async () => {
    const lines = [];
    for (const table of [unified.table1, unified.table2]) {
      lines.push(...(await expectTable(table, 0.1, 0.06)).map((line) => ({ ...line, row: table.title + line.row })));
    }
    expect(errorRatio(lines, "SF-IPA", "FDC")).toBeGreaterThan(1.3);
    expect(
      errorRatio(
        lines.filter(({ row }) => row.endsWith("0.9")),
        "SF-IPA",
        "FDC",
      ),
    ).toBeGreaterThan(2);
  });

  test("Table 3: all four are right; IPA is by far the best, then SF2, and MC is little better than SF1", async () => {
    const lines = await expectTable(
      only(unified.table3, ({ row }) => !row.includes("of 50")),
      0.05,
      0.15,
    );
    expect(errorRatio(lines, "SF2", "IPA")).toBeGreaterThan(5);
    expect(errorRatio(lines, "SF1", "SF2")).toBeGreaterThan(1.3);
    expect(errorRatio(lines, "SF1", "MC")).toBeGreaterThan(1);
    expect(errorRatio(lines, "SF1", "MC")).toBeLessThan(1.6);
  });

  test("§4.7: where the support moves IPA is right, and LR has the wrong sign", async () => {
    const lines = await expectTable(unified.uniformLifetimes, 0.1, 0.05);
    expect(linesOf(lines, "LR (biased)").map(({ value }) => Math.sign(value))).toEqual([-1, -1, -1]);
  });

  test("§4.8: a closed Jackson network", async () => {
    await expectTable(unified.closedNetwork, 0.1, 0.1);
  });
});

describe("Glynn (1987)", () => {
  test("§2: the M/M/1 queue", async () => {
    await expectTable(
      only(glynn.queue, ({ row }) => !row.endsWith("1.25")),
      0.2,
      0.08,
    );
  });

  test("§3 and §4: fixed and random horizons, and the step too many of (4.5)", async () => {
    await expectTable(glynn.finiteHorizon, 0.2, 0.04);
  });

  test("§4 and §5: Algorithms A and B and the lag window, and the bias without the last score", async () => {
    await expectTable(glynn.steadyState, 0.1, 0.04);
  });

  test("§5: a fixed window gives the partial sum of (5.1)", async () => {
    await expectTable(glynn.lagSums, 0.2, 0.015);
  });
});

describe("L'Ecuyer (1992)", () => {
  test("Table 1 at a budget of 10, against the recomputed errors", async () => {
    await expectTable(rates.errorTablesAt([10])[0], 0.1, 0.2);
  });
});

describe("Gaivoronski, Shi and Sreenivas (1992)", () => {
  test("§3: IPA is right where the event-order term has mean 0", async () => {
    await expectTable(apa.examples, 0.02, 0.15);
  });

  test("Figure 1: IPA is biased, and APA makes up the difference", async () => {
    await expectTable(
      only(apa.figure1, ({ row }) => /μ = (10|3|2|1\.6)$/.test(row)),
      0.04,
      0.08,
    );
  });

  test("Figure 4: IPA is 0, and APA is the whole derivative", async () => {
    await expectTable(apa.figure4, 0.02, 0.03);
  });
});

describe("L'Ecuyer (1995)", () => {
  test("§4.1: a fixed horizon", async () => {
    await expectTable(interchange.fixedHorizonCurve, 0.1, 0.2);
  });

  test("§4.2: two service times", async () => {
    await expectTable(interchange.twoPointCurve, 0.05, 0.05);
  });

  test("§4.3: a busy cycle", async () => {
    await expectTable(interchange.busyCycleCurves, 0.06, 0.2);
  });
});
