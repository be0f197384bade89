import { isMissing, kindOfCell } from "../cells/kinds.ts";
import type { LifetimeOptions } from "../contract.ts";
import { quote, quoteAll, refuse } from "../refusal.ts";
import type { Column } from "../table/column.ts";
import type { Table } from "../table/table.ts";
import { yesIsFailureUnder } from "./event-header.ts";
import { codeOf, eventWordOf } from "./event-words.ts";
import { lacksDate } from "./service-dates.ts";

/** What became of a row's unit, as a column of events says. */
export const Outcome = { running: 0, failed: 1, left: 2, interval: 3, removed: 4 } as const;

const MEANINGS = [
  "not failed",
  "failed",
  "failed before that age",
  "failed between the two ages",
  "removed while working",
];
/** Beside the values that `--failed` names, these say that a unit is no longer in service. */
const GONE = /\b(remov|replac|retir|scrap|decommission|dispos|upgrad)/;
const NUMBERED_KINDS: readonly { source: string; telling: string; outcomes: Readonly<Record<string, number>> }[] = [
  {
    source: "R's survival package",
    telling: "3",
    outcomes: { 0: Outcome.running, 1: Outcome.failed, 2: Outcome.left, 3: Outcome.interval },
  },
  {
    source: "SurPyval",
    telling: "-1",
    outcomes: { "-1": Outcome.left, 0: Outcome.failed, 1: Outcome.running, 2: Outcome.interval },
  },
];
const MOST_SPELLINGS = 200;
const YES_IS_USUALLY_FAILED = /^(status|state|outcome)$/;

/** Each code of a column, with its first row and that row's spelling. */
type Codes = Map<string, { readonly row: number; readonly cell: string }>;

function spellings(codes: Codes, wanted: (code: string) => boolean = () => true): string {
  return quoteAll([...codes].filter(([code]) => wanted(code)).map(([, { cell }]) => cell));
}

function statedFailures(table: Table, column: Column, codes: Codes, failed: string): Set<string> {
  const all = [...codes.keys()];
  const answerOf = (code: string): string =>
    /^(yes|no)$/.test(eventWordOf(code, all) ?? "") ? eventWordOf(code, all)! : code;
  const wanted = codes.has(codeOf(failed)) ? [failed] : failed.split(",");
  const failures = new Set<string>();
  for (const value of wanted) {
    const matches = all.filter((code) => answerOf(code) === answerOf(codeOf(value.trim())));
    if (matches.length === 0) {
      refuse(`--failed is ${quote(value)}, but the column ${quote(column.name)} holds only ${spellings(codes)}.`);
    }
    for (const code of matches) failures.add(code);
  }
  const others = all.filter((code) => !failures.has(code) && !/left|interval/.test(eventWordOf(code, all) ?? ""));
  if (others.length > 1) {
    // Empty cells pass only as the one alternative to a mark of failure.
    const empty = others.find(isMissing);
    if (empty !== undefined) table.refuseCell(column, codes.get(empty)!.row, "it must say whether the unit failed");
    const listed = spellings(codes, (code) => others.includes(code));
    table.warn(
      "several-censoring-codes",
      `In the column ${quote(column.name)}, all of ${listed} were read as not failed.`,
    );
  }
  return failures;
}

function yesMeansFailed(table: Table, column: Column, codes: Codes): boolean {
  const { words, name } = column;
  const stated = yesIsFailureUnder(words);
  if (stated !== undefined) return stated;
  const [yes = "1", no = "0"] = ["yes", "no"].map(
    (answer) => [...codes].find(([code]) => eventWordOf(code, [...codes.keys()]) === answer)?.[1].cell,
  );
  if (!YES_IS_USUALLY_FAILED.test(words)) {
    refuse(
      `In ${quote(table.name)}, the column ${quote(name)} is ambiguous: ${yes} may mean failed or censored (not failed). ` +
        `Give the value that means a failure, --failed ${yes} or --failed ${no}, or else --event-column none.`,
    );
  }
  table.warn(
    "event-assumed",
    `In the column ${quote(name)}, ${yes} was read as failed, as is usual. If not, give --failed ${no}.`,
  );
  return true;
}

/** A column's codes, as the context in which each is understood. Under "censoring", left and right are kinds of it. */
function contextOf({ words }: Column, codes: Codes): string[] {
  return [...codes.keys(), ...(/\bcens/.test(words) ? ["censoring"] : [])];
}

