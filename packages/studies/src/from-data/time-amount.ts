import { parseNumber, parseSpan, quote, refuse, secondsIn, unitOfWord } from "@monro/data";

/** A number in a table's own unit, or a time that carries one, such as `20s`. It gives its size once that unit is known. */
export type TimeAmount = (unit: string | null) => number;

/** Reads an amount of time from a flag, or gives undefined if it is none. `given` is the flag as messages show it. */
export function parseTimeAmount(text: string, given: string): TimeAmount | undefined {
  // A comma might be a decimal mark or stand between thousands, so none is accepted.
  const amount = text
    .replaceAll(",", ";")
    .replace(/^quarter$/i, "3mo")
    .replace(/^(?=\p{L}+$)/u, "1");
  const [plain, seconds] = [parseNumber(amount, "."), parseSpan(amount, ".")];
  if (Number.isNaN(plain) && Number.isNaN(seconds)) return undefined;
  return (unit) => {
    if (!Number.isNaN(plain)) return plain;
    const timeUnit = unitOfWord(unit ?? "");
    if (timeUnit) return seconds / secondsIn(timeUnit);
    const table = unit ? `the table counts in ${unit}. Give a plain number` : "the table states none. Give --time-unit";
    return refuse(`${given} has a unit of time, but ${table}.`);
  };
}

/** The length of time that a flag gives, which must be above 0. */
export function positiveTime(flag: string, given: string | number): TimeAmount {
  const amount = parseTimeAmount(String(given).trim(), `${flag} ${given}`);
  if (amount && amount("s") > 0) return amount;
  return refuse(`${flag} is ${quote(String(given))}. Give a time above 0, in the table's unit or as in 90s or 3mo.`);
}

/** The length of a year in a table's unit, if that is one of time. */
export function yearIn(unit: string | null): number | undefined {
  const timeUnit = unitOfWord(unit ?? "");
  return timeUnit && secondsIn("y") / secondsIn(timeUnit);
}
