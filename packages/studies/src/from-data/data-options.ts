import { type LifetimeOptions, type LogOptions, quote, refuse, type TableOptions } from "@monro/data";
import { showValue, suggestName } from "@monro/simulation";

const TABLE_OPTIONS = [
  "sheet",
  "delimiter",
  "decimal",
  "dateOrder",
  "encoding",
  "where",
] satisfies (keyof TableOptions)[];

export const LIFETIME_OPTIONS = [
  ...TABLE_OPTIONS,
  "timeColumn",
  "eventColumn",
  "entryColumn",
  "countColumn",
  "upperColumn",
  "installColumn",
  "removalColumn",
  "failed",
  "asOf",
  "timeUnit",
  "by",
  "assetColumn",
  "modeColumn",
] satisfies (keyof LifetimeOptions)[];

export const LOG_OPTIONS = [
  ...TABLE_OPTIONS,
  "arrivalColumn",
  "durationColumn",
  "endColumn",
  "countColumn",
  "sizeColumn",
  "timeUnit",
  "arrivalUnit",
] satisfies (keyof LogOptions)[];

/** Refuses an option that the study does not have. */
export function checkOptionNames(study: string, options: object, valid: readonly string[]): void {
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined && !valid.includes(name))
      refuse(`${study} has no option ${quote(name)}. ${suggestName(name, valid)}`);
  }
}

/** Refuses options of the reader beside data that were read before, on which they could have no effect. */
export function checkAlreadyRead(options: object, readerOptions: readonly string[], reader: string): void {
  const [name] =
    Object.entries(options).find(([key, value]) => value !== undefined && readerOptions.includes(key)) ?? [];
  if (name) refuse(`The option ${name} has no effect on data that were already read. Give it to ${reader} instead.`);
}

/** Refuses anything but a finite number above 0. */
export function checkPositive(flag: string, value: unknown): void {
  if (value === undefined) refuse(`${flag} is missing. Give a number above 0.`);
  if (!(typeof value === "number" && value > 0 && value < Infinity))
    refuse(`${flag} must be a number above 0; got ${showValue(value)}.`);
}

/** Refuses anything but a whole number from 1 to `most`. */
export function checkCount(flag: string, value: unknown, most: number): void {
  if (!(typeof value === "number" && Number.isInteger(value) && value >= 1 && value <= most)) {
    refuse(`${flag} must be a whole number from 1 to ${most}; got ${showValue(value)}.`);
  }
}
