// A user's model runs on another thread, which starts sooner if this one has loaded no engines. So the runner waits for its use.
import { Command } from "commander";
import manifest from "../../../../package.json" with { type: "json" };
import { answer } from "./answer.ts";
import { commands } from "./commands.ts";
import { findModel } from "./find-model.ts";
import { toCount } from "./flag-values.ts";
import * as flags from "./flags.ts";
import type { Question } from "./question.ts";
import { abortOnInterrupt, inform } from "./terminal.ts";

const subjects = {
  model: "a .ts, .js or .mjs file whose default export is a model, or a built-in name",
  file: "a CSV, TSV or xlsx file, or - for standard input",
};

const overview = [
  "tune mm1",
  "tune ./model.ts --precision 0.01 --report model.html",
  "replace pumps.csv --planned-cost 400 --failure-cost 3000",
  "capacity requests.csv --target p95=2",
  "tune --help",
];

function examples(lines: readonly string[]): string {
  return `\nExamples:\n${lines.map((line) => `  monro ${line}`).join("\n")}`;
}

export function createProgram(): Command {
  const program = new Command("monro")
    .description("Finds the best parameters of a random simulation, and says how sure they are.")
    .version(manifest.version)
    .exitOverride()
    .configureOutput({ outputError: (text) => inform(text.replace(/^error:/, "monro:").trimEnd()) })
    .addHelpText("after", examples(overview))
    .addHelpText(
      "after",
      "\nExit status: 0 for a result, 1 for a run that failed, 2 for bad input, 130 if interrupted.",
    );

  for (const name of Object.keys(commands) as Question["command"][]) {
    const sheet = commands[name];
    const command = program
      .command(name)
      .description(sheet.summary)
      .argument(`<${sheet.subject}>`, subjects[sheet.subject])
      .addHelpText("after", examples(sheet.examples.map((line) => `${name} ${line}`)))
      .action((subject, options) => answer(name, subject, options));
    for (const flag of sheet.flags) command.addOption(flag);
  }

  program
    .command("models")
    .description("What is built in?")
    .addOption(flags.json[0]!)
    .addHelpText("after", examples(["models", "models --json"]))
    .action(async ({ json = false }) => (await import("./list-models.ts")).listModels(json));

  program
    .command("worker")
    .description("Lends this machine to runs of a model, until it is stopped.")
    .argument("<model>", subjects.model)
    .requiredOption("--redis <url>", "the server that the runs name too (required)")
    .option("--threads <N>", "how many threads run the model (default: one for each core)", toCount)
    .option(
      "--concurrency <N>",
      "how many calls of an async model may be in flight (default: one for each thread)",
      toCount,
    )
    .addHelpText("after", examples(["worker ./model.ts --redis redis://localhost:6379"]))
    .action(async (model, options) => {
      const { url } = await findModel(model);
      const { serve } = await import("@monro/runner");
      await serve({ ...options, url, signal: abortOnInterrupt(), tell: inform });
    });

  return program;
}
