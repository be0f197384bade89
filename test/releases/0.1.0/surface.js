import { writeFileSync } from "node:fs";
import { lifetimesCsv, requestsCsv } from "./tables.ts";

/** The command lines whose JSON fields are stored. They run in a folder that `writeTables` has filled. */
export const lines = [
  "tune age-replacement --budget 5000 --starts 2 --seed 2 --set failureCost=4 --threads 1",
  "evaluate mm1 --fix service=0.5 --precision 0.2 --engine replay --generator alea --threads 1",
  "gradient newsvendor --hessian --budget 2000 --estimator auto --threads 1",
  "whatif mm1 --vary service=0.3:0.6 --points 3 --method common-numbers --budget 20000 --threads 1",
  "fit lifetimes.csv --time-column time --event-column event --failed 1",
  "replace lifetimes.csv --planned-cost 1 --failure-cost 5 --budget 20000",
  "capacity requests.csv --servers 2 --target p95=3 --budget 20000",
];

export function writeTables(folder) {
  writeFileSync(`${folder}/lifetimes.csv`, lifetimesCsv);
  writeFileSync(`${folder}/requests.csv`, requestsCsv);
}

/** Every field of a JSON document with its type, such as `curve[].at: number`. */
export function fieldsOf(value, path = "") {
  if (value === null || path === ".warnings") return [];
  if (typeof value !== "object") return [`${path.slice(1)}: ${typeof value}`];
  const step = (key) => (Array.isArray(value) ? `${path}[]` : `${path}.${key}`);
  return [...new Set(Object.entries(value).flatMap(([key, part]) => fieldsOf(part, step(key))))];
}
