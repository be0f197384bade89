import {
  type Family,
  type LifetimeOptions,
  type Lifetimes,
  quote,
  readLifetimes,
  refuse,
  type TableFile,
} from "@monro/data";
import { suggestName, type Warning } from "@monro/simulation";
import { checkAlreadyRead, checkOptionNames, LIFETIME_OPTIONS } from "../from-data/data-options.ts";
import type { FitOptions, FitResult, LawFit, UnfittedGroup } from "./fit-contract.ts";
import { FAMILY_NAMES, type FittedSample, fitSample } from "./fit-sample.ts";

/** The fits to a whole table, and to each of its types of asset. */
export interface FittedTable {
  readonly lifetimes: Lifetimes;
  readonly whole: FittedSample;
  readonly groups: ReadonlyMap<string, FittedSample | UnfittedGroup> | undefined;
  readonly result: FitResult;
}

/** The family that `--family` names. */
export function familyNamed(given: string): Family {
  const name = String(given).toLowerCase();
  return (
    FAMILY_NAMES.find((family) => family === name) ??
    refuse(`--family: there is no family ${quote(name)}. ${suggestName(name, FAMILY_NAMES)}`)
  );
}

/** A warning for each group that has no fit. */
function unfittedWarnings(groups: Readonly<Record<string, LawFit | UnfittedGroup>>): Warning[] {
  return Object.entries(groups).flatMap(([name, group]) =>
    "refusal" in group ? [{ code: "group-not-fitted", message: `No result for ${quote(name)}. ${group.refusal}` }] : [],
  );
}

/** Reads a table unless it is read already, and fits it. */
export async function fitTable(
  file: TableFile | Lifetimes,
  options: LifetimeOptions,
  family: Family | undefined,
): Promise<FittedTable> {
  const isRead = typeof file === "object" && file !== null && "upper" in file;
  if (isRead) checkAlreadyRead(options, LIFETIME_OPTIONS, "readLifetimes");
  const lifetimes = isRead ? file : await readLifetimes(file, options);
  const { unit, source } = lifetimes;
  const whole = fitSample(lifetimes, family);
  if ("refusal" in whole) refuse(`${quote(source.file)}: ${whole.refusal}`);
  const result = { ...whole.result, warnings: [...lifetimes.warnings, ...whole.result.warnings], unit, source };
  if (!lifetimes.groups) return { lifetimes, whole, groups: undefined, result };

  const groups = new Map([...lifetimes.groups].map(([name, sample]) => [name, fitSample(sample, family)]));
  const results = Object.fromEntries(
    [...groups].map(([name, group]) => [name, "refusal" in group ? group : group.result]),
  );
  const warnings = [...lifetimes.warnings, ...unfittedWarnings(results)];
  return { lifetimes, whole, groups, result: { ...result, warnings, groups: results } };
}

/**
 * Fits the Weibull, exponential, lognormal and gamma laws to lifetimes by maximum likelihood, and ranks them by AIC.
 *
 * @example
 * const { family, families } = await fit("pumps.csv");
 * const shape = families.weibull?.parameters.shape; // { value, stderr, interval }
 */
export async function fit(file: TableFile | Lifetimes, options: FitOptions = {}): Promise<FitResult> {
  checkOptionNames("fit", options, [...LIFETIME_OPTIONS, "family"]);
  const family = options.family === undefined ? undefined : familyNamed(options.family);
  return (await fitTable(file, options, family)).result;
}
