import { SECONDS_PER_DAY } from "./units.ts";

/** The order of day, month and year in a date of numbers alone. */
export type DateOrder = "dmy" | "mdy" | "ymd";

/** A point in time. */
export interface Moment {
  /** Since 1970, or since midnight for a time of day; as written, where there is no zone. */
  readonly seconds: number;
  readonly kind: "local" | "zoned" | "time-of-day";
}

const ISO = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d):(\d\d(?:\.\d+)?)(Z)?)?$/;
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)(?:[T _-]?(\d\d)(\d\d)(\d\d(?:\.\d+)?)?(Z|[+-]\d{4})?)?$/;
const TIME =
  /(?:^|[\s,T_]|(?<=\d{4})[:-])(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+)|:(\d{3}))?)?(?:\s*([ap])\.?m\b\.?)?(?:\s*((?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?(?: [A-Z]{3,4})?|Z|[A-Z]{3,4})\b)?/i;
const FILLERS = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s|(?<=\d)(st|nd|rd|th)\b|\b(of|at|de|uhr)\b/gi;
/** Hours ahead of UTC. Only differences within one file matter, so the American reading of CST serves for all. */
const ZONES: Readonly<Record<string, number>> = {
  ...{ Z: 0, UTC: 0, GMT: 0, WET: 0, BST: 1, WEST: 1, CET: 1, MEZ: 1, CEST: 2, MESZ: 2, EET: 2, EEST: 3, MSK: 3 },
  ...{ IST: 5.5, SGT: 8, HKT: 8, JST: 9, KST: 9, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13 },
  ...{ EDT: -4, EST: -5, CDT: -5, CST: -6, MDT: -6, MST: -7, PDT: -7, PST: -8 },
};
/** The starts of each month's name in English, German, French, Spanish, Italian, Portuguese and Dutch. */
const MONTHS = [
  /^(jan|jän|ene|gen)/,
  /^(feb|fév|fev)/,
  /^(mar|mär|mrz|maa|mrt)/,
  /^(apr|avr|abr)/,
  /^(may|mai|mag|mei)/,
  /^(jun|juin|giu)/,
  /^(jul|juil|lug)/,
  /^(aug|aoû|aou|ago)/,
  /^(sep|set)/,
  /^(oct|okt|ott|out)/,
  /^nov/,
  /^(dec|déc|dez|dic)/,
];
/** A year of two digits from this one on is in the 1900s. */
export const CENTURY_PIVOT = 50;

function startOfDay(year: number, month: number, day: number): number {
  const start = Date.UTC(year, month - 1, day);
  const exists = year >= 1000 && month >= 1 && month <= 12 && day >= 1 && (day <= 28 || start < Date.UTC(year, month));
  return exists ? start / 1000 : Number.NaN;
}

function sinceMidnight(hour: number, minute: number, second: number): number {
  const seconds = hour * 3600 + minute * 60 + second;
  return minute < 60 && second < 61 && seconds < SECONDS_PER_DAY + 1 ? seconds : Number.NaN;
}

function zoneOffset(zone: string): number {
  const offset = /([+-])(\d\d?):?(\d\d)?(?!\d)/.exec(zone);
  if (!offset) return (ZONES[zone.toUpperCase()] ?? Number.NaN) * 3600;
  return (offset[1] === "-" ? -1 : 1) * (+offset[2]! * 3600 + +(offset[3] ?? 0) * 60);
}

function fullYear(digits: string): number {
  if (digits.length !== 2) return digits.length === 4 ? +digits : Number.NaN;
  return +digits + (+digits < CENTURY_PIVOT ? 2000 : 1900);
}

function parseDay(text: string, order: DateOrder): number {
  const parts = text.replace(FILLERS, " ").match(/\d+|\p{L}+/gu) ?? [];
  const word = parts.find((part) => Number.isNaN(+part));
  const [first = "", second = "", third = ""] = parts.filter((part) => part !== word);
  if (word !== undefined) {
    const month = MONTHS.findIndex((name) => name.test(word.toLowerCase())) + 1;
    if (parts.length === 2) return first.length === 4 ? startOfDay(+first, month, 1) : Number.NaN;
    if (parts.length !== 3) return Number.NaN;
    return first.length === 4 ? startOfDay(+first, month, +second) : startOfDay(fullYear(second), month, +first);
  }
  if (/^\d{4}[-/]\d\d$/.test(text)) return startOfDay(+first, +second, 1);
  if (/^\d\d?[-/]\d{4}$/.test(text)) return startOfDay(+second, +first, 1);
  if (!/^\d+([-/.]) ?\d+\1 ?\d+[.,]?$/.test(text)) return Number.NaN;
  if (first.length === 4 || order === "ymd") return startOfDay(fullYear(first), +second, +third);
  return order === "dmy" ? startOfDay(fullYear(third), +second, +first) : startOfDay(fullYear(third), +first, +second);
}

function momentOf(seconds: number, zone: string | undefined): Moment | undefined {
  const shifted = zone ? seconds - zoneOffset(zone) : seconds;
  return Number.isNaN(shifted) ? undefined : { seconds: shifted, kind: zone ? "zoned" : "local" };
}

/**
 * A date, a time of day, or both. Date libraries want the format stated, and read it in the machine's own zone,
 * where a day may last 23 hours; here a time without a zone is taken as written.
 */
export function parseMoment(cell: string, order: DateOrder): Moment | undefined {
  const fixed = ISO.exec(cell) ?? COMPACT.exec(cell);
  if (fixed) {
    const [, year, month, day, hour = 0, minute = 0, second = 0, zone] = fixed;
    return momentOf(startOfDay(+year!, +month!, +day!) + sinceMidnight(+hour, +minute, +second), zone);
  }
  const text = cell.replace(/^['[]|\]$/g, "");
  const time = TIME.exec(text);
  if (!time) return momentOf(parseDay(text, order), undefined);
  const [whole, hours, minute, second = 0, fraction, milliseconds, half, zone] = time;
  if (half && +hours! > 12) return undefined;
  const hour = half ? (+hours! % 12) + (half.toLowerCase() === "p" ? 12 : 0) : +hours!;
  const seconds = sinceMidnight(hour, +minute!, Number(`${second}.${fraction ?? milliseconds ?? 0}`));
  const day = `${text.slice(0, time.index)} ${text.slice(time.index + whole.length)}`.trim();
  if (day !== "") return momentOf(parseDay(day, order) + seconds, zone);
  const timeOfDay = momentOf(seconds, zone);
  return timeOfDay && { seconds: timeOfDay.seconds, kind: "time-of-day" };
}
