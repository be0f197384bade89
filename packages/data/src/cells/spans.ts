import { type DecimalMark, parseNumber } from "./numbers.ts";
import { SECONDS_PER_DAY, secondsIn, unitOfWord } from "./units.ts";

const CLOCK = /^(?:(\d+)(?: days?,? |[-. ]))?(\d+):([0-5]?\d):([0-5]?\d(?:[.,]\d+)?)$/;
const SHORT_CLOCK = /^(\d+):([0-5]\d)([.,]\d+)?$/;
const TERM = /(\d[\d.,]*)\s*(\p{L}+)\s*/uy;
const ISO_PERIOD = /^P(\d+D)?T(?=\d)/;

/** What the two parts of a duration such as 12:30 are, where a header says so. */
export type ShortClock = "h:mm" | "m:ss";

/** Whether `text` is a duration such as 12:30, which may be hours and minutes or minutes and seconds. */
export function isShortClock(text: string): boolean {
  return /^\d+:[0-5]\d$/.test(text);
}

/** Terms such as "1h 30m", "250ms" and "PT1.5S". Among other units, "m" is a minute. */
function parseTerms(text: string, mark: DecimalMark): number {
  const terms = text.replace(ISO_PERIOD, "$1");
  let seconds = terms === "" ? Number.NaN : 0;
  for (TERM.lastIndex = 0; TERM.lastIndex < terms.length; ) {
    const term = TERM.exec(terms);
    const unit = term && unitOfWord(term[2]!.replace(/^m$/i, "min"));
    if (!term || !unit) return Number.NaN;
    seconds += parseNumber(term[1]!, mark) * secondsIn(unit);
  }
  return seconds;
}

/** The seconds in a duration that carries its own units, or NaN. */
export function parseSpan(text: string, mark: DecimalMark, shortClock?: ShortClock): number {
  const clock = CLOCK.exec(text);
  if (clock) {
    const [, days = 0, hours, minutes, seconds] = clock;
    return +days * SECONDS_PER_DAY + +hours! * 3600 + +minutes! * 60 + +seconds!.replace(",", ".");
  }
  const short = SHORT_CLOCK.exec(text);
  if (!short) return parseTerms(text, mark);
  const [, first, second, fraction] = short;
  if (!fraction && !shortClock) return Number.NaN;
  const count = +first! * 60 + +second! + (fraction ? +fraction.replace(",", ".") : 0);
  return shortClock === "h:mm" ? count * 60 : count;
}
