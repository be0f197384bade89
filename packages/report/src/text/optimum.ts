import type { Estimate } from "@monro/statistics";
import type { Chosen, TuneResult } from "@monro/studies";
import { formatCount } from "../numbers.ts";
import { labelled, listInWords, type Row } from "./layout.ts";
import { type Labelled, type Term, termOf } from "./term.ts";

type Optimum = TuneResult["optimum"];
type Values = Readonly<Record<string, unknown>>;

/** A sentence names so many settings, or one list of so many items. A table lists any list up to a week of hours. */
const [MOST_NAMED, MOST_IN_A_LINE, MOST_LISTED] = [3, 12, 168];
/** The digits of a value that the user gave, which are all shown. */
const GIVEN_DIGITS = 12;

function isChosen(setting: Estimate | Chosen): setting is Chosen {
  return "contenders" in setting;
}

/** The numbers of an optimum, without its choices. */
export function numbersIn(optimum: Optimum): [string, Estimate][] {
  return labelled(optimum).filter(([, setting]) => !isChosen(setting));
}

/** A choice shows its other contenders where a number shows its interval. */
export function settingCells(term: Term, setting: Estimate | Chosen): [string, string] {
  if (!isChosen(setting)) return term.settingCells(setting);
  const others = setting.contenders.filter((text) => text !== setting.value);
  return [setting.value, others.length > 0 ? `or ${others.join(", ")}` : "–"];
}

/** A value as it was given: a number, a text or a list of these. */
function valueText(term: Term, value: unknown): string {
  if (!Array.isArray(value)) return typeof value === "number" ? term.number(value, GIVEN_DIGITS) : String(value);
  if (value.length > MOST_IN_A_LINE) return `a list of ${formatCount(value.length)}`;
  return value.map((item) => valueText(term, item)).join(", ");
}

/** `Nurses = 3 and Doctors = 2` */
export function valuesInWords(words: Labelled, values: Values): string {
  const parts = Object.entries(values).map(([name, value]) => {
    const term = termOf(words, name);
    return `${term.label} = ${term.amount(valueText(term, value))}`;
  });
  return listInWords(parts);
}

/** `Nurses to 3 and Doctors to 2`, unless there are too many for a sentence. */
export function settingsInWords(words: Labelled, optimum: Optimum, link = " to "): string | undefined {
  const settings = Object.entries(optimum);
  const count = labelled(optimum).length;
  if (settings.length > MOST_NAMED || count > (settings.length === 1 ? MOST_IN_A_LINE : 2 * MOST_NAMED))
    return undefined;
  const parts = settings.map(([name, setting]) => {
    const items = labelled({ [name]: setting }).map(([item, each]) => [termOf(words, item), each] as const);
    const amounts = items.map(([term, each]) => term.amount(settingCells(term, each)[0]));
    return termOf(words, name).label + link + amounts.join(", ");
  });
  return listInWords(parts);
}

/** A row for each setting, ending with today's. A policy's weights mean nothing one by one, so a list of them gets one row. */
export function settingRows(words: Labelled, optimum: Optimum, today?: Values, isPolicy = false): Row[] {
  const before = new Map(labelled(today ?? {}));
  return Object.entries(optimum).flatMap(([name, setting]): Row[] => {
    if (Array.isArray(setting) && setting.length > (isPolicy ? MOST_NAMED : MOST_LISTED))
      return [[`  ${termOf(words, name).heading}`, `${formatCount(setting.length)} numbers`, ""]];
    return labelled({ [name]: setting }).map(([item, each]) => {
      const term = termOf(words, item);
      const old = before.get(item);
      const oldCell = typeof old === "number" ? term.number(old, 8) : String(old);
      const [value, interval] = settingCells(term, each);
      return [`  ${term.heading}`, value, isPolicy ? "" : interval, ...(today ? [oldCell] : [])];
    });
  });
}
