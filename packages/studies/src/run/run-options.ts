import { generatorNames, isRecord, MonroError, nearestName, showValue } from "@monro/simulation";
import type { RunOptions } from "./run-contract.ts";

type Rule = readonly [wanted: string, holds: (value: never) => boolean];

const RECORD: Rule = ["a record of names", isRecord];
const TEXT: Rule = ["text", (value) => typeof value === "string"];
const COUNT: Rule = ["a whole number above 0", (value) => Number.isSafeInteger(value) && value > 0];
const POSITIVE: Rule = ["a positive number", (value) => Number.isFinite(value) && value > 0];

const RULES: Readonly<Record<keyof RunOptions, Rule>> = {
  seed: ["a whole number", Number.isSafeInteger],
  budget: COUNT,
  precision: ["a share between 0 and 1, such as 0.01", (value) => Number.isFinite(value) && value > 0 && value < 1],
  set: RECORD,
  from: ["a result of tune, or the path of its JSON", (value) => typeof value === "string" || isRecord(value)],
  fix: RECORD,
  estimator: TEXT,
  estimatorOptions: RECORD,
  engine: ["compiled or replay", (value) => value === "compiled" || value === "replay"],
  generator: [`one of ${generatorNames.join(", ")}`, (value) => generatorNames.includes(value)],
  threads: COUNT,
  redis: TEXT,
  timeout: POSITIVE,
  concurrency: COUNT,
  retries: ["a whole number, 0 or more", (value) => Number.isSafeInteger(value) && value >= 0],
  signal: ["an AbortSignal", (value: unknown) => value instanceof AbortSignal],
  onProgress: ["a function", (value) => typeof value === "function"],
};

/** `wanted` completes "The option … must be". */
export function refuseOption(name: string, wanted: string, value: unknown): never {
  throw new MonroError("input", `The option ${name} must be ${wanted}, but is ${showValue(value)}.`);
}

/** Checks the options that all runs share. `own` names the study's further ones; any other is a slip of the pen. */
export function checkRunOptions(options: RunOptions, own?: readonly string[]): void {
  if (!isRecord(options)) throw new MonroError("input", `The options must be a record, but are ${showValue(options)}.`);
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || own?.includes(name)) continue;
    if (Object.hasOwn(RULES, name)) {
      const [wanted, holds] = RULES[name as keyof RunOptions];
      if (holds(value as never)) continue;
      // The address of a server may hold a password, so it is never shown.
      if (name === "redis") throw new MonroError("input", `The option redis must be ${wanted}, but is something else.`);
      refuseOption(name, wanted, value);
    } else if (own) {
      const nearest = nearestName(name, [...Object.keys(RULES), ...own]);
      throw new MonroError("input", `There is no option "${name}".${nearest ? ` Did you mean "${nearest}"?` : ""}`);
    }
  }
}
