import type { Estimate } from "monro";
import { type OperatorOptions, truncatedHorizon } from "monro/estimators";
import type { Case } from "../cases/case.ts";
import { overLimitAt, sojournAt } from "../cases/lecuyer-1992.ts";
import { BUDGETS, type ErrorRow, errorTables } from "../cases/mean-square-errors.ts";
import { meanOf, streamOf } from "../measures.ts";
import type { Line, Table } from "../table.ts";

type Measurement = Pick<Estimate, "value" | "stderr">;
type Schedule = Pick<ErrorRow, "variant" | "p" | "gamma">;

function fraction(power: number): string {
  const under = [1, 2, 3, 4, 5].find((factor) => Number.isInteger(power * factor))!;
  return under === 1 ? `${power}` : `${power * under}/${under}`;
}

const nameOf = ({ variant, p, gamma }: Schedule): string =>
  `${variant}, p = ${fraction(p)}${gamma === undefined ? "" : `, γ = ${fraction(gamma)}`}`;

const measuredErrors = new Map<string, Promise<Measurement>>();

/** The mean square error of independent estimates at one budget. CLR and CLRD are given the exact mean, as in the paper. */
function meanSquareError(
  problem: Case,
  { variant, p, gamma }: Schedule,
  step: number,
  size: number,
  effort: number,
): Promise<Measurement> {
  const options = { variant, p, gamma, step, size, centre: problem.mean };
  const key = JSON.stringify([problem.label, options, effort]);
  const estimates = effort * Math.max(200, Math.min(2e4, 1e6 / size));
  const measure = async () =>
    meanOf(
      (await streamOf(problem, truncatedHorizon, options, estimates)).map(
        ({ slope }) => (slope - problem.derivative) ** 2,
      ),
    );
  if (!measuredErrors.has(key)) measuredErrors.set(key, measure());
  return measuredErrors.get(key)!;
}

/** β, where the mean square error falls like C^−β from a budget of 10³ to one of 10⁵. */
async function rateOf(problem: Case, schedule: Schedule, step: number, effort: number): Promise<Measurement> {
  const early = await meanSquareError(problem, schedule, step, 1e3, effort);
  const late = await meanSquareError(problem, schedule, step, 1e5, effort);
  const span = Math.log(100);
  return {
    value: Math.log(early.value / late.value) / span,
    stderr: Math.hypot(early.stderr / early.value, late.stderr / late.value) / span,
  };
}

/** Tables 1 to 3, in the columns of these budgets. */
export function errorTablesAt(budgets: readonly number[]): Table[] {
  return errorTables.map(({ title, problem, step, rows }) => ({
    title: `${title}. Mean square errors; the exact column is recomputed, and the printed differences of Tables 1 and 2 are too high`,
    lines: rows.flatMap((row) =>
      BUDGETS.flatMap((size, column): Line[] => {
        const measure: Line["measure"] = (effort) => meanSquareError(problem, row, step, size, effort);
        const line = {
          row: nameOf(row),
          estimator: `C = ${size}`,
          printed: row.printed[column],
          exact: row.recomputed[column]!,
          exactError: row.stderr[column],
          meanSquare: true,
          measure,
        };
        return budgets.includes(size) ? [line] : [];
      }),
    ),
  }));
}

const rateBetween = (errors: readonly number[]): number => Math.log(errors[2]! / errors[4]!) / Math.log(100);

export const table1Slopes: Table = {
  title: "Table 1: minus the slope of log mean square error against log budget, from 10³ to 10⁵. To agree within 0.1",
  lines: errorTables[0]!.rows.map((row) => ({
    row: nameOf(row),
    estimator: "β",
    printed: rateBetween(row.printed).toFixed(2),
    exact: rateBetween(row.recomputed),
    tolerance: 0.1,
    measure: (effort) => rateOf(errorTables[0]!.problem, row, errorTables[0]!.step, effort),
  })),
};

