import type { Estimate } from "@monro/statistics";
import widthOf from "fast-string-width";
import { PAGE_WIDTH, type Row } from "./layout.ts";
import { type Limit, limitsOf, namedLimits, type Outcome } from "./limits.ts";
import { limitsOnMeans, meansOf } from "./outcome.ts";
import { type Labelled, type Term, termOf } from "./term.ts";

/** One limit or mean across several designs. A design that failed has no estimate. */
export interface Column {
  readonly term: Term;
  /** For a limit: its rule where all designs share one, and its bound in each. */
  readonly limit?: { readonly rule: string | undefined; readonly bounds: readonly (number | undefined)[] };
  readonly estimates: readonly (Estimate | undefined)[];
}

/** More columns than this are left to the JSON. */
const MOST_COLUMNS = 8;
/** What a phone shows beside the names. */
const COLUMNS_A_TABLE = 4;

/** The first of each form that one constraint takes across the designs. Their levels cannot share a column. */
function formsOf(limits: readonly Limit[]): Limit[] {
  return limits.filter(({ term }, at) => limits.findIndex((other) => other.term.label === term.label) === at);
}

/** The limits, broken ones first, and then the other means. Of many, only those that differ are shown. */
export function columnsOf(words: Labelled, outcomes: readonly Outcome[]): { columns: Column[]; leftOut: number } {
  const limits = outcomes.map((outcome) => new Map(limitsOf(words, outcome).map((limit) => [limit.name, limit])));
  const means = outcomes.map((outcome) => new Map(meansOf(outcome).filter(([, { value }]) => !Number.isNaN(value))));
  const limited = new Set(outcomes.flatMap((outcome) => [...limitsOnMeans(outcome).keys()]));
  const namesIn = (maps: readonly Map<string, unknown>[]) => [...new Set(maps.flatMap((map) => [...map.keys()]))];
  const isEverOver = (name: string): number => Number(limits.some((map) => (map.get(name)?.margin.value ?? 0) > 0));
  const ofLimits = namesIn(limits)
    .sort((a, b) => isEverOver(b) - isEverOver(a))
    .flatMap((name) => formsOf(limits.flatMap((map) => map.get(name) ?? [])))
    .map(({ name, term, rule }): Column => {
      const each = limits.map((map) => (map.get(name)?.term.label === term.label ? map.get(name) : undefined));
      const isShared = each.every((limit) => !limit || limit.rule === rule);
      return {
        term,
        limit: { rule: isShared ? rule : undefined, bounds: each.map((limit) => limit?.bound) },
        estimates: each.map((limit) => limit?.level),
      };
    });
  const ofMeans = namesIn(means)
    .filter((name) => !limited.has(name))
    .map((name): Column => ({ term: termOf(words, name), estimates: means.map((map) => map.get(name)) }));
  const all = [...ofLimits, ...ofMeans];
  const differs = ({ estimates }: Column) => new Set(estimates.map((estimate) => estimate?.value)).size > 1;
  const columns = (all.length > COLUMNS_A_TABLE && all.some(differs) ? all.filter(differs) : all).slice(
    0,
    MOST_COLUMNS,
  );
  return { columns, leftOut: all.length - columns.length };
}

/** Tables of those columns, each narrow enough for a terminal. `names` is their first column, with its heading. */
export function columnTables(words: Labelled, names: Row, outcomes: readonly Outcome[]): Row[][] {
  const { columns, leftOut } = columnsOf(words, outcomes);
  const width = (cells: Row): number => 3 + Math.max(...cells.map((cell) => widthOf(cell)));
  const groups: Row[][] = [];
  for (const { term, limit, estimates } of columns) {
    const heading = limit?.rule ? `${term.label} (${limit.rule})` : term.heading;
    const cells = [heading, ...estimates.map((estimate) => (estimate ? term.brief(estimate) : ""))];
    const last = groups.at(-1);
    const isRoom = last && [...last, cells].reduce((sum, each) => sum + width(each), 0) <= PAGE_WIDTH;
    if (isRoom && last.length <= COLUMNS_A_TABLE) last.push(cells);
    else groups.push([names, cells]);
  }
  const tables = groups.map((group): Row[] => names.map((_, row) => group.map((cells) => cells[row]!)));
  if (leftOut > 0) tables.at(-1)!.push([`--json has ${leftOut} more limits and means`]);
  return tables;
}

/** Which limits a design that is not feasible breaks, going by their estimates. */
export function breach(words: Labelled, outcome: Outcome): string | undefined {
  const limits = limitsOf(words, outcome);
  const over = limits.filter(({ margin }) => margin.value > 0);
  if (over.length === 0) return undefined;
  const verb = over.some(({ standing }) => standing === "broken") ? "breaks" : "may break";
  return `${verb} ${limits.length === 1 ? "the limit" : namedLimits(over)}`;
}
