// Prints the tables of the five papers as printed, exact and measured. Exits with 1 if a measurement disagrees.
// Usage: npm run reproduce -- [paper …] [--effort E], where effort 1 takes about the papers' own sample sizes.
import { parseArgs } from "node:util";
import { printTable, printTarget } from "../bench/support/report.ts";
import { BUDGETS } from "./cases/mean-square-errors.ts";
import { type MeasuredLine, measureTable, type Table } from "./table.ts";
import * as apa from "./tables/gaivoronski-1992.ts";
import * as glynn from "./tables/glynn-1987.ts";
import * as unified from "./tables/lecuyer-1990.ts";
import * as rates from "./tables/lecuyer-1992.ts";
import * as interchange from "./tables/lecuyer-1995.ts";

const PAPERS: Readonly<Record<string, readonly Table[]>> = {
  "glynn-1987": [glynn.queue, glynn.finiteHorizon, glynn.steadyState, glynn.lagSums],
  "lecuyer-1990": [
    unified.exponentialService,
    unified.secondDerivative,
    unified.twoPointService,
    unified.table1,
    unified.table2,
    unified.table3,
    unified.table3Variances,
    unified.uniformLifetimes,
    unified.closedNetwork,
  ],
  "lecuyer-1992": [...rates.errorTablesAt(BUDGETS), rates.table1Slopes, rates.theoremRates, rates.rateConstants],
  "gaivoronski-1992": [apa.examples, apa.figure1, apa.figure4],
  "lecuyer-1995": [
    interchange.fixedHorizonCurve,
    interchange.fixedHorizonVariances,
    interchange.twoPointCurve,
    interchange.busyCycleCurves,
  ],
};

const digits = (value: number, count: number): string => String(Number(value.toPrecision(count)));

function rowOf({
  row,
  estimator,
  printed,
  exact,
  value,
  stderr,
  agrees,
}: MeasuredLine): Record<string, string | undefined> {
  const measured = `${digits(value, 5)} ± ${digits(1.96 * stderr, 2)}`;
  return {
    case: row,
    what: estimator,
    printed: printed?.toString(),
    exact: digits(exact, 6),
    "measured, 95%": measured,
    agrees: agrees ? "yes" : "NO",
  };
}

const { values, positionals } = parseArgs({
  options: { effort: { type: "string", default: "1" } },
  allowPositionals: true,
});
const effort = Number(values.effort);
if (!(effort >= 0.1) || positionals.some((paper) => !Object.hasOwn(PAPERS, paper))) {
  console.error(`Give any of ${Object.keys(PAPERS).join(", ")}, and an --effort of at least 0.1.`);
  process.exit(2);
}

for (const paper of positionals.length > 0 ? positionals : Object.keys(PAPERS)) {
  const lines: MeasuredLine[] = [];
  for (const table of PAPERS[paper]!) {
    const measured = await measureTable(table, effort);
    printTable(`${paper}, ${table.title}.`, measured.map(rowOf));
    lines.push(...measured);
  }
  printTarget(`${paper}: lines of ${lines.length} that disagree`, lines.filter(({ agrees }) => !agrees).length, {
    atMost: 0,
  });
}
