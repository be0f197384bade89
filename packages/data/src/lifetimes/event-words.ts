import { parseNumber } from "../cells/numbers.ts";
import { wordsOf } from "../table/column.ts";

/** What a cell of an event column says by itself. `yes` and `no` answer the header. A `left` unit had failed by its age, and an
 * `interval` one between two. A `removed` one was taken out while it worked. */
export type EventWord = "failed" | "left" | "interval" | "running" | "removed" | "yes" | "no";

const FAILED =
  /^(f|fail(s|ed|ure|ures)?|fault(y|ed)?|broken?|breakdown|dead|death|died|defect(ive)?|event|uncensored|exact( failure| time)?|complete|observed|corrective|unscheduled|unplanned|worn out|ausfall|ausgefallen|defekt|panne|defaillan(t|ce)|fall[oa])$/;
const RUNNING =
  /^(s|c|susp(ended|ension|end)?|(right ?)?cens(or|ored|oring)?|(still )?(running|working|operating|in (service|use|operation)|alive)|operational|serviceable|active|ok|good|surviv(ed|ing|or)|(not |un|no )fail(ed|ure)|right|rc|in betrieb|lauft|intakt|zensiert|en service|censure)$/;
const REMOVED =
  /^((preventive|preventative|planned|scheduled)( (replacement|removal|maintenance))?|pm|(removed|retired|replaced) (while )?(working|ok|unfailed)|withdrawn|sold)$/;
const LEFT = /^(left ?cens(or|ored|oring)?|lc)$/;
const INTERVAL = /^(interval( ?cens(or|ored|oring)?)?|ic)$/;
const SHORT_KINDS = new Map<string, EventWord>([
  ["l", "left"],
  ["left", "left"],
  ["i", "interval"],
  ["r", "running"],
  ["e", "failed"],
]);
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
  // These short forms are kinds of censoring only among others, since "left" may be a side or a customer who went.
  const kinds = codes.filter((other) => /^(l|r|i|e|left|right|interval|exact)$/.test(other));
  const isAmongKinds = kinds.length > 0 && codes.some((other) => /^(i|e|f|interval|exact|fail\w*)$|cens/.test(other));
  const short = isAmongKinds && SHORT_KINDS.get(code);
  if (short && kinds.includes(code) && (code.length > 1 || kinds.length > 1)) return short;
  if (FAILED.test(code)) return "failed";
  if (LEFT.test(code)) return "left";
  if (INTERVAL.test(code)) return "interval";
  if (REMOVED.test(code)) return "removed";
  if (code === "right" && codes.includes("left") && !isAmongKinds) return undefined;
  return RUNNING.test(code) ? "running" : undefined;
}
