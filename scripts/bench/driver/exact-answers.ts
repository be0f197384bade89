import { type Estimate, type TuneOptions, type TuneResult, tune } from "monro";
import { holds } from "../support/coverage.ts";
import { printTable, printTarget } from "../support/report.ts";
import { secondsOf } from "../support/timing.ts";
import { average, chosen, seedsOf } from "./trials.ts";

/** A problem whose answer is known exactly. */
export interface ExactProblem {
  readonly name: string;
  readonly model: object;
  readonly options?: TuneOptions;
  /** The parameters whose best value is unique. */
  readonly optimum: Readonly<Record<string, number | string | readonly (number | string)[]>>;
  /** The objective there. */
  readonly best: number;
  /** Whether a result is the right answer, for one who has to act on it. */
  isRight(result: TuneResult): boolean;
}

/** For each parameter, how far below and above its optimum an answer may be. At a step one of those is 0. */
export type Tolerances = Readonly<Record<string, readonly [below: number, above: number]>>;

export function isWithin(optimum: Readonly<Record<string, number>>, tolerances: Tolerances): ExactProblem["isRight"] {
  return ({ values }) =>
    Object.entries(tolerances).every(([name, [below, above]]) => {
      const miss = Number(values[name]) - optimum[name]!;
      return miss >= -below && miss <= above;
    });
}

type Reported = Estimate | { readonly value: string; readonly contenders: readonly string[] };

/** What the result says of each number or choice whose best value is known, beside that value. */
function pairsOf({ optimum }: ExactProblem, result: TuneResult): [Reported, number | string][] {
  return Object.entries(optimum).flatMap(([name, truths]) => {
    const reported: Reported[] = [result.optimum[name]!].flat();
    return [truths].flat().map((truth, i): [Reported, number | string] => [reported[i]!, truth]);
  });
}

function covers([reported, truth]: [Reported, number | string]): number {
  return "contenders" in reported
    ? Number(reported.contenders.includes(String(truth)))
    : holds(reported, Number(truth));
}

/** The width of an interval as a share of the true value, or of 1 where that is 0. */
function widthOf([reported, truth]: [Reported, number | string]): number[] {
  return "interval" in reported ? [(reported.interval[1] - reported.interval[0]) / Math.abs(Number(truth) || 1)] : [];
}

const percent = (shares: readonly number[]) => (shares.length > 0 ? 100 * average(shares) : undefined);
const median = (numbers: readonly number[]) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

async function measure(problem: ExactProblem, seeds: number) {
  const results: TuneResult[] = [];
  const seconds = await secondsOf(async () => {
    for (let seed = 1; seed <= seeds; seed++) results.push(await tune(problem.model, { ...problem.options, seed }));
  }, "cpu");
  const pairs = results.flatMap((result) => pairsOf(problem, result));
  const width = median(pairs.flatMap(widthOf));
  return {
    problem: problem.name,
    right: results.filter(problem.isRight).length,
    "optimum covered %": percent(pairs.map(covers)),
    "median width %": width === undefined ? undefined : 100 * width,
    "objective covered %": percent(results.map(({ objective }) => holds(objective, problem.best))),
    "mean work": average(results.map(({ work }) => work)),
    "CPU s a run": seconds / seeds,
  };
}

/** Tunes each problem on 20 seeds, of which 18 must give the right answer. */
export async function reportOn(problems: readonly ExactProblem[]): Promise<void> {
  const seeds = seedsOf(20);
  const rows: Awaited<ReturnType<typeof measure>>[] = [];
  for (const problem of chosen(problems)) rows.push(await measure(problem, seeds));
  printTable(`Right answers in ${seeds} seeds, and how often the 95% intervals hold the truth`, rows);
  for (const { problem, right } of rows) printTarget(`${problem}, right`, right, { atLeast: Math.floor(0.9 * seeds) });
}
