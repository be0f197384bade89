import { quote, refuse } from "../refusal.ts";

export const SECONDS_PER_DAY = 86_400;
/** Day 0 of a spreadsheet, 30 December 1899, in seconds since 1970. */
export const SPREADSHEET_EPOCH = -25_569 * SECONDS_PER_DAY;

const UNITS = {
  ns: { seconds: 1e-9, spelled: /^(ns|nsecs?|nanos|nanoseconds?)$/ },
  us: { seconds: 1e-6, spelled: /^([uµμ](s|secs?)|micros|microseconds?)$/ },
  ms: { seconds: 1e-3, spelled: /^(ms|msecs?|millis|millisecs?|milliseconds?)$/ },
  s: { seconds: 1, spelled: /^(s|secs?|seconds?|sek|sekunden|secondes|segundos)$/ },
  min: { seconds: 60, spelled: /^(mins?|minutes?|minuten|minutos)$/ },
  h: { seconds: 3600, spelled: /^(h|hrs?|hours?|stunden|heures|horas)$/ },
  d: { seconds: SECONDS_PER_DAY, spelled: /^(d|days?|tage|jours|dias)$/ },
  wk: { seconds: 7 * SECONDS_PER_DAY, spelled: /^(wks?|weeks?|wochen|semaines)$/ },
  mo: { seconds: (365.25 / 12) * SECONDS_PER_DAY, spelled: /^(mos?|months?|monate|mois|meses)$/ },
  y: { seconds: 365.25 * SECONDS_PER_DAY, spelled: /^(y|yrs?|years?|jahre|ans|annees|anos)$/ },
} as const;

/** A unit of time. */
export type TimeUnit = keyof typeof UNITS;

const UNIT_NAMES = Object.keys(UNITS) as TimeUnit[];

/** The length of a unit. */
export function secondsIn(unit: TimeUnit): number {
  return UNITS[unit].seconds;
}

/** The unit of time that a word spells, if any. */
export function unitOfWord(word: string): TimeUnit | undefined {
  const lower = word.toLowerCase();
  return UNIT_NAMES.find((unit) => UNITS[unit].spelled.test(lower));
}

/** Whether a header counts in multiples of its unit, as "life (1000 h)" and "thousands of calls" do. */
export function isScaled(words: string): boolean {
  return /\b((?<!(per|at) )x?10+|0{3}s?|1e\d|k|kilo|mega|(hundred|thousand|million|tenth)s?)\b/.test(words);
}

/** The unit that a header's words state: "duration ms", "hours in service". Short forms count only at the end. */
export function unitOfHeader(words: string): TimeUnit | undefined {
  if (isScaled(words)) return undefined;
  const all = words.split(" ");
  const telling = all.filter(
    (word, index) => word.length > 3 || /^(ms|hrs)$/.test(word) || (index > 0 && index === all.length - 1),
  );
  return telling.map(unitOfWord).findLast((unit) => unit !== undefined);
}

const USAGE: Readonly<Record<string, RegExp>> = {
  km: /^(kms?|kilomet(er|re)s?)$/,
  miles: /^(mi|miles?|mileage)$/,
  cycles: /^(cycles?|zyklen)$/,
  revolutions: /^(revs|revolutions?)$/,
  operations: /^(operations|actuations)$/,
  landings: /^landings$/,
  starts: /^starts$/,
};

/** The unit of use that a word spells, if any: an age may be counted in these, but they are no time. */
export function usageOfWord(word: string): string | undefined {
  return Object.keys(USAGE).find((unit) => USAGE[unit]!.test(word.toLowerCase()));
}

/** The unit of use that a header's words state. */
export function usageOfHeader(words: string): string | undefined {
  if (isScaled(words) || /\d|\bm\b/.test(words)) return undefined;
  return words.split(" ").map(usageOfWord).findLast(Boolean);
}

/** The unit that a flag names, if it was given. */
export function unitOfFlag(flag: string, given: string | undefined): TimeUnit | undefined {
  if (given === undefined) return undefined;
  return (
    unitOfWord(String(given)) ??
    refuse(`${flag} is ${quote(String(given))}. It must be one of ${UNIT_NAMES.join(", ")}.`)
  );
}

/** Changes `values` in place from one unit to another. */
export function convert(values: Float64Array, from: TimeUnit, to: TimeUnit): Float64Array {
  if (from === to) return values;
  // Ratios such as 1e-3 / 1e-9 are whole but for rounding, and dividing by 1000 is exact where multiplying by 0.001 is not.
  const ratio = (a: TimeUnit, b: TimeUnit): number =>
    Math.max(1, Number((secondsIn(a) / secondsIn(b)).toPrecision(15)));
  const [up, down] = [ratio(from, to), ratio(to, from)];
  for (let row = 0; row < values.length; row++) values[row] = (values[row]! * up) / down;
  return values;
}
