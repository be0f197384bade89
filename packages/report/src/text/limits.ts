import type { Estimate } from "@monro/statistics";
import type { Requirement, Requirements, RunSummary } from "@monro/studies";
import { formatNumber } from "../numbers.ts";
import { estimatesIn, listInWords, type Row, shortened } from "./layout.ts";
import { hasLabel, type Labelled, Term, termOf } from "./term.ts";

/** What one design does. */
export interface Outcome extends Requirements {
  readonly objective: Estimate;
  readonly constraints: object;
  readonly mean: object;
}

const headings = {
  broken: "Limits that are broken",
  reached: "Limits that are reached, within their error",
  unknown: "Limits that this run cannot judge",
  met: "Limits that are met",
} as const;

/** A constraint, as it is shown. */
export interface Limit {
  readonly name: string;
  readonly term: Term;
  /** Such as `at least 80%`. */
  readonly rule: string;
  readonly bound: number;
  readonly level: Estimate;
  readonly margin: Estimate;
  readonly standing: keyof typeof headings;
}

/** More limits than this in a sentence are counted, and not named. */
const MOST_NAMED = 2;

function standingOf({ interval: [low, high] }: Estimate): Limit["standing"] {
  return low > 0 ? "broken" : high <= 0 ? "met" : Number.isFinite(high - low) ? "reached" : "unknown";
}

function limitedTerm(words: Labelled, { result, per, law }: Requirement): Term {
  const term = termOf(words, result);
  if (per !== undefined) return new Term(`${term.label} / ${termOf(words, per).label}`);
  if (!law) return term;
  const side = { shareAbove: "above", shareBelow: "below" }[law.method as string];
  if (side) return new Term(`${term.label}, share ${side} ${term.amount(term.number(law.argument, 6))}`, "%");
  const percentile = `p${formatNumber(100 * law.argument, 6)}`;
  return new Term(`${term.label}, ${law.method === "quantile" ? percentile : `mean above ${percentile}`}`, term.unit);
}

function termOfLimit(words: Labelled, name: string, margin: Estimate, requirement: Requirement): Term {
  const [own, limited] = [termOf(words, name), limitedTerm(words, requirement)];
  const isNamed = name !== requirement.result && (hasLabel(words, name) || !hasLabel(words, requirement.result));
  // The constraint's unit is the level's only where the margin is their plain difference.
  const excess = Math.abs(requirement.level.value - requirement.limit);
  const isInOwnUnit = Math.abs(excess - Math.abs(margin.value)) <= 1e-6 * excess;
  return new Term(
    isNamed ? `${own.label}: ${limited.label}` : limited.label,
    limited.unit || (isInOwnUnit ? own.unit : ""),
  );
}

/** Each constraint as a level and its limit or, failing that, as a margin. */
export function limitsOf(words: Labelled, { constraints, requirements = {} }: Outcome): Limit[] {
  return estimatesIn(constraints).map(([name, margin]): Limit => {
    const standing = standingOf(margin);
    if (!Object.hasOwn(requirements, name))
      return { name, term: termOf(words, name), rule: "at most 0", bound: 0, level: margin, margin, standing };
    const { bound, limit, level } = requirements[name]!;
    const term = termOfLimit(words, name, margin, requirements[name]!);
    return {
      name,
      term,
      rule: `${bound} ${term.amount(term.number(limit, 6))}`,
      bound: limit,
      level,
      margin,
      standing,
    };
  });
}

export function brokenIn(words: Labelled, outcome: Outcome): Limit[] {
  return limitsOf(words, outcome).filter(({ standing }) => standing === "broken");
}

/** `the limit on Waiting`, or `5 limits`. */
export function namedLimits(limits: readonly Limit[]): string {
  if (limits.length > MOST_NAMED) return `${limits.length} limits`;
  return `the limit${limits.length > 1 ? "s" : ""} on ${listInWords(limits.map(({ term }) => term.label))}`;
}

/** How a design stands against its limits, in a sentence or two. */
export function limitSentences(words: Labelled, outcome: Outcome): string[] {
  const limits = limitsOf(words, outcome);
  if (limits.length > MOST_NAMED) {
    const count = (wanted: Limit["standing"]) => limits.filter(({ standing }) => standing === wanted).length;
    const counts = { met: "met", reached: "just reached", broken: "broken", unknown: "in doubt" } as const;
    const parts = Object.entries(counts).flatMap(([standing, word]) => {
      const many = count(standing as Limit["standing"]);
      return many > 0 ? `${many} ${many > 1 ? "are" : "is"} ${word}` : [];
    });
    return [`Of the ${limits.length} limits, ${listInWords(parts)}.`];
  }
  // A margin that is met says nothing to a reader, and nor does a level that was never measured.
  const telling = limits.filter(
    ({ level, margin, standing }) => standing !== "unknown" && (level !== margin || standing !== "met"),
  );
  return telling.map(({ term, level, rule, standing }) => {
    const link = standing === "broken" ? "but it" : "which";
    return `${term.label}: ${term.amount(term.cells(level)[0])}, ${link} must be ${rule}.`;
  });
}

/** The driver's warnings quote margins, as `"late" (-0.002)` that must be "at most 0". These give levels instead. */
export function warningsInLevels(result: Outcome & RunSummary): RunSummary["warnings"] {
  const limits = new Map(limitsOf(result, result).map((limit) => [limit.name, limit]));
  return result.warnings.map(({ code, message }) => {
    const restated = message.replace(/"([^"]+)" \([^()]*\)/g, (quoted, name) => {
      const { term, level, rule } = limits.get(name) ?? {};
      return term ? `${term.label} (${term.amount(term.cells(level!)[0])}, to be ${rule})` : quoted;
    });
    return {
      code,
      message:
        restated === message ? message : restated.replace(/\) (is|should be) at most 0/, ") $1 within the limit"),
    };
  });
}

/** The limits under a heading for each standing, the worst first. With `today`, each row ends with today's level. */
export function limitRows(words: Labelled, outcome: Outcome, today?: Outcome): Row[] {
  const limits = limitsOf(words, outcome);
  const before = new Map((today ? limitsOf(words, today) : []).map((limit) => [limit.name, limit]));
  const rowOf = ({ name, term, rule, level }: Limit): Row => {
    const old = before.get(name);
    // A limit that moves with a free parameter was another one then.
    const oldCell = old && old.term.brief(old.level) + (old.rule === rule ? "" : `, to be ${old.rule}`);
    return [`  ${term.label} (${rule})`, ...term.cells(level), ...(oldCell ? [oldCell] : [])];
  };
  return Object.entries(headings).flatMap(([wanted, heading]) => {
    const rows = limits.filter(({ standing }) => standing === wanted).map(rowOf);
    return rows.length > 0 ? [[heading], ...shortened(rows)] : [];
  });
}
