import type {
  CapacityResult,
  CheckResult,
  CompareResult,
  EvaluateResult,
  FitResult,
  GradientResult,
  ReplaceResult,
  TraceResult,
  TuneResult,
  WhatifResult,
} from "@monro/studies";
import { capacityPage } from "./capacity-page.ts";
import { checkPage } from "./check-page.ts";
import { comparePage } from "./compare-page.ts";
import { evaluatePage } from "./evaluate-page.ts";
import { fitPage } from "./fit-page.ts";
import { gradientPage } from "./gradient-page.ts";
import { html, Markup } from "./markup.ts";
import { commandLine, type PageContent, section, warningList } from "./parts.ts";
import { replacePage } from "./replace-page.ts";
import { style } from "./style.ts";
import { tracePage } from "./trace-page.ts";
import { tunePage } from "./tune-page.ts";
import { whatifPage } from "./whatif-page.ts";

interface Results {
  tune: TuneResult;
  evaluate: EvaluateResult;
  gradient: GradientResult;
  whatif: WhatifResult;
  compare: CompareResult;
  trace: TraceResult;
  check: CheckResult;
  fit: FitResult;
  replace: ReplaceResult;
  capacity: CapacityResult;
}

/** A result, and how it came about. */
export type PageRequest<Kind extends keyof Results = keyof Results> = {
  [Each in Kind]: {
    readonly kind: Each;
    readonly result: Results[Each];
    /** The name of the model or the file. */
    readonly subject: string;
    /** The shell command that repeats the result. */
    readonly command: string;
  };
}[Kind];

const pages: { [Kind in keyof Results]: (result: Results[Kind]) => PageContent } = {
  tune: tunePage,
  evaluate: evaluatePage,
  gradient: gradientPage,
  whatif: whatifPage,
  compare: comparePage,
  trace: tracePage,
  check: checkPage,
  fit: fitPage,
  replace: replacePage,
  capacity: capacityPage,
};

export function page<Kind extends keyof Results>({ kind, result, subject, command }: PageRequest<Kind>): string {
  const { question, decision, summary, warnings, findings, method } = pages[kind](result);
  // The policy forbids every script and request, as a second guard behind the escaping.
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>${subject}: ${question}</title>
<style>${new Markup(style)}</style>
</head>
<body><main>
<header><p class="question">${subject} · ${question}</p><h1>${decision}</h1><p>${summary}</p></header>
${warningList(warnings)}
${findings}
${section("Method", method)}
${section("To repeat this", commandLine(command))}
<footer>Made by monro. A 95% interval is drawn so as to hold the true value 19 times in 20.</footer>
</main></body>
</html>
`.source;
}
