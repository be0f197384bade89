import {
  type Family,
  type LifetimeOptions,
  type Lifetimes,
  quote,
  readLifetimes,
  refuse,
  type TableFile,
} from "@monro/data";
import { showValue, suggestName, type Warning } from "@monro/simulation";
import { checkAlreadyRead, checkOptionNames, checkPositive, LIFETIME_OPTIONS } from "../from-data/data-options.ts";
import type { FitOptions, FitResult, LawFit, UnfittedGroup } from "./fit-contract.ts";
import { FAMILY_NAMES, type FitRequest, type FittedSample, fitSample } from "./fit-sample.ts";
import { asRepaired, repairDoubts } from "./repairs.ts";

/** Beyond this a Weibull law is one age for all, and its powers overflow. */
const LARGEST_SHAPE = 100;

/** The fits to a whole table, and to each of its types of asset. */
export interface FittedTable {
  /** The doubts about the reading, which hold for every group. */
  readonly read: readonly Warning[];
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

/** Checks `--shape`, which is that of the Weibull law. */
export function checkShape(shape: number | undefined, family: Family | undefined): void {
  if (shape === undefined) return;
  checkPositive("--shape", shape);
  if (shape > LARGEST_SHAPE) refuse(`--shape must be at most ${LARGEST_SHAPE}; got ${shape}.`);
  if ((family ?? "weibull") !== "weibull") refuse("--shape is that of the Weibull law. Leave out --family.");
}

/** Reads a table unless it is read already. With `isRepaired`, its ages are those of assets that are repaired minimally. */
export async function lifetimesOf(
  file: TableFile | Lifetimes,
  options: LifetimeOptions,
  isRepaired = false,
): Promise<Lifetimes> {
  const isRead = typeof file === "object" && file !== null && "upper" in file;
  if (isRead) checkAlreadyRead(options, LIFETIME_OPTIONS, "readLifetimes");
  const lifetimes = isRead ? file : await readLifetimes(file, options);
  if (!isRepaired) return lifetimes;
  const groups = lifetimes.groups && new Map([...lifetimes.groups].map(([name, sample]) => [name, asRepaired(sample)]));
  return { ...lifetimes, ...asRepaired(lifetimes), ...(groups && { groups }) };
}

function repeatsOf({ assets, time, entry, count }: Lifetimes, failures: number): Pick<FitResult, "repeats"> {
  if (assets === undefined) return {};
  const exposure = count.reduce((sum, units, row) => sum + units * (time[row]! - entry[row]!), 0);
  return { repeats: { assets, meanTimeBetweenFailures: exposure / failures } };
}

/** Fits a table as a whole, and each of its groups. */
export function fitTable(lifetimes: Lifetimes, request: FitRequest): FittedTable {
  const { unit, source } = lifetimes;
  const whole = fitSample(lifetimes, request);
  if ("refusal" in whole) refuse(`${quote(source.file)}: ${whole.refusal}`);
  const read = [...lifetimes.warnings, ...repairDoubts(lifetimes, whole.chosen)];
  const repeats = repeatsOf(lifetimes, whole.result.counts.failures);
  const result = { ...whole.result, ...repeats, warnings: [...read, ...whole.result.warnings], unit, source };
  if (!lifetimes.groups) return { read, whole, groups: undefined, result };

  const groups = new Map([...lifetimes.groups].map(([name, sample]) => [name, fitSample(sample, request)]));
  const results = Object.fromEntries(
    [...groups].map(([name, group]) => [name, "refusal" in group ? group : group.result]),
  );
  const warnings = [...read, ...unfittedWarnings(results)];
  return { read, whole, groups, result: { ...result, warnings, groups: results } };
}

/**
 * Fits the Weibull, exponential, lognormal and gamma laws to lifetimes by maximum likelihood, and ranks them by AIC.
 *
 * @example
 * const { family, families } = await fit("pumps.csv");
 * const shape = families.weibull?.parameters.shape; // { value, stderr, interval }
 */
export async function fit(file: TableFile | Lifetimes, options: FitOptions = {}): Promise<FitResult> {
  checkOptionNames("fit", options, [...LIFETIME_OPTIONS, "family", "percentile", "at", "shape"]);
  const family = options.family === undefined ? undefined : familyNamed(options.family);
  const { shape, percentile, at } = options;
  checkShape(shape, family);
  const [percents, ages] = [percentile, at].map((given) => (given === undefined ? undefined : [given].flat()));
  for (const age of ages ?? []) checkPositive("--at", age);
  const bad = percents?.find((percent) => !(typeof percent === "number" && percent > 0 && percent < 100));
  if (bad !== undefined)
    refuse(`--percentile must be above 0 and below 100, such as 10 for B10; got ${showValue(bad)}.`);
  return fitTable(await lifetimesOf(file, options), { family, shape, percents, ages }).result;
}
