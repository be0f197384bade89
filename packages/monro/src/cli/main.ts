#!/usr/bin/env node
import { MonroError } from "@monro/simulation";
import { CommanderError } from "commander";
import { createProgram } from "./program.ts";
import { complain, exit, exitStatus } from "./terminal.ts";

function statusOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? exitStatus.result : exitStatus.badInput;
  complain(error instanceof MonroError ? error.message : `The run failed: ${String(error)}`);
  return error instanceof MonroError && error.code === "input" ? exitStatus.badInput : exitStatus.failed;
}

process.on("uncaughtException", (error) => void exit(statusOf(error)));

await createProgram()
  .parseAsync()
  .then(
    () => exit(exitStatus.result),
    (error) => exit(statusOf(error)),
  );
