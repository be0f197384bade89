import type { WhatifPoint, WhatifResult } from "@monro/studies";
import { formatCount } from "../numbers.ts";
import { runText } from "./closing.ts";
import { breach, columnTables } from "./columns.ts";
import {
  type Headline,
  headlineText,
  labelled,
  paragraph,
  type Row,
  sections,
  sentences,
  table,
  withoutBlankIntervals,
} from "./layout.ts";
import { settingCells } from "./optimum.ts";
import { slopeOf } from "./slopes.ts";
import { objectiveOf, termOf } from "./term.ts";

/** The tuned settings that get a column each. */
const MOST_SETTINGS = 4;
/** Enough to tell the points of any curve apart. */
const POINT_DIGITS = 6;
const MOST_DOUBTS = 3;

export function isRetuned({ curve }: WhatifResult): boolean {
  return curve.some(({ optimum }) => optimum);
}

function counts({ reliable, feasible }: WhatifPoint): boolean {
  return reliable && feasible;
}

function atText(result: WhatifResult, at: number): string {
  const term = termOf(result, result.parameter);
  return term.amount(term.number(at, POINT_DIGITS));
}

/** `The values from 12 to 15 break a limit.` */
function breachSentence(result: WhatifResult): string | false {
  const { curve } = result;
  const broken = curve.filter(({ reliable, feasible }) => reliable && !feasible);
  if (broken.length === 0) return false;
  const [first, last] = [broken[0]!, broken.at(-1)!];
  if (first === last) return `The value ${atText(result, first.at)} breaks a limit.`;
  const isStretch = curve.indexOf(last) - curve.indexOf(first) === broken.length - 1;
  return isStretch
    ? `The values from ${atText(result, first.at)} to ${atText(result, last.at)} break a limit.`
    : `${formatCount(broken.length)} of the ${formatCount(curve.length)} values break a limit.`;
}

function tradeOff(result: WhatifResult, first: WhatifPoint, last: WhatifPoint): Headline {
  const [varied, objective] = [termOf(result, result.parameter), objectiveOf(result, "the objective")];
  const [from, to] = [first, last].map((point) => objective.amount(objective.cells(point.objective)[0]));
  const steps = result.curve.indexOf(last) - result.curve.indexOf(first);
  const rise = last.objective.value - first.objective.value;
  const isClear = Math.abs(rise) > 2 * Math.hypot(first.objective.stderr, last.objective.stderr);
  const [change, step] = [objective.change(), varied.change()];
  const price = `${change.amount(change.number(Math.abs(rise) / steps, 2))} ${rise > 0 ? "more" : "less"}`;
  return {
    decision:
      `Raising ${varied.label} from ${atText(result, first.at)} to ${atText(result, last.at)} ` +
      `takes ${objective.label} from ${from} to ${to}.`,
    summary: sentences(
      "The other settings were tuned anew at each point.",
      isClear &&
        `On average it is ${price} for each step of ${step.amount(step.number((last.at - first.at) / steps))}.`,
      breachSentence(result),
    ),
  };
}

export function whatifHeadline(result: WhatifResult): Headline {
  const { curve, best } = result;
  const [varied, objective] = [termOf(result, result.parameter), objectiveOf(result, "the objective")];
  const range = `from ${atText(result, curve[0]!.at)} to ${atText(result, curve.at(-1)!.at)}`;
  const trusted = curve.filter(({ reliable }) => reliable);
  if (best === null) {
    return trusted.length > 0
      ? { decision: `No value of ${varied.label} ${range} was found to meet the limits.`, summary: "" }
      : { decision: `This run cannot say which ${varied.label} is best.`, summary: `No point ${range} is reliable.` };
  }
  const usable = curve.filter(counts);
  const isAtEdge = best.at.value <= trusted[0]!.at || best.at.value >= trusted.at(-1)!.at;
  if (isRetuned(result) && usable.length > 1) return tradeOff(result, usable[0]!, usable.at(-1)!);
  const among = `Of the ${trusted.length < curve.length ? "reliable " : ""}values of ${varied.label} ${range}`;
  const [value, interval] = varied.settingCells(best.at);
  return {
    decision: `${among}, the best${usable.length < trusted.length ? " that meets the limits" : ""} is ${varied.amount(value)}.`,
    summary: sentences(
      interval !== "–" && `Its 95% interval is ${interval}.`,
      `That brings ${objective.label} to ${objective.inWords(best.objective)}.`,
      isAtEdge && "It is at the edge of what was seen, so a value beyond it may be better.",
      breachSentence(result),
    ),
  };
}

/** The names of the tuned settings, unless there are too many to show. */
export function tunedNames({ curve }: WhatifResult): string[] {
  const names = labelled(curve.find(({ optimum }) => optimum)?.optimum ?? {}).map(([name]) => name);
  return names.length > MOST_SETTINGS ? [] : names;
}

function pointColumn(result: WhatifResult): Row {
  const varied = termOf(result, result.parameter);
  return [varied.heading, ...result.curve.map(({ at }) => varied.number(at, POINT_DIGITS))];
}

/** The objective at each point, with the tuned settings or the derivative, and what is wrong there. */
export function curveRows(result: WhatifResult): Row[] {
  const { curve, parameter } = result;
  const [objective, names, points] = [objectiveOf(result), tunedNames(result), pointColumn(result)];
  const slope = slopeOf(result, parameter);
  const hasSlopes = curve.some(({ derivative }) => derivative);
  const notes = curve.map((point) =>
    point.reliable ? (point.feasible ? "" : (breach(result, point) ?? "")) : "unreliable",
  );
  const hasNotes = notes.some(Boolean);
  const rows = curve.map((point, k) => {
    const settings = new Map(labelled(point.optimum ?? {}));
    return [
      points[k + 1]!,
      ...objective.cells(point.objective),
      ...names.map((name) => (settings.has(name) ? settingCells(termOf(result, name), settings.get(name)!)[0] : "")),
      ...(hasSlopes ? [point.derivative ? slope.term.brief(slope.scaled(point.derivative)) : ""] : []),
      ...(hasNotes ? [notes[k]!] : []),
    ];
  });
  const header = [
    ...[points[0]!, objective.heading, "95% interval"],
    ...names.map((name) => termOf(result, name).heading),
    ...(hasSlopes ? [`Derivative${slope.per}`] : []),
    ...(hasNotes ? [""] : []),
  ];
  const isCut = isRetuned(result) && names.length === 0;
  return [
    ...withoutBlankIntervals([header, ...rows]),
    ...(isCut ? [["--json has the tuned settings of each point"]] : []),
  ];
}

export function resultTables(result: WhatifResult): Row[][] {
  return columnTables(result, pointColumn(result), result.curve);
}

export function doubtSentences({ curve }: WhatifResult): string[] {
  const doubts = new Set(curve.flatMap(({ doubt }) => doubt ?? []));
  return Array.from(doubts, (doubt) => `Unreliable: ${doubt}.`).slice(0, MOST_DOUBTS);
}

export function whatifText(result: WhatifResult): string {
  return sections(
    headlineText(whatifHeadline(result)),
    table(curveRows(result)),
    doubtSentences(result)
      .map((doubt) => paragraph(doubt, "  "))
      .join("\n"),
    ...resultTables(result).map(table),
    runText(result),
  );
}
