import * as report from "@monro/report";
import { MonroError } from "@monro/simulation";
import { askOnThread } from "./ask-on-thread.ts";
import { commands } from "./commands.ts";
import { findModel } from "./find-model.ts";
import { openProgressBar } from "./progress-bar.ts";
import { askLibrary, type Question } from "./question.ts";
import { checkReportPath, repeatingCommand, writeReport } from "./report-file.ts";
import { abortOnInterrupt, inform, print, printJson } from "./terminal.ts";

/** The flags that the command line acts on itself, or passes on under another name. */
export interface Flags {
  readonly json?: boolean;
  readonly report?: string;
  readonly csv?: string | true;
  readonly checkpoint?: string;
  readonly threads?: number;
  readonly estimatorOption?: object;
}

const texts: Readonly<Record<Question["command"], (result: never) => string>> = {
  tune: report.tuneText,
  evaluate: report.evaluateText,
  gradient: report.gradientText,
  check: report.checkText,
  whatif: report.whatifText,
  compare: report.compareText,
  trace: report.traceText,
  fit: report.fitText,
  replace: report.replaceText,
  capacity: report.capacityText,
};

async function ask(command: Question["command"], subject: string, options: object): Promise<unknown> {
  // A fit has no result so far, so Ctrl-C just ends it.
  if (command === "fit")
    return askLibrary({ command, subject: { path: subject }, options: { ...options, seed: undefined } }, {});
  const model = commands[command].subject === "model" ? await findModel(subject) : undefined;
  const question = { command, subject: model ? { url: model.url.href } : { path: subject }, options };
  const bar = openProgressBar();
  const controls = { signal: abortOnInterrupt(), onProgress: bar.update };
  return (model?.builtIn === false ? askOnThread : askLibrary)(question, controls).finally(bar.clear);
}

/** Carries out one command about a model or a file of data. */
export async function answer(command: Question["command"], subject: string, flags: Flags): Promise<void> {
  const { json, csv, report: reportPath, estimatorOption, threads, ...options } = flags;
  if (reportPath !== undefined) checkReportPath(reportPath, [subject, flags.checkpoint]);
  if (typeof csv === "string") checkReportPath(csv, [subject], "csv");
  else if (csv && json)
    throw new MonroError("input", "Only one of --json and --csv can be printed. Give --csv a file.");

  const result = await ask(command, subject, {
    ...options,
    ...(estimatorOption && { estimatorOptions: estimatorOption }),
    ...(commands[command].subject === "model" && { threads }),
  });
  if (json) printJson(result);
  else if (csv === true) print(report.traceCsv(result as never).trimEnd());
  else print(texts[command](result as never));

  if (typeof csv === "string") {
    // Without the byte-order mark, Excel misreads names that are not ASCII.
    await writeReport(csv, `\ufeff${report.traceCsv(result as never)}`);
    if (!json) inform(`\nWrote the table ${csv}`);
  }
  if (reportPath === undefined) return;
  const request = { kind: command, result, subject, command: repeatingCommand(process.argv.slice(2)) };
  await writeReport(reportPath, await report.renderPage(request as Parameters<typeof report.renderPage>[0]));
  if (!json) inform(`\nWrote the report ${reportPath}`);
}
