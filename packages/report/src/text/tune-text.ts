import type { TuneResult } from "@monro/studies";
import { formatCount } from "../numbers.ts";
import { changeSentence, negated } from "./change.ts";
import { runText } from "./closing.ts";
import { type Headline, headlineText, labelled, paragraph, type Row, sections, sentences, table } from "./layout.ts";
import { brokenIn, limitRows, limitSentences, namedLimits, warningsInLevels } from "./limits.ts";
import { numbersIn, settingRows, settingsInWords } from "./optimum.ts";
import { errorShareRows, meanRows, objectiveRow, percentileRows } from "./outcome.ts";
import { objectiveOf } from "./term.ts";

export function isPolicy({ warnings }: TuneResult): boolean {
  return warnings.some(({ code }) => code === "no-intervals");
}

function isUnchanged({ start, values }: TuneResult): boolean {
  return JSON.stringify(start?.values) === JSON.stringify(values);
}

/** Today's design, where it differs from the answer. */
export function todayOf(result: TuneResult): TuneResult["start"] {
  return isUnchanged(result) ? undefined : result.start;
}

function decisionOf(result: TuneResult): string {
  const { optimum, stopped } = result;
  const broken = brokenIn(result, result);
  if (broken.length > 0) return `No setting was found that meets ${namedLimits(broken)}.`;
  const count = formatCount(labelled(optimum).length);
  if (isPolicy(result))
    return stopped === "interrupted"
      ? `The search has not settled. These ${count} parameters are its best so far.`
      : `Use the ${count} parameters that the search has found.`;
  const isCut = stopped === "interrupted" || result.warnings.some(({ code }) => code === "too-short");
  const isSettled = !isCut && numbersIn(optimum).every(([, { stderr }]) => Number.isFinite(stderr));
  const advice = (link: string) => settingsInWords(result, optimum, link) ?? `the ${count} parameters as listed below`;
  if (!isSettled) return `The search has not settled. Its best guess is to set ${advice(" to ")}.`;
  return isUnchanged(result) ? `Keep ${advice(" at ")}, as today.` : `Set ${advice(" to ")}.`;
}

function gainSentence(result: TuneResult): string | undefined {
  const { improvement, objective, goal } = result;
  const today = todayOf(result);
  if (!today || !Number.isFinite(improvement.stderr)) return undefined;
  const rise = goal === "maximize" ? improvement : negated(improvement);
  return changeSentence(objectiveOf(result), objective, rise, "today's settings (the start)");
}

export function tuneHeadline(result: TuneResult): Headline {
  const [objective, today] = [objectiveOf(result, "the objective"), todayOf(result)];
  const broken = today ? brokenIn(result, today) : [];
  return {
    decision: decisionOf(result),
    summary: sentences(
      `That brings ${objective.label} to ${objective.inWords(result.objective)}.`,
      gainSentence(result),
      ...limitSentences(result, result),
      broken.length > 0 && `Today's settings break ${namedLimits(broken)}.`,
    ),
  };
}

export function tuneHeader(result: TuneResult): Row {
  return ["", "Estimate", "95% interval", ...(todayOf(result) ? ["Today"] : [])];
}

/** The settings, what they gain, and the limits. */
export function decisionRows(result: TuneResult): Row[] {
  const today = todayOf(result);
  const gain = objectiveOf(result).change("Improvement on today");
  return [
    [result.goal === "maximize" ? "Optimum (a maximum)" : "Optimum"],
    ...settingRows(result, result.optimum, today?.values, isPolicy(result)),
    objectiveRow(result, result, today),
    ...(today ? [[gain.heading, ...gain.cells(result.improvement)]] : []),
    ...limitRows(result, result, today),
  ];
}

/** Where the error comes from, where each start ended, and how a policy learned. */
export function searchTables(result: TuneResult): Row[][] {
  const { errorSources, starts, history } = result;
  const term = objectiveOf(result);
  const ends = starts?.map(({ optimum, objective }, index) => [
    `  ${index + 1}`,
    term.brief(objective),
    settingsInWords(result, optimum, " = ") ?? "",
  ]);
  const stages = history.map(({ work, objective }) => [`  ${formatCount(work)}`, term.number(objective)]);
  return [
    ...(errorSources ? [errorShareRows(result, errorSources.objective, errorSources.optimum)] : []),
    ...(ends ? [[["Start", term.heading, "Ended at"], ...ends]] : []),
    ...(isPolicy(result) ? [[["Calls so far", term.heading], ...stages]] : []),
  ];
}

/** What the table of the decision leaves out, if anything. */
export function tableNotes(result: TuneResult): string {
  const listed = settingRows(result, result.optimum, undefined, isPolicy(result)).length;
  return sentences(
    listed < labelled(result.optimum).length &&
      "With `--json`, the field `values` holds every number. Save it to a file, and `--from FILE` runs the model with them.",
    result.errorSources &&
      todayOf(result) &&
      "Today's figures and the improvement take each uncertain input at its best guess.",
  );
}

export function tuneText(result: TuneResult): string {
  return sections(
    headlineText(tuneHeadline(result)),
    table([
      tuneHeader(result),
      ...decisionRows(result),
      ...meanRows(result, result, todayOf(result)),
      ...percentileRows(result),
    ]),
    paragraph(tableNotes(result)),
    ...searchTables(result).map(table),
    runText({ ...result, warnings: warningsInLevels(result) }),
  );
}
