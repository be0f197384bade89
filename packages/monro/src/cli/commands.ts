import type { Option } from "commander";
import * as flags from "./flags.ts";
import type { Question } from "./question.ts";

export interface CommandSheet {
  readonly subject: "model" | "file";
  readonly summary: string;
  readonly flags: readonly Option[];
  readonly examples: readonly string[];
}

const modelFlags = [...flags.parameters, ...flags.effort, ...flags.engine, ...flags.machines, ...flags.json];

/** The commands that put a question to the library's function of the same name. */
export const commands: Readonly<Record<Question["command"], CommandSheet>> = {
  tune: {
    subject: "model",
    summary: "Which parameters are best?",
    flags: [...modelFlags, ...flags.search, ...flags.report],
    examples: [
      "mm1",
      "./model.ts --precision 0.01 --report model.html",
      "mm1 --set price=4 --budget 1e7 --checkpoint run.json",
    ],
  },
  evaluate: {
    subject: "model",
    summary: "What happens at these settings?",
    flags: [...modelFlags, ...flags.report],
    examples: ["mm1 --set service=0.7", "./model.ts --budget 1e6 --json"],
  },
  gradient: {
    subject: "model",
    summary: "How does the objective move with each free parameter?",
    flags: [
      flags.flag("--hessian", "estimate the second derivatives too"),
      flags.flag("--inputs", "rank the fixed numbers by their effect on the objective"),
      ...modelFlags,
      ...flags.report,
    ],
    examples: [
      "age-replacement",
      "mm1 --set service=0.7 --estimator regenerative",
      "newsvendor --hessian",
      "mm1 --inputs",
    ],
  },
  check: {
    subject: "model",
    summary: "Which estimators are right for this model, and which is best?",
    flags: [...modelFlags, ...flags.report],
    examples: ["age-replacement", "./model.ts --report check.html"],
  },
  whatif: {
    subject: "model",
    summary: "What is the objective along a parameter's range?",
    flags: [...flags.sweep, ...modelFlags, ...flags.report],
    examples: ["mm1 --vary service=0.3:0.7", "age-replacement --vary failureCost=2:10 --retune"],
  },
  compare: {
    subject: "model",
    summary: "Which of these designs is best, and by how much?",
    flags: [...flags.designs, ...modelFlags, ...flags.file, ...flags.report],
    examples: [
      "mm1 --design today --design 'faster: service=0.5'",
      "./clinic.ts --designs designs.csv --report designs.html",
    ],
  },
  trace: {
    subject: "model",
    summary: "What happens in one run?",
    flags: [...flags.parameters, ...flags.tracing, flags.oneThread, ...flags.json, ...flags.csv, ...flags.report],
    examples: ["mm1 --budget 200", "./clinic.ts --seed 2 --report run.html", "./clinic.ts --csv run.csv"],
  },
  fit: {
    subject: "file",
    summary: "Which lifetime law fits?",
    flags: [
      ...flags.lifeFigures,
      ...flags.lifetimes,
      ...flags.file,
      flags.oneThread,
      flags.unusedSeed,
      ...flags.json,
      ...flags.report,
    ],
    examples: [
      "pumps.csv",
      "pumps.csv --percentile 10 --at 3000",
      "assets.xlsx --sheet Pumps --by type --as-of 2025-12-31",
    ],
  },
  replace: {
    subject: "file",
    summary: "When should a unit be replaced?",
    flags: [
      ...flags.costs,
      ...flags.forecast,
      ...flags.lifetimes,
      ...flags.file,
      flags.oneThread,
      ...flags.effort,
      ...flags.json,
      ...flags.report,
    ],
    examples: [
      "pumps.csv --planned-cost 400 --failure-cost 3000 --report pumps.html",
      "pumps.csv --planned-cost 400 --failure-cost 3000 --group-size 4 --visit-cost 250",
      "pumps.csv --planned-cost 400 --failure-cost 3000 --forecast 8 --period 3mo",
    ],
  },
  capacity: {
    subject: "file",
    summary: "How fast must the servers be, or how many?",
    flags: [
      ...flags.pool,
      ...flags.log,
      ...flags.file,
      flags.oneThread,
      ...flags.effort,
      ...flags.json,
      ...flags.report,
    ],
    examples: [
      "requests.csv --target p95=2",
      "calls.csv --wait-target p80=20s --schedule weekday-hour",
      "requests.csv --servers 4 --target p99=500ms",
      "requests.csv --servers 4 --speed-price 0.5",
    ],
  },
};
