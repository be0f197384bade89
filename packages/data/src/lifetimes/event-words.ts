import { parseNumber } from "../cells/numbers.ts";
import { wordsOf } from "../table/column.ts";

/** What a cell of an event column says by itself. `yes` and `no` answer the header. */
export type EventWord = "failed" | "running" | "yes" | "no";

const FAILED =
  /^(f|fail(s|ed|ure|ures)?|fault(y|ed)?|broken?|breakdown|dead|death|died|defect(ive)?|event|uncensored|exact|corrective|unscheduled|unplanned|worn out|ausfall|ausgefallen|defekt|panne|defaillan(t|ce)|fall[oa])$/;
const RUNNING =
  /^(s|c|susp(ended|ension|end)?|(right )?cens(or|ored)?|(still )?(running|working|operating|in (service|use|operation)|alive)|operational|serviceable|active|ok|good|surviv(ed|ing|or)|(not |un|no )fail(ed|ure)|preventive|preventative|planned|scheduled|in betrieb|lauft|intakt|zensiert|en service|censure)$/;
const YES = /^(1|y|yes|t|true|x|ja|j|wahr|oui|vrai|si|sim|verdadero)$/;
const NO = /^(0|n|no|false|nein|nee|falsch|non|faux|nao|falso)$/;

/** A cell as a code that ignores letter case, punctuation and the spelling of a number: "1.00" is "1". */
export function codeOf(cell: string): string {
  const number = parseNumber(cell.replace(",", "."), ".");
  return Number.isNaN(number) ? wordsOf(cell) || cell : String(number);
}

/** The meaning of a code among a column's `codes`. Beside "t", an "f" is false rather than failed. */
export function eventWordOf(code: string, codes: readonly string[]): EventWord | undefined {
  if (NO.test(code) || (code === "f" && codes.includes("t"))) return "no";
  if (YES.test(code)) return "yes";
  if (FAILED.test(code)) return "failed";
  return RUNNING.test(code) ? "running" : undefined;
}
