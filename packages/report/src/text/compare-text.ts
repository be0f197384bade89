import type { ComparedDesign, CompareResult } from "@monro/studies";
import { formatCount } from "../numbers.ts";
import { runText } from "./closing.ts";
import { estimatesIn, estimateText, paragraph, type Row, sections, table } from "./layout.ts";

/** A longer table shows the first design and the most promising others. JSON has them all. */
const DESIGNS_SHOWN = 20;
const CONTENDERS_NAMED = 8;

export type NamedDesign = readonly [name: string, design: ComparedDesign];

/** The names of the constraints whose estimates are above 0. */
export function brokenLimits(constraints: object): string[] {
  return estimatesIn(constraints).flatMap(([name, { value }]) => (value > 0 ? [name] : []));
}

/** The first design, then the contenders, the other feasible designs and the rest, each from best to worst. */
export function shownDesigns({ designs, first, contenders, goal }: CompareResult): NamedDesign[] {
  const sign = goal === "minimize" ? 1 : -1;
  const places = new Map([...new Set([first, ...contenders])].map((name, place) => [name, place]));
  const rank = ([name, { feasible }]: NamedDesign): number => places.get(name) ?? places.size + Number(!feasible);
  return Object.entries(designs)
    .sort((a, b) => rank(a) - rank(b) || sign * (a[1].objective.value - b[1].objective.value) || 0)
    .slice(0, DESIGNS_SHOWN);
}

export function standingOf(
  { best, contenders }: CompareResult,
  [name, { feasible, constraints }]: NamedDesign,
): string {
  const broken = brokenLimits(constraints);
  if (name === best) return "best";
  if (contenders.includes(name)) return feasible ? "may be best" : "may be best, if it meets the limits";
  if (feasible) return "worse";
  if (broken.length === 0) return "left out";
  return `breaks ${broken[0]}${broken.length > 1 ? ` and ${broken.length - 1} more` : ""}`;
}

export function designRows(result: CompareResult): Row[] {
  const rows = shownDesigns(result).map(([name, design]) => [
    name,
    estimateText(design.objective),
    name === result.first ? "–" : estimateText(design.difference),
    standingOf(result, [name, design]),
  ]);
  const hidden = Object.keys(result.designs).length - rows.length;
  return [
    ["Design", "Objective (95% interval)", `Difference from ${result.first}`, "Verdict"],
    ...rows,
    ...(hidden > 0 ? [[`… and ${formatCount(hidden)} more, which --json lists`]] : []),
  ];
}

/** The answer in one sentence, and what qualifies it. */
export function comparisonInWords({ designs, first, best, contenders }: CompareResult): {
  decision: string;
  summary: string;
} {
  const others = contenders.filter((name) => name !== best);
  const more = others.length > CONTENDERS_NAMED ? ` and ${others.length - CONTENDERS_NAMED} more` : "";
  const named = others.slice(0, CONTENDERS_NAMED).map((name) => `"${name}"`);
  const open = others.length > 0 ? `Not ruled out: ${named.join(", ")}${more}.` : "Every other design is ruled out.";
  if (best === null)
    return { decision: "No design has been shown to meet the limits.", summary: others.length > 0 ? open : "" };
  const fault = designs[first]!.feasible ? "" : ", which is not feasible,";
  const gain = `Its objective differs from that of "${first}"${fault} by ${estimateText(designs[best]!.difference)}. `;
  return { decision: `The best design is "${best}".`, summary: (best === first ? "" : gain) + open };
}

export function compareText(result: CompareResult): string {
  const { decision, summary } = comparisonInWords(result);
  return sections(paragraph(`${decision} ${summary}`), table(designRows(result)), runText(result));
}