function theoremLine(problem: Case, schedule: Schedule, step: number, beta: number): Line {
  const measure: Line["measure"] = (effort) => rateOf(problem, schedule, step, effort);
  return {
    row: nameOf(schedule),
    estimator: problem.label,
    printed: fraction(beta),
    exact: beta,
    tolerance: 0.15,
    measure,
  };
}

export const theoremRates: Table = {
  title: "Theorems 1 to 3: β in the limit, beside β from 10³ to 10⁵. To agree within 0.15",
  lines: [
    theoremLine(sojournAt(0.25), { variant: "fd-forward", p: 1 / 3, gamma: 1 / 3 }, 0.1, 1 / 2),
    theoremLine(sojournAt(0.25), { variant: "fd-central", p: 1 / 2, gamma: 1 / 4 }, 0.1, 2 / 3),
    theoremLine(overLimitAt(0.25), { variant: "fdc-forward", p: 1 / 2, gamma: 1 / 2 }, 0.01, 2 / 3),
    theoremLine(overLimitAt(0.25), { variant: "fdc-central", p: 2 / 3, gamma: 1 / 3 }, 0.01, 4 / 5),
    theoremLine(sojournAt(0.25), { variant: "fdc-forward", p: 1, gamma: 1 }, 0.1, 1),
    theoremLine(sojournAt(0.25), { variant: "fdc-central", p: 1, gamma: 1 }, 0.1, 1),
    theoremLine(sojournAt(0.25), { variant: "ipa", p: 1 }, 0.1, 1),
    theoremLine(sojournAt(0.25), { variant: "lr", p: 1 / 3 }, 0.1, 1 / 2),
    theoremLine(sojournAt(0.25), { variant: "clr", p: 1 / 2 }, 0.1, 2 / 3),
  ],
};

/** With so large a p, the schedule is one run of `length` steps. */
const oneRun = (variant: string, length: number, { mean }: Case): OperatorOptions => ({
  variant,
  p: 1e9,
  size: length,
  centre: mean,
});

function biasLine(problem: Case, variant: string, length: number, exact: number): Line {
  const measure: Line["measure"] = async (effort) => {
    const records = await streamOf(problem, truncatedHorizon, oneRun(variant, length, problem), 1e5 * effort);
    return meanOf(records.map(({ slope }) => length * (slope - problem.derivative)));
  };
  return { row: problem.label, estimator: `t × bias, t = ${length}`, exact, measure };
}

function spreadLine(
  problem: Case,
  name: string,
  variant: string,
  power: number,
  exact: number,
  of: "slope" | "objective" = "slope",
): Line {
  const length = 4000;
  const measure: Line["measure"] = async (effort) => {
    const records = await streamOf(problem, truncatedHorizon, oneRun(variant, length, problem), 2000 * effort);
    const centre = of === "slope" ? problem.derivative : problem.mean;
    return meanOf(records.map((record) => length ** power * (record[of] - centre) ** 2));
  };
  return { row: problem.label, estimator: `${name}, t = ${length}`, meanSquare: true, exact, measure };
}

function constantLines(problem: Case, length: number, [bias, ofMean, ofIpa, ofLr, ofClr]: readonly number[]): Line[] {
  return [
    biasLine(problem, "ipa", length, bias!),
    spreadLine(problem, "t × Var(h)", "ipa", 1, ofMean!, "objective"),
    spreadLine(problem, "t × Var(IPA)", "ipa", 1, ofIpa!),
    spreadLine(problem, "Var(LR) / t", "lr", -1, ofLr!),
    spreadLine(problem, "Var(CLR)", "clr", 0, ofClr!),
  ];
}

export const rateConstants: Table = {
  title: "§4: the limits behind those rates, for one run of t customers",
  lines: [
    ...constantLines(sojournAt(0.25), 40, [-1.77777778, 0.308641975, 20.1920439, 1.77777778, 8.09876543]),
    ...constantLines(sojournAt(0.5), 150, [-20, 9, 480, 4, 52]),
    biasLine(overLimitAt(0.25), "clrd", 20, -1.1506),
    spreadLine(overLimitAt(0.25), "Var(LR) / t", "lr", -1, 0.0396600348),
  ],
};
