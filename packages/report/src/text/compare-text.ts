import type { ComparedDesign, CompareResult } from "@monro/studies";
import { formatCount } from "../numbers.ts";
import { changeSentence } from "./change.ts";
import { runText } from "./closing.ts";
import { breach, columnTables } from "./columns.ts";
import {
  type Headline,
  headlineText,
  listInWords,
  type Row,
  sections,
  sentences,
  table,
  withoutBlankIntervals,
} from "./layout.ts";
import { limitSentences } from "./limits.ts";
import { valuesInWords } from "./optimum.ts";
import { objectiveOf } from "./term.ts";

/** A longer table shows the first design and the most promising others. JSON has them all. */
const DESIGNS_SHOWN = 20;
const CONTENDERS_NAMED = 8;

export type NamedDesign = readonly [name: string, design: ComparedDesign];

/** The first design, then the contenders, the other feasible designs and the rest, each from best to worst. */
export function shownDesigns({ designs, first, contenders, goal }: CompareResult): NamedDesign[] {
  const sign = goal === "minimize" ? 1 : -1;
  const places = new Map([...new Set([first, ...contenders])].map((name, place) => [name, place]));
  const rank = ([name, { feasible }]: NamedDesign): number => places.get(name) ?? places.size + Number(!feasible);
  return Object.entries(designs)
    .sort((a, b) => rank(a) - rank(b) || sign * (a[1].objective.value - b[1].objective.value) || 0)
    .slice(0, DESIGNS_SHOWN);
}

function standingOf(result: CompareResult, [name, design]: NamedDesign): string {
  if (name === result.best) return "best";
  if (result.contenders.includes(name)) return design.feasible ? "may be best" : "may be best, if it meets the limits";
  return design.feasible ? "worse" : (breach(result, design) ?? "left out");
}

export function designRows(result: CompareResult): Row[] {
  const objective = objectiveOf(result);
  const rows = shownDesigns(result).map(([name, design]) => [
    name,
    ...objective.cells(design.objective),
    name === result.first ? "–" : objective.change().brief(design.difference),
    standingOf(result, [name, design]),
  ]);
  const hidden = Object.keys(result.designs).length - rows.length;
  return [
    ...withoutBlankIntervals([
      ["Design", objective.heading, "95% interval", `Difference from ${result.first}`, "Verdict"],
      ...rows,
    ]),
    ...(hidden > 0 ? [[`… and ${formatCount(hidden)} more, which --json lists`]] : []),
  ];
}

/** The limits and means of each design. */
export function outcomeTables(result: CompareResult): Row[][] {
  const shown = shownDesigns(result);
  return columnTables(
    result,
    ["Design", ...shown.map(([name]) => name)],
    shown.map(([, design]) => design),
  );
}

export function compareHeadline(result: CompareResult): Headline {
  const { designs, first, best, contenders } = result;
  const others = contenders.filter((name) => name !== best);
  const named = others.slice(0, CONTENDERS_NAMED).map((name) => `"${name}"`);
  if (others.length > named.length) named.push(`${formatCount(others.length - named.length)} more`);
  const open = others.length > 0 && `Not ruled out: ${listInWords(named)}.`;
  if (best === null) return { decision: "No design has been shown to meet the limits.", summary: sentences(open) };
  const [design, objective] = [designs[best]!, objectiveOf(result, "the objective")];
  const settings = valuesInWords(result, design.values);
  const fault = !designs[first]!.feasible && (breach(result, designs[first]!) ?? "is not feasible");
  return {
    decision: `The best design ${open ? "seems to be" : "is"} "${best}".`,
    summary: sentences(
      `${settings ? `With ${settings}, it` : "It"} brings ${objective.label} to ${objective.inWords(design.objective)}.`,
      best !== first &&
        Number.isFinite(design.difference.stderr) &&
        changeSentence(objective, design.objective, design.difference, `"${first}"`),
      ...limitSentences(result, design),
      fault && `The design "${first}" ${fault}.`,
      open || "Every other design is ruled out.",
    ),
  };
}

export function compareText(result: CompareResult): string {
  return sections(
    headlineText(compareHeadline(result)),
    table(designRows(result)),
    ...outcomeTables(result).map(table),
    runText(result),
  );
}
