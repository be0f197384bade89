import { parseArgs } from "node:util";
import { type Estimate, type TuneOptions, type TuneResult, tune } from "monro";

const { values } = parseArgs({ options: { seeds: { type: "string" }, only: { type: "string" } } });

/** The number of seeds: `--seeds` lowers it for a quick look. */
export function seedsOf(full: number): number {
  return Math.min(full, Number(values.seeds ?? full));
}

/** The problems whose name matches the pattern given as `--only`. */
export function chosen<Problem extends { name: string }>(problems: readonly Problem[]): Problem[] {
  return problems.filter(({ name }) => new RegExp(values.only ?? "").test(name));
}

/** One run with default settings for each of the seeds 1, 2, … */
export async function trials(model: object, seeds: number, options: TuneOptions): Promise<TuneResult[]> {
  const results: TuneResult[] = [];
  for (let seed = 1; seed <= seeds; seed++) results.push({ ...(await tune(model, { ...options, seed })), history: [] });
  return results;
}

/** The estimates of all free numbers, in the order of the model's parameters. */
export function coordinatesOf({ optimum }: TuneResult): Estimate[] {
  return Object.values(optimum).flat();
}

export function average(numbers: readonly number[]): number {
  return numbers.reduce((sum, number) => sum + number, 0) / numbers.length;
}

export type Point = Record<string, number | number[]>;

/** The optimum's values, as the option `set` takes them. */
export function pointOf({ optimum }: TuneResult): Point {
  const plain = (own: Estimate | Estimate[]) => (Array.isArray(own) ? own.map(({ value }) => value) : own.value);
  return Object.fromEntries(Object.entries(optimum).map(([name, own]) => [name, plain(own)]));
}