/** The outcomes of numbers that stand for kinds of censoring, where the column holds one that a single convention has. */
function numberedKinds(table: Table, column: Column, codes: Codes): Readonly<Record<string, number>> | undefined {
  const convention = NUMBERED_KINDS.find(
    ({ telling, outcomes }) => codes.has(telling) && [...codes.keys()].every((code) => Object.hasOwn(outcomes, code)),
  );
  if (!convention) return undefined;
  const legend = Object.entries(convention.outcomes).map(([code, outcome]) => `${code} = ${MEANINGS[outcome]}`);
  table.warn(
    "event-assumed",
    `The column ${quote(column.name)} was read as ${convention.source} writes it: ${legend.join("; ")}. If that is ` +
      "wrong, write left, interval, right and exact in place of the numbers.",
  );
  return convention.outcomes;
}

function inferredFailures(table: Table, column: Column, codes: Codes): Set<string> {
  const all = contextOf(column, codes);
  for (const [code, { row }] of codes) {
    if (eventWordOf(code, all)) continue;
    const problem = isMissing(code)
      ? "it must say whether the unit failed. Fill it in"
      : `that does not say whether the unit failed. The column holds ${spellings(codes)}: correct the cell`;
    const flags =
      "or name the values that mean a failure with --failed. If it holds modes of failure, give --mode-column; if it is no event column, give --event-column none";
    table.refuseCell(column, row, `${problem}, ${flags}`);
  }
  const answers = all.some((code) => /^(yes|no)$/.test(eventWordOf(code, all)!));
  const failing = answers && !yesMeansFailed(table, column, codes) ? "no" : "yes";
  return new Set([...codes.keys()].filter((code) => ["failed", failing].includes(eventWordOf(code, all)!)));
}

/** A column of the dates of failure, beside one of ages, tells a failure by having a date. */
function eventsFromDates(table: Table, column: Column): Uint8Array {
  const events = new Uint8Array(table.rows);
  column.scan((cell, row) => {
    if (lacksDate(cell)) return;
    if (kindOfCell(cell) !== "date")
      table.refuseCell(column, row, "it must be a date, or empty if the unit has not failed");
    events[row] = Outcome.failed;
  });
  table.use("event", column, "a date = failed; no date = not failed");
  return events;
}

/** The `Outcome` of each row. `failed` is the option of that name. A row with no date in `removal` may be empty. */
export function readEvents(
  table: Table,
  column: Column,
  failed: LifetimeOptions["failed"],
  { removal, upper }: { readonly removal?: Column | undefined; readonly upper?: Column | undefined },
): Uint8Array {
  if (column.kind === "date" && failed === undefined) return eventsFromDates(table, column);
  const inService = new Uint8Array(table.rows);
  removal?.scan((cell, row) => {
    inService[row] = Number(isMissing(cell));
  });
  const codes: Codes = new Map();
  // Spellings are numbered from 1, which leaves 0 for the empty cell of a unit in service.
  const numbers = new Map<string, number>();
  const spelled = new Uint8Array(table.rows);
  column.scan((cell, row) => {
    const known = numbers.get(cell);
    if (known === undefined && inService[row] && isMissing(cell)) return;
    spelled[row] = known ?? numbers.size + 1;
    if (known !== undefined) return;
    const code = codeOf(cell);
    numbers.set(cell, spelled[row]);
    if (!codes.has(code)) codes.set(code, { row, cell });
    if (numbers.size > MOST_SPELLINGS) {
      refuse(
        `In ${quote(table.name)}, the column ${quote(column.name)} has too many different values to say whether a unit ` +
          "failed. Name the right one with --event-column.",
      );
    }
  });
  const numbered = upper && failed === undefined ? numberedKinds(table, column, codes) : undefined;
  const failures =
    failed === undefined
      ? numbered
        ? undefined
        : inferredFailures(table, column, codes)
      : statedFailures(table, column, codes, String(failed));
  const all = contextOf(column, codes);
  const outcomeOf = (code: string): number => {
    if (!failures) return numbered![code]!;
    const word = eventWordOf(code, all);
    if (word === "left" || word === "interval") return Outcome[word];
    if (failures.has(code)) return Outcome.failed;
    return word === "removed" || word === "failed" || GONE.test(code) ? Outcome.removed : Outcome.running;
  };
  const meanings = [1, 2, 3, 0, 4].map((outcome) => [
    spellings(codes, (code) => outcomeOf(code) === outcome),
    MEANINGS[outcome],
  ]);
  table.use("event", column, meanings.flatMap(([cells, meaning]) => (cells ? `${cells} = ${meaning}` : [])).join("; "));
  const outcomes = [Outcome.running, ...Array.from(numbers.keys(), (cell) => outcomeOf(codeOf(cell)))];
  return spelled.map((number) => outcomes[number]!);
}
