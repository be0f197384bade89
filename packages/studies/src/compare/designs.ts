import { type DesignRow, quote, readDesigns, refuse, type TableFile } from "@monro/data";
import {
  isList,
  isRecord,
  MonroError,
  openProblem,
  type ParameterValues,
  type Problem,
  showValue,
  type Warning,
} from "@monro/simulation";
import { refuseOption } from "../run/run-options.ts";
import type { CompareOptions } from "./compare-contract.ts";

/** A design, checked against the model. */
export interface Design {
  readonly name: string;
  /** All of its parameters. */
  readonly p: ParameterValues;
  /** Those that any design sets. */
  readonly values: ParameterValues;
}

/** Each design keeps the errors of all its rounds in memory. */
const MOST_DESIGNS = 10_000;
/** The longest list whose elements may each have a column. */
const MOST_ELEMENTS = 1000;

const EXAMPLE = "'more: triage=2 rates=1,2'";
/** The name ends at a colon before any setting. A value runs up to the next `name=`, so it may hold spaces. */
const NAMED = /^(?<name>[^=]*):(?<rest>.*)$/s;
const NEXT_SETTING = /[,;]?\s+(?=[^\s=,]+\s*=)/;
const SETTING = /^(?<target>[^\s=]+)\s*=\s*(?<value>[^=]*[^=\s])$/s;

function rowOfText(text: unknown): DesignRow {
  if (typeof text !== "string" || text.trim() === "") refuseOption("design", `text such as ${EXAMPLE}`, text);
  const { name = text, rest = text.includes("=") ? text : "" } = NAMED.exec(text)?.groups ?? {};
  const settings: Record<string, string> = Object.create(null);
  for (const piece of rest.trim().split(NEXT_SETTING).filter(Boolean)) {
    const { target, value } = SETTING.exec(piece)?.groups ?? {};
    if (target === undefined)
      refuse(`In the design ${quote(text)}, ${quote(piece)} is not name=value. Write a design as ${EXAMPLE}.`);
    if (target in settings) refuse(`The design ${quote(text)} sets ${target} twice.`);
    settings[target] = value!;
  }
  return { name: name.trim() || rest.trim(), place: "", settings };
}

function rowOfEntry([name, settings]: [string, unknown]): DesignRow {
  if (isRecord(settings)) return { name, place: "", settings };
  return refuse(`The design ${quote(name)} must be a record of settings, but is ${showValue(settings)}.`);
}

/** Each parameter and each element of a list, with its value. */
function examplesOf(problem: Problem): Map<string, unknown> {
  const entries = Object.entries(problem.parametersAt(problem.start));
  const elements = entries.flatMap(([name, value]) =>
    isList(value) && value.length <= MOST_ELEMENTS
      ? Array.from(value, (item, index): [string, unknown] => [`${name}[${index}]`, item])
      : [],
  );
  return new Map([...entries, ...elements]);
}

async function rowsOf(problem: Problem, options: CompareOptions): Promise<{ rows: DesignRow[]; warnings: Warning[] }> {
  const { design = [], designs = {} } = options;
  const typed = [design].flat().map(rowOfText);
  if (typeof designs === "string" || designs instanceof URL || designs instanceof Blob) {
    const { rows, warnings } = await readDesigns(designs as TableFile, options, examplesOf(problem));
    return { rows: [...typed, ...rows], warnings };
  }
  if (!isRecord(designs)) refuseOption("designs", "a record of names and settings, or a table's path", designs);
  return { rows: [...typed, ...Object.entries(designs).map(rowOfEntry)], warnings: [] };
}

function checkCount(rows: readonly DesignRow[]): void {
  if (rows.length < 2) {
    const found = rows[0] ? `only ${quote(rows[0].name)} was given` : "none was given";
    refuse(
      `A comparison needs at least two designs, but ${found}. Give each as --design ${EXAMPLE}, or a table as ` +
        "--designs FILE. A bare name, as in --design today, stands for the model as it is.",
    );
  }
  if (rows.length > MOST_DESIGNS)
    refuse(`There are ${rows.length} designs, and the limit is ${MOST_DESIGNS}. To search so many, use tune.`);
  const seen = new Set<string>();
  for (const { name, place } of rows) {
    if (seen.has(name)) refuse(`Two designs are named ${quote(name)}${place && ` (${place})`}. Rename one.`);
    seen.add(name);
  }
}

function parametersOf(model: unknown, base: Readonly<Record<string, unknown>>, row: DesignRow): ParameterValues {
  const others = Object.entries(base).filter(([target]) => !Object.hasOwn(row.settings, target));
  try {
    const problem = openProblem(model, { set: { ...Object.fromEntries(others), ...row.settings } });
    return problem.parametersAt(problem.start);
  } catch (thrown) {
    if (!(thrown instanceof MonroError)) throw thrown;
    return refuse(`In the design ${quote(row.name)}${row.place && ` (${row.place})`}: ${thrown.message}`);
  }
}

/** Reads the designs from wherever they were given, and checks each against the model. `set` and `fix` hold for all. */
export async function designsOf(
  model: unknown,
  options: CompareOptions,
): Promise<{ designs: Design[]; warnings: Warning[] }> {
  const { rows, warnings } = await rowsOf(openProblem(model, options), options);
  checkCount(rows);
  const targets = new Set(rows.flatMap(({ settings }) => Object.keys(settings)));
  const named = new Set([...targets, ...Array.from(targets, (target) => target.replace(/\[\d+\]$/, ""))]);
  const designs = rows.map((row) => {
    const p = parametersOf(model, { ...options.set, ...options.fix }, row);
    return { name: row.name, p, values: Object.fromEntries(Object.entries(p).filter(([name]) => named.has(name))) };
  });
  return { designs, warnings };
}
